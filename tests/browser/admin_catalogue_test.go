//go:build full

package browser

import (
	"fmt"
	"path"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const diplomaStylesheet = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
<xsl:template match="/"><html lang="lt"><head><title>Diplomas</title></head><body><h1>Mūsų diplomas</h1><p><xsl:value-of select="."/></p></body></html></xsl:template>
</xsl:stylesheet>`

// enter fills in fields, given as names and values by turns, and presses a button.
func (b *tab) enter(button string, fields ...string) {
	b.t.Helper()
	for i := 0; i < len(fields); i += 2 {
		b.set(fmt.Sprintf(`.form [name=%q]`, fields[i]), fields[i+1])
	}
	b.click(button)
	b.await("#who")
	require.Empty(b.t, eval[string](b, `document.querySelector("#problems")?.innerText ?? ""`))
}

func (b *tab) attach(selector, name, content string) {
	b.t.Helper()
	b.await(selector)
	eval[bool](b, fmt.Sprintf(`{ const d = new DataTransfer(); d.items.add(new File([%q], %q)); document.querySelector(%q).files = d.files; true }`, content, name, selector))
}

func TestTheCataloguesScreens(t *testing.T) {
	inBothLanguages(t, "", func(_ *testing.T, p *rig.Platform, b *tab, language string) {
		b.auditScreens(p, language, []screen{
			{"data-services", "data-services", ""}, {"data-service", "data-services/tertiary-diploma", ""}, {"data-service-state", "data-services/tertiary-diploma/state", ""},
			{"classifiers", "classifiers", ""}, {"classifier", "classifiers/sex", ""}, {"classifier-new", "classifiers/_new", "#submit"},
			{"portals", "portals", ""}, {"portal", "portals/example-portal", ""}, {"portal-edit", "portals/example-portal/edit", ""},
			{"procedures", "portals/example-portal/procedures", ""}, {"procedure", "portals/example-portal/procedures/birth", ""},
			{"procedure-requirements", "portals/example-portal/procedures/birth/edit", "#submit"}, {"portal-key", "portals/other-portal/api/key", "#submit"},
			{"transformations", "transformations", ""}, {"transformation", "transformations/certificate-lt", ""},
			{"transformation-steps", "transformations/certificate-lt/steps", ""}, {"transformation-test", "transformations/evidence-xml/test", ""},
			{"evidence-types", "evidence-types", ""}, {"evidence-type", "evidence-types/tertiary-diploma", ""},
			{"evidence-type-edit", "evidence-types/tertiary-diploma/edit", ""}, {"distributions", "evidence-types/tertiary-diploma/distributions", ""},
			{"distribution-test", "evidence-types/vocational-diploma/test", ""},
		}...)
		ula := sandbox.People[1]
		b.enter("#submit", "first_name", ula.FirstName, "last_name", ula.LastName, "birthday", ula.Birthday(), "personal_code", ula.PersonalCode)
		b.audit("admin-distribution-result", language, "#files")
	})
}

// UC-ADM-INST-03, UC-ADM-TRANSFORM-02, UC-ADM-EVIDENCE-03, UC-ADM-PORTAL-03, UC-ADM-PORTAL-07, UC-ADM-PORTAL-08
func TestBothJourneysFromAnEmptyCatalogue(t *testing.T) {
	options := onThreeSites("http", "")
	options.EmptyCatalogue = true
	p, b := rig.Start(t, options), newTab(t)
	b.open(p.StartURL + "?language=en")
	b.auditScreens(p, "en", screen{"evidence-types-empty", "evidence-types", ""})

	b.setUpDiplomas(p)
	portal := b.setUpPortal(p)
	b.provideADiploma(p)
	b.requestABirthCertificate(p, portal)
}

// setUpDiplomas uses the code and the classification by which the sandbox's other state asks.
func (b *tab) setUpDiplomas(p *rig.Platform) {
	known := rig.Offer("tertiary-diploma")
	b.open(p.Admin.URL + "institutions/_new")
	b.enter("#submit", "id", "agency", "code", known.Institution.Code, "name.lt", "Mūsų agentūra", "name.en", "Our agency")

	b.open(p.Admin.URL + "data-services/_new")
	b.enter("#submit", "id", "diplomas", "name.lt", "Diplomai", "name.en", "Diplomas", "format", "xml",
		"url", p.URL+dataservices.DataServicesPath+"/provider/dapkr/preselect/tertiary-education/diploma-info")

	b.open(p.Admin.URL + "transformations/_new")
	b.attach("#steps-0-stylesheet", "diplomas.xsl", diplomaStylesheet)
	b.enter("[value=add-steps]", "id", "diploma", "name", "Diploma", "input", "xml", "steps[0].output", "html")
	b.enter("#submit", "steps[1].kind", "html-to-pdf")

	b.open(p.Admin.URL + "evidence-types/_new")
	b.enter("[value=ask-broker]", "requirement", sandbox.DiplomaRequirement)
	b.enter("[value=use-" + path.Base(known.Type.Classification) + "]")
	b.enter("#submit", "id", "diploma", "institution", "agency")
	b.audit("admin-evidence-type-authentication", "en", "#data_service")
	b.enter("#submit", "data_service", "diplomas")
	b.audit("admin-evidence-type-privacy", "en", "#skip_preview")
	b.enter("#submit")
	b.audit("admin-evidence-type-distributions", "en", "#distributions-0-format")
	b.enter("#submit", "distributions[0].format", "application/pdf", "distributions[0].language", "lt", "distributions[0].transformation", "diploma")
}

func (b *tab) setUpPortal(p *rig.Platform) sandbox.PortalEntry {
	b.open(p.Admin.URL + "portals/_new")
	b.tick("#sign_in", false)
	b.enter("#submit", "id", "ours", "name.lt", "Mūsų portalas", "name.en", "Our portal", "institution", "agency")

	b.open(p.Admin.URL + "portals/ours/procedures/_new")
	b.audit("admin-procedure-new", "en", "#code")
	b.tick("[value^='R1/']", true)
	b.enter("#submit", "id", "birth")
	b.tick("[name=requirements]", true)
	b.tick("[value=diploma]", true)
	b.enter("#submit")
	b.audit("admin-procedure-ser", "en", "#ser")
	b.enter("#submit")

	b.open(p.Admin.URL + "portals/ours/api/key")
	b.enter("#submit")
	return sandbox.PortalEntry{Username: "ours", APIKey: b.text("#secret"), URL: p.Manifest.Portal.URL}
}

func (b *tab) provideADiploma(p *rig.Platform) {
	b.open(p.Evidence.PortalURL)
	b.set("#type", "tertiary-diploma")
	b.tick("#with_code", true)
	b.click("[value=ask]")
	b.click("#preview")
	b.click("[value=start]")
	b.await("#documents")
	require.Contains(b.t, b.text("main"), "Documents from Our agency")
	b.tick("[name=record]", true)
	b.click("[value=allow]")
	b.await("#return")
	p.Runtime.Settle()
	b.click("#return")
	b.await("#answer")
	document := p.Browser().Open(eval[string](b, `document.querySelector("a[href$='/3/1']").href`))
	require.Regexp(b.t, "^%PDF", document.Source)
}

func (b *tab) requestABirthCertificate(p *rig.Platform, entry sandbox.PortalEntry) {
	portal, err := entry.Client(p.URL, p.HTTP())
	require.NoError(b.t, err)
	p.Manner("document")
	started, err := portal.Initiate(b.t.Context(), entry.Request(sandbox.BirthRequirement, sandbox.People[1].PortalSubject(true)))
	require.NoError(b.t, err)
	b.open(started.RedirectURL)
	b.click("[value=start]")
	b.country("EE")
	b.pick("format", 2)
	b.click("[value=ask]")
	b.click("[value=allow]")
	b.await("#return")
	p.Runtime.Settle()
	status, err := portal.Status(b.t.Context(), started.ID)
	require.NoError(b.t, err)
	require.Len(b.t, status.Evidence.Transformed, 1, "the document came, and went through our transformation")
}
