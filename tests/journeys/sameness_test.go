package journeys

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// documentedClaims reads the manual's table, so that the test does not lean on the code's.
func documentedClaims(t *testing.T) map[string]string {
	byItem := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-zA-Z-]+)` \\| `([a-z_]+)` \\|").FindAllSubmatch(rig.Read(t, rig.Root("docs/reference/openid.md")), -1) {
		byItem[string(row[1])] = string(row[2])
	}
	require.Len(t, byItem, len(signin.Attributes)+len(signin.Information))
	return byItem
}

func randomService(r *rand.Rand, pid string) string {
	modes := func() string {
		var set []string
		for _, item := range signin.ModalItems {
			set = append(set, fmt.Sprintf("%s: %s", item, []string{"default", "default", "on_request", "never"}[r.IntN(4)]))
		}
		return strings.Join(set, ", ")
	}
	return extraService(pid, fmt.Sprintf(`targets: [citizen, business, provider], children: true, release: {subject: {%s}, proxy: {%s}},
      providers: [auth.lt.bank, auth.login.pass, auth.eidas, auth.iltu.identity.card], flat_company_data: %t, upper_case_proxy_type: %t,
      openid: {client_secrets: [openid.secret], redirect_uris: ["http://o.example/two"]}`,
		modes(), modes(), r.IntN(2) == 0, r.IntN(2) == 0))
}

// Each case is two whole sign-ins, one by each protocol, with the same random service, person,
// role, request and ticks.
func TestOpenIDConnectReleasesExactlyWhatSOAPDoes(t *testing.T) {
	const services, cases = 12, 120
	seed, _ := strconv.ParseUint(os.Getenv("RAPID_SEED"), 10, 64)
	r, claimOf, config := rand.New(rand.NewPCG(seed, 0)), documentedClaims(t), "limits: {browser_requests_per_minute: 100000}\nservices:"
	for i := range services {
		config += randomService(r, fmt.Sprint("S", i))
	}
	p := start(t, config)
	people := visitors(p)
	some := func() []string {
		return slices.DeleteFunc(slices.Sorted(maps.Keys(claimOf)), func(string) bool { return r.IntN(4) == 0 })
	}
	seen := map[string]bool{}
	for range cases {
		pid, b := fmt.Sprint("S", r.IntN(services)), people[r.IntN(len(people))]
		request, role, unticked := client.Request{Subject: some(), Proxy: some()}, r.IntN(6), []string{"", "", "additional", "additional_proxy"}[r.IntN(4)]
		decide := func() *rig.Browser {
			if choose := b.Link("Act for someone else"); choose != "" {
				roles := b.Open(choose).Buttons("role")
				b.Press("role", roles[role%len(roles)])
			}
			form := b.Form("decision", "allow")
			form.Fields.Del(unticked)
			return b.Submit(form)
		}

		service := p.ClientOf(pid, "service")
		ticket := ticketFor(t, service, request)
		b.Login(ticket)
		decide()
		who, err := service.Collect(t.Context(), ticket)
		require.NoError(t, err)
		scopes, want := []string{"openid"}, map[string]string{}
		for prefix, side := range map[string]struct {
			asked []string
			got   map[string]string
		}{"": {request.Subject, who.Subject}, "act.": {request.Proxy, who.Proxy}} {
			for _, item := range side.asked {
				scopes = append(scopes, prefix+claimOf[item])
			}
			for item, text := range side.got {
				want[strings.Replace(prefix+claimOf[item], "address", "address.formatted", 1)], seen[item] = text, true
			}
		}

		f := p.Flow("redirect_uri=http://o.example/two&client_id=" + pid + "&scope=" + strings.Join(scopes, " "))
		f.Open(b)
		tokens := f.Finish(decide())
		info, id := p.UserInfo(tokens.Access).Claims(t), rig.ClaimsOf(t, tokens.ID)
		require.Equal(t, want, released(info), "%s %+v", pid, request)
		require.Equal(t, want, released(id))
		require.Equal(t, `["`+who.Provider+`"]`, id["amr"])
		seen["role "+info["role"]] = true
	}
	require.Len(t, seen, len(claimOf)+4, "every item was released, and every role taken: %v", seen)
}

// released leaves out the claims that belong to the protocol.
func released(claims map[string]string) map[string]string {
	rest := maps.Clone(claims)
	for name := range strings.FieldsSeq("iss aud iat exp sid auth_time nonce acr amr at_hash role sub email_verified phone_number_verified") {
		delete(rest, name)
		delete(rest, "act."+name)
	}
	return rest
}

// visitors returns browsers of people who between them have every item and role.
func visitors(p *rig.Platform) []*rig.Browser {
	portal := func() *rig.Browser { return p.Browser().Open(p.URL+"/portal/?language=en").Press("action", "sign-in") }
	people := []*rig.Browser{
		signedIn(p, "zydrunas"), signedIn(p, "ula"), throughPassword(p, "ula"), throughBank(portal(), "zydrunas", "company"),
		portal().Press("provider", "auth.eidas").Press("person", "janis"),
	}
	for i, b := range people[:2] {
		email, phone := fmt.Sprint(i, "@pastas.example"), fmt.Sprint("+3706000000", i)
		save(b.Open(p.URL+topology.ProfilePath), map[string][]string{"address": {`Ąžuolų g. 1 <"&>`}, "email": {email}, "phone": {phone}})
		confirm(confirm(b, "email", codeSentTo(p, email)), "phoneNumber", codeSentTo(p, phone))
	}
	return people
}

func TestTheProvidersMessageIsTheSameByBothProtocols(t *testing.T) {
	p := start(t, "")
	packet := p.Packet()
	ticket := p.Ticket()
	p.AtReview(ticket, packet).Press("decision", "allow")
	bySOAP := p.Collect(ticket).Source
	for scope, wanted := range map[string]bool{"openid": false, "openid source_data": true} {
		p.Advance(time.Second)
		packet.Time = bank01.TimeOf(p.Now())
		f := p.Flow("scope=" + scope)
		b := f.Open(p.Browser()).Press("provider", p.Bank.ID).Submit(p.BankForm(packet))
		require.Equal(t, wanted, strings.Contains(b.Text(), "original message"))
		tokens := f.Finish(b.Press("decision", "allow"))
		var info struct {
			Source signin.Source `json:"source_data"`
		}
		require.NoError(t, json.Unmarshal(p.UserInfo(tokens.Access).Body, &info))
		require.NotContains(t, rig.ClaimsOf(t, tokens.ID), "source_data.type")
		got := map[string]string{}
		for _, parameter := range info.Source.Parameters {
			got[parameter.Name] = parameter.Value
		}
		if wanted {
			require.ElementsMatch(t, slices.Collect(maps.Keys(bySOAP)), slices.Collect(maps.Keys(got)))
			require.Equal(t, packet.PersonCode, got["PERSON_CODE"])
		} else {
			require.Empty(t, got)
		}
	}
}
