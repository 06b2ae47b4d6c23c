//go:build full && linux

package benchmarks

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const signIns = 3200

// visitor makes whole sign-ins. It plays the bank, whose page is not the platform's work.
type visitor struct {
	*rig.Platform
	service *client.Client
	*crowd
}

func newVisitor(p *rig.Platform) visitor { return visitor{p, p.Client(), newCrowd(p)} }

func (v visitor) signIn(b *testing.B) {
	ticket, err := v.service.Start(b.Context(), client.Request{Subject: sandbox.Wanted, CustomData: "benchmark"})
	require.NoError(b, err)
	require.NoError(b, v.finish(b.Context(), ticket, v.next()))
}

// finish is the six requests after the first. A page's refusal is a client.Fault too.
func (v visitor) finish(ctx context.Context, ticket string, packet bank01.Packet) error {
	browser := browse.New(v.Transport)
	browser.CheckRedirect = stayAtProvider
	page, err := browser.Open(ctx, v.service.LoginURL(ticket, "en"))
	for _, step := range []func() (browse.Form, error){
		func() (browse.Form, error) { return page.Press("provider", v.Bank.ID) },
		func() (browse.Form, error) { return v.BankForm(packet), nil },
		func() (browse.Form, error) { return page.Press("decision", "allow") },
	} {
		var form browse.Form
		if err = refusalOf(page, err); err == nil {
			form, err = step()
		}
		if err != nil {
			return err
		}
		page, err = browser.Submit(ctx, form)
	}
	if err := refusalOf(page, err); err != nil {
		return err
	}
	who, err := v.service.CollectWithSource(ctx, ticket)
	if err == nil && who.Subject["lt-personal-code"] != packet.PersonCode {
		return fmt.Errorf("the packet is about someone else: %v", who.Subject)
	}
	return err
}

func refusalOf(page *browse.Page, err error) error {
	if err == nil && page.Status >= http.StatusBadRequest {
		return &client.Fault{Status: page.Status, Code: page.TextOf("error-code")}
	}
	return err
}

// stayAtProvider follows no redirect to a bank or a service.
func stayAtProvider(next *http.Request, _ []*http.Request) error {
	if strings.HasPrefix(next.URL.Path, sandbox.StartPath) {
		return http.ErrUseLastResponse
	}
	return nil
}

// signInCost measures returning people's sign-ins. The platform signs two replies, and checks two
// requests and the bank's packet.
func signInCost(b *testing.B, in *installation, name string) (ratio float64) {
	v, least := newVisitor(in.Platform), &floor{signatures: 2, checks: 3}
	together(people, func() { v.signIn(b) }) // warms up, and gives everyone their platform id
	in.settle(b)
	const size = `SELECT pg_total_relation_size('audit_records')`
	before := in.number(b, size)
	each := in.cost(b, signIns, func() { together(signIns, func() { v.signIn(b); least.sample(b) }) })
	report(b, name+"_postgres_bytes", (in.number(b, size)-before)/signIns)
	return least.report(b, name, each)
}

func BenchmarkSignIn(b *testing.B) {
	profile := rig.Root("bench.pprof")
	in := oneProcess(b, "--cpu-profile", profile)
	ratio := signInCost(b, in, "sign_in")
	require.NoError(b, in.processes[0].Stop())
	reportProfile(b, "sign_in", profile)
	require.LessOrEqual(b, ratio, maxFloorRatio)
}

func BenchmarkSplitSignIn(b *testing.B) {
	signInCost(b, split(b), "split_sign_in")
	reportSizing(b)
}
