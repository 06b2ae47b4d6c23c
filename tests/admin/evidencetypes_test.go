package admin

import (
	"fmt"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// UC-ADM-EVIDENCE-01, UC-ADM-EVIDENCE-02, UC-ADM-EVIDENCE-03
func TestAnEvidenceTypesLife(t *testing.T) {
	const here = "/admin/evidence-types/tertiary-diploma"
	p, shipped := start(t), rig.Offer("tertiary-diploma").Type
	a := p.SignedIn("").Follow("Provided evidence").Do("search", url.Values{"classification": {shipped.Classification}})
	require.NotContains(t, a.TextOf("rows"), "secondary")
	a.Follow(shipped.Title.EN).Follow("Edit").Do("next", nil).Do("next", nil).Do("next", nil).Save(nil).Saved()
	require.Equal(t, 1, storedEntry[catalogue.EvidenceType](p, shipped.ID).Number, "the wizard loses nothing")
	require.Equal(t, "Disabled", a.Go(here).Follow("Disable").Save(nil).Saved().TextOf("state"))
	require.Equal(t, "Enabled", a.Follow("Enable").Save(nil).Saved().TextOf("state"))

	a.Go("/admin/evidence-types/_new").Do("ask-broker", url.Values{"requirement": {sandbox.DiplomaRequirement}}).Do("use-"+path.Base(shipped.Classification), nil)
	a.Do("next", url.Values{"id": {"diploma"}, "institution": {"nsa"}}).Do("next", url.Values{"data_service": {shipped.DataService}}).Do("next", nil)
	a.Save(url.Values{"distributions[0].format": {"application/pdf"}, "distributions[0].language": {"lt"}, "distributions[0].transformation": {"certificate-lt"}})
	require.Contains(t, a.TextOf("classification-error"), "another evidence type")

	other := p.SignedIn("").Go(here).Follow("Archive").Save(nil).Saved()
	require.Equal(t, "archived", other.Go(here+"/enable").Problem())
	a.Do("next", nil).Do("next", nil).Do("next", nil).Save(nil).Saved()
	require.Equal(t, shipped.Title, storedEntry[catalogue.EvidenceType](p, "diploma").Entry.Title, "it came from the broker")
}

// UC-ADM-EVIDENCE-04
func TestADistributionIsTestedAndCompared(t *testing.T) {
	const tab = "/admin/evidence-types/tertiary-diploma/distributions"
	p, ula := start(t), sandbox.People[1]
	subject := url.Values{"first_name": {ula.FirstName}, "last_name": {ula.LastName}, "birthday": {ula.Birthday()}, "personal_code": {ula.PersonalCode}}
	a := p.SignedIn("").Go(tab).Follow("Test").Save(subject)
	subject.Set("record", strings.Fields(strings.TrimPrefix(a.TextOf("records"), "The subject's records ID Name"))[0])
	run := func() *rig.Admin { return a.Go(tab).Follow("Test").Save(subject) }

	require.Equal(t, "Nothing to compare with", run().TextOf("state"), a.Text())
	first := a.URL.Path
	require.True(t, strings.HasPrefix(a.Follow("Open the document").Source, "%PDF"))
	require.Contains(t, a.Go(first).Follow("Open the data").Source, ula.LastName)
	require.Equal(t, audit.Preview, a.LastAudited().Action)
	a.Go(first).Do(first+"/save", nil).Saved()
	require.Equal(t, "No changes", run().TextOf("state"))

	a.Go("/admin/transformations/certificate-lt/steps").Upload("save", url.Values{"note": {"Shorter"}},
		map[string][]byte{"steps[1].stylesheet": []byte(stylesheetSaying("UTF-8", "Pažyma"))}).Saved()
	require.Contains(t, run().TextOf("changes"), "Pažyma")
	require.NotContains(t, a.TextOf("changes"), "Source data")
	a.Do(a.URL.Path+"/save", nil).Saved()
	require.Equal(t, "not_found", a.Go(first).Problem())

	p.Trouble("data-services", sandbox.Down)
	require.Contains(t, run().TextOf("problems"), "503")
	require.NotEmpty(t, a.LastAudited().Body["subject"])
	require.NotContains(t, fmt.Sprint(a.Trail())+p.Log.String(), ula.PersonalCode)
}
