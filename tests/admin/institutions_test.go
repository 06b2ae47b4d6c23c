package admin

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"
)

// UC-ADM-INST-01
func TestInstitutionsAreSortedAndPaged(t *testing.T) {
	p := start(t)
	for i := range 51 {
		newTenant(p, fmt.Sprint("i", i), fmt.Sprintf("Žinyba %02d", i))
	}
	a := p.SignedIn("").Follow("Institutions").Do("search", url.Values{"q": {"zinyba"}})
	require.NotContains(t, a.TextOf("rows"), "Žinyba 50")
	require.Contains(t, a.Follow("Next page").TextOf("rows"), "Žinyba 50")
	require.NotContains(t, a.Follow("Name").TextOf("rows"), "Žinyba 00")
}

// UC-ADM-INST-01
func TestTheCountryCatalogue(t *testing.T) {
	a := start(t).SignedIn("").Follow("Countries")
	require.Contains(t, a.TextOf("rows"), "EL Graikija Greece")
	require.Regexp(t, "In English CZ Čekija Czechia$", a.Do("search", url.Values{"q": {"cekija"}}).TextOf("rows"))
}

// UC-ADM-INST-02, UC-ADM-INST-03
func TestAnInstitutionsLife(t *testing.T) {
	p := start(t)
	a, other := p.SignedIn(""), p.SignedIn("")
	a.Go("/admin/institutions/_new").Save(url.Values{"id": {"nsa"}, "code": {"300000001"}, "name.lt": {"Tarnyba"}, "name.en": {"Service"}})
	require.Contains(t, a.TextOf("id-error"), "already in use")
	a.Save(url.Values{"id": {"new"}}).Saved().Go("/admin/institutions/new/edit")

	other.Go("/admin/institutions/new/edit").Save(url.Values{"address.city": {"Kaunas"}}).Saved()
	require.Equal(t, http.StatusConflict, a.Save(url.Values{"address.city": {"Šiauliai"}}).Status)
	require.Contains(t, a.TextOf("differences"), "Kaunas Šiauliai")
	require.Contains(t, a.Save(nil).Saved().Text(), "Šiauliai")

	a.Follow("localisation").Do("add-names", url.Values{"names[0].name": {"Dienst"}})
	a.Do("remove-names[0]", url.Values{"names[1].language": {"lv"}, "names[1].name": {"Dienests"}}).Upload("save", nil, map[string][]byte{"unasked": make([]byte, 1<<20)})
	require.Contains(t, a.Saved().TextOf("names"), "Latvian Dienests")

	clerk := p.SignedIn("new").Go("/admin/institutions/new")
	require.Empty(t, clerk.Link("Archive"))
	a.Follow("Archive").Save(nil).Saved()
	require.Contains(t, clerk.Go("/admin/").TextOf("warning"), "no access")
	require.Equal(t, "archived", a.Go("/admin/institutions/new/edit").Problem())
	require.Contains(t, a.Go("/admin/institutions/nsa/archive").Save(nil).TextOf("problems"), "evidence_types/")
}
