//go:build full

package browser

import (
	"fmt"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestSuspendedMandatesAndLevels(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		head := sandbox.People[0]
		for i, m := range []signin.Mandate{
			{Holder: signin.PersonalCode(sandbox.People[2].PersonalCode), HolderName: "Eglė Išgalvotaitė-Šešėlė", Author: signin.Author{Assurance: signin.High}},
			{Holder: signin.PersonalCode(head.PersonalCode), HolderName: "Žydrūnas Pavyzdaitis", Author: signin.Author{Assurance: signin.Substantial}},
		} {
			m.ID, m.Grantor, m.From, m.Until = fmt.Sprint(i), signin.PersonalCode(sandbox.People[3].PersonalCode), "2026-01-01", "2099-12-31"
			m.CompanyCode, m.CompanyName = sandbox.Company.Code, sandbox.Company.Name
			require.NoError(t, p.SQL().GrantMandate(t.Context(), m, audit.Record{}.Stamped(t.Context(), p.Now())))
		}
		b.open(p.Bank.LoginURL)
		b.click("[value=zydrunas]")
		b.click("[href='/portal/mandates']")
		b.fillIn("#holder", head.PersonalCode)
		b.fillIn("#name", head.FirstName)
		b.click("[value=grant]")
		b.audit("mandates-suspended", language, "#holder-error")
		b.click("[name=confirm]")
		b.audit("set-at-higher-level", language, "#error-code")
		b.click("a.button")
		b.await("[value='auth.lt.identity.card']")
	})
}

func TestEvidenceThatNeedsASignIn(t *testing.T) {
	inBothLanguages(t, "", func(_ *testing.T, p *rig.Platform, b *tab, language string) {
		ula := sandbox.People[1]
		b.open(p.Portal().Ask(sandbox.BirthRequirement, ula.PortalSubject(true)).RedirectURL + "?language=" + language)
		b.click("[value=start]")
		b.country("LT")
		b.pick("format", 1)
		b.audit("search-signs-in", language, "#signs-in")
		b.click("[value=ask]")
		b.click("[value=sandbox]")
		b.click("[value=ula]")
		b.await("[value=ask]")
		search := b.address()
		elsewhere := p.Browser().Open(p.URL + "/portal/record").SignInAs(ula)
		elsewhere.Press("end", elsewhere.Buttons("end")[1])
		b.open(search)
		b.audit("retrieval-sign-in-again", language, "[data-code=sign_in_needed]")

		greta := sandbox.EIDASPeople[0]
		c := p.Conversation("marriage", ula)
		c.Request.Subject.Natural = &edm.Person{Assurance: "High", GivenName: greta.FirstName, FamilyName: greta.LastName, Born: edm.Date(greta.Birthday)}
		b.open(c.Link() + "?language=" + language)
		b.click("[value=start]")
		b.click("[value='auth.eidas']")
		b.click("[value=greta]")
		b.audit("preview-code-unproven", language, "[data-code=personal_code_unproven]")
	})
}

func TestApprovalTransferAndBlocks(t *testing.T) {
	inBothLanguages(t, "admin: {enabled: true, assurance: low, second_approval: true}", func(_ *testing.T, p *rig.Platform, b *tab, language string) {
		id, stamp := p.PayFee("order-1", "Už leidimą", "accept")
		p.TellServices()
		other, payment := p.SignedIn(""), "payments/"+id
		other.Go("/admin/" + payment + "/confirm").Save(url.Values{"note": {"Banko laiškas Nr. 7"}, "stamp": {stamp}}).Saved()
		other.Go("/admin/users/egle/block").Save(nil).Saved()
		p.SignedIn(p.Admin.External.Institution).Go("/admin/portals/example-portal/disable").Save(nil).Saved()
		b.auditScreens(p, language, []screen{
			{"payment-proposed", payment, ""}, {"payment-approve", payment + "/approve", ""}, {"payment-reject", payment + "/reject", ""},
			{"user-blocked", "users/egle", ""}, {"user-transfer", "users/egle/transfer", ""},
			{"portal-disabled", "portals/example-portal", ""}, {"portal-edit", "portals/example-portal/edit", ""},
		}...)
	})
}
