package conformance

import (
	"bytes"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/adopt"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAnAdoptedClientGetsAllThatItAsksFor(t *testing.T) {
	const pid, person, company = "VSID000000000113", "lt-personal-code firstName lastName ", "lt-company-code companyName "
	signer, err := keys.ParsePinned(rig.Conformance(t, "viisp/clients/client.crt"))
	require.NoError(t, err)
	for client, more := range map[string]string{
		"java-biip-helper": "email phoneNumber", "java-ntis": "", "node-viisp-auth-handler": "",
		"python-katalogas": "email phoneNumber", "ruby-viisp-auth": "address email phoneNumber birthday",
	} {
		t.Run(client, func(t *testing.T) {
			entry, err := adopt.Entry(rig.Conformance(t, "viisp/clients/"+client+"/init.request.xml"), signer, false)
			require.NoError(t, err)
			require.NotContains(t, entry, "Warning")
			// We lack the client's private key, so a second one collects.
			p := rig.Start(t, rig.Options{Config: strings.Replace(entry, "certificates:\n", "certificates:\n      - service.crt\n", 1), EmptyCatalogue: true})
			b := p.Browser().Open(p.URL + "/portal/profile?language=en").SignInAs(p.People[0])
			companyProfile := b.Link(`UAB „Pavyzdžių dirbtuvės“`)
			fillProfile(p, b, "asmuo@pastas.example", "+37060000001")
			fillProfile(p, b.Open(companyProfile), "imone@pastas.example", "+37060000002")

			starts := map[string]func(){
				"its request": func() { b.Login(replay(t, p, client, "init", bytes.Clone).Ticket(t)) },
				"a catalogue link": func() {
					b.Open(p.URL + "/portal/external/services/authentication/v1/?language=en&service_id=" + url.QueryEscape(pid))
				},
			}
			for name, start := range starts {
				for role, want := range map[string]string{"self": person + more, "company:300000001": person + company + more} {
					start()
					b.Open(b.Link("Act for someone else")).Press("role", role)
					require.Empty(t, b.TextOf("withheld"))
					who, err := p.ClientOf(pid, "service").CollectWithSource(t.Context(), b.Press("decision", "allow").Form("", "").Fields.Get("ticket"))
					require.NoError(t, err)
					require.ElementsMatch(t, strings.Fields(want), slices.Collect(maps.Keys(who.Subject)), "%s, by %s", role, name)
					require.Equal(t, []string{p.People[0].PersonalCode, p.People[0].PersonalCode}, []string{who.Subject["lt-personal-code"], who.Source["PERSON_CODE"]})
					require.Empty(t, who.Proxy)
				}
			}
			require.Contains(t, p.Browser().Login(replay(t, p, client, "init", bytes.Clone).Ticket(t)).Buttons("provider"), "auth.login.pass")
			require.NotContains(t, p.Log.String(), "withheld")
		})
	}
}

// fillProfile saves and verifies every contact on the profile page that the browser shows.
func fillProfile(p *rig.Platform, b *rig.Browser, email, phone string) {
	b.Fill("action", "save", "address", "Ąžuolų g. 1", "email", email, "phone", phone)
	for item, to := range map[string]string{"email": email, "phoneNumber": phone} {
		b.Fill("confirm", item, "code", regexp.MustCompile(`\d{6}`).FindString(p.Browser().Open(p.InboxURL).Items()[to]))
	}
}
