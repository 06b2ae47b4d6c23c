package access

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// Nobody's word is taken for a person.

// newPortal has an institution's administrator make a portal with a procedure and a key.
func newPortal(t *testing.T, p *rig.Platform) (*client.Portal, sandbox.PortalEntry) {
	a := p.SignedIn("nsa")
	a.Go("/admin/portals/_new").Save(url.Values{"id": {"ours"}, "name.lt": {"Savas"}, "name.en": {"Ours"}}).Saved()
	a.Follow("Linked procedures").Follow("Link a new").Do("next", url.Values{"code": {"R1/" + eudirectory.Requirements[0].Procedures[0].ID}, "id": {"birth"}})
	a.Do("next", url.Values{"requirements": {sandbox.BirthRequirement}}).Save(nil).Saved()
	entry := sandbox.PortalEntry{Username: "ours", APIKey: a.Follow("API access").Follow("Make a new key").Save(nil).TextOf("secret"), URL: p.Manifest.Portal.URL}
	portal, err := entry.Client(p.URL, p.HTTP())
	require.NoError(t, err)
	return portal, entry
}

func TestAnInstitutionsOwnPortalMakesEveryoneSignIn(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	portal, entry := newPortal(t, p)
	order, err := portal.Initiate(t.Context(), entry.Request(sandbox.BirthRequirement, ula.PortalSubject(true)))
	require.NoError(t, err)
	require.True(t, needsSignIn(p.Browser().Open(order.RedirectURL).Press("action", "start")))

	p.SignedIn("").Go("/admin/portals/ours/edit").Save(url.Values{"sign_in": nil}).Saved()
	order, err = portal.Initiate(t.Context(), entry.Request(sandbox.BirthRequirement, ula.PortalSubject(true)))
	require.NoError(t, err)
	b := p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start")
	require.False(t, needsSignIn(b), "internal staff can let it skip that")

	p.SignedIn("").Go("/admin/portals/ours/edit").Save(url.Values{"sign_in": {"yes"}}).Saved()
	askEstonia(b)
	require.Equal(t, "evidence_request_unknown", b.Problem(), "and take that back, which ends what began on the portal's word")
	p.Runtime.Settle()
	require.Empty(t, p.Runtime.Peers.Network.Log(), "nothing was asked")
}

func askLithuania(p *rig.Platform, about sandbox.Person) *rig.Browser {
	order := p.Portal().Ask(sandbox.BirthRequirement, about.PortalSubject(true))
	return p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start").Pick("country", "Lithuania").Pick("format", "XML").Press("action", "ask")
}

func TestALithuanianDocumentNeedsItsSubjectsSignIn(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	b := askLithuania(p, ula)
	require.True(t, needsSignIn(b), "although this portal's word is enough for other states")
	require.Contains(t, b.SignInAs(ceslovas).Source, `data-code="someone_else"`)
	p.Runtime.Settle()
	require.Empty(t, p.Runtime.Peers.Network.Log(), "nothing was asked")

	b.Press("action", "sign-in").SignInAs(ula).Press("action", "ask").Settled().Press("action", "preview")
	require.True(t, needsSignIn(p.Browser().Open(b.URL.String()).Press("action", "start")), "the preview does not rely on the requesting side")
	require.NotEmpty(t, b.Press("action", "start").Settled().Link("View"))
}

func TestACompanyIsOnlyAPortalsWordUntilTheRegisterAgrees(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	for who, want := range map[sandbox.Person]string{zydrunas: "Substantial", ceslovas: "Low"} {
		subject := sandbox.CompanySubject(true)
		subject.NaturalPerson = who.PortalSubject(true).NaturalPerson
		order := p.OtherPortal().Ask(sandbox.BirthRequirement, subject)
		p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start").SignInAs(who).Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled()
		sent := slices.DeleteFunc(p.Runtime.Peers.Network.Log(), func(e accesspoint.Entry) bool { return e.Action != ebms.Request })
		request, _ := edm.Read(sent[len(sent)-1].Parts[0].Data)
		require.EqualValues(t, want, request.(edm.Request).Subject.Legal.Assurance, who.Login)
	}
}

// withJanisNamesake has a population register with Jānis's name and birth date under a code that is not linked to his.
func withJanisNamesake(t *testing.T) (*rig.Platform, sandbox.Person) {
	registers := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/person" {
			fmt.Fprintf(w, `{"first_name": %q, "last_name": %q, "birthday": %q}`, janis.FirstName, janis.LastName, janis.Birthday)
		} else {
			fmt.Fprint(w, `{}`)
		}
	}))
	t.Cleanup(registers.Close)
	p := rig.Start(t, rig.Options{Config: "registers: {url: '" + registers.URL + "'}"})
	resident := sandbox.Person{PersonalCode: "3790930996" + string(signin.CheckDigit("3790930996")), FirstName: janis.FirstName, LastName: janis.LastName}
	return p, resident
}

func TestAnEIDASNamesakePassesNoSignInPreview(t *testing.T) {
	p, resident := withJanisNamesake(t)
	for identifier, want := range map[string]string{
		"LT/EE/" + resident.PersonalCode: "someone_else",
		"LV/LT/SOMEONE-ELSE":             "someone_else",
		"LV/EE/UNKNOWN-HERE":             "personal_code_unproven",
	} {
		t.Run(identifier, func(t *testing.T) {
			c := p.For(t).Conversation("marriage", resident)
			c.Request.Subject.Natural.EIDAS = identifier
			b := asJanis(signin.High)(p.For(t).Browser().Open(c.Link()+"?language=en").Press("action", "start"))
			require.Contains(t, b.Source, `data-code="`+want+`"`, b.Text())
			failures := filed(p, "sign-in.failed")
			require.Regexp(t, "^person:.*"+want, failures[len(failures)-1])
		})
	}
}

func TestAForeignDocumentIsNotSealedAsOurs(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	sealing := must(p.SQL().Transformation(t.Context(), "generic-pdf"))
	sealing.Steps[0].Seal = true
	must(p.SQL().ApplyCatalogue(t.Context(), catalogue.Of(sealing), "test", p.Now()))

	p.Manner("document")
	order := p.Portal().Ask(sandbox.BirthRequirement, ula.PortalSubject(true))
	b := p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start").Pick("country", "Estonia").Pick("format", "XML")
	b.Press("action", "ask").Settled().Press("decision", "allow").Settled()
	made := string(must(p.Portal().Download(t.Context(), p.Portal().StatusOf(order.ID).Evidence.Transformed[0])))
	require.True(t, strings.HasPrefix(made, "%PDF"))
	require.NotContains(t, made, "/ByteRange")
}
