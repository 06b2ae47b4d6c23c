//go:build full && linux

package benchmarks

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/wire/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// codeFlow is the whole of a client's part. login plays the person's, up to the redirect with the code.
func codeFlow(b *testing.B, p *rig.Platform, code string, login func(*rig.Browser)) {
	flow, browser := p.Flow(""), p.Browser()
	browser.Client.CheckRedirect = func(next *http.Request, _ []*http.Request) error {
		if strings.HasPrefix(next.URL.Path, sandbox.StartPath) { // the bank's page and the client's are not the provider's work
			return http.ErrUseLastResponse
		}
		return nil
	}
	login(browser.Open(flow.URL()))
	require.Equal(b, code, p.UserInfo(flow.Finish(browser).Access).Claims(b)["personal_code"])
}

// BenchmarkOpenID has the same client sign people in at Vartai and at oidc-provider, in alternate rounds.
func BenchmarkOpenID(b *testing.B) {
	ours, platform := startPlatform(b)
	theirs := &rig.Platform{T: b, Transport: ours.Transport, Manifest: sandbox.Manifest{URL: "http://" + rig.FreeAddress(b), OpenID: ours.OpenID}}
	setup, err := json.Marshal(map[string]string{
		"issuer": theirs.URL, "clientID": ours.OpenID.ClientID, "secret": ours.OpenID.ClientSecret, "redirectURI": ours.OpenID.RedirectURI,
		"key": string(rig.Pair("platform").Key),
	})
	require.NoError(b, err)
	peer := rig.Node(b, "testdata/provider.cjs", string(setup), theirs.URL+topology.DiscoveryPath)

	crowd := newCrowd(ours)
	both := func() {
		crowd.round(clients, func(packet bank01.Packet) {
			codeFlow(b, ours, packet.PersonCode, func(browser *rig.Browser) {
				browser.Press("provider", ours.Bank.ID).Submit(ours.BankForm(packet)).Press("decision", "allow")
			})
		})
		crowd.round(clients, func(packet bank01.Packet) {
			codeFlow(b, theirs, packet.PersonCode, func(browser *rig.Browser) {
				form := browser.Form("", "")
				form.Fields.Set("login", packet.PersonCode)
				browser.Submit(form).Press("", "")
			})
		})
	}
	for range 2 { // gives everyone their platform id, and Node time to compile
		both()
	}
	awaitRelay(b, ours)
	oursBefore, theirsBefore := cpu(b, platform.PID()), cpu(b, peer.PID())
	for range rounds {
		both()
	}
	awaitRelay(b, ours)
	our, their := (cpu(b, platform.PID())-oursBefore)/(rounds*people), (cpu(b, peer.PID())-theirsBefore)/(rounds*people)
	report(b, "openid_cpu_ms", milliseconds(our))
	report(b, "openid_peer_cpu_ms", milliseconds(their))
	report(b, "openid_peer_ratio", float64(our)/float64(their))
}
