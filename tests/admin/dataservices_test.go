package admin

import (
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func storedEntry[E catalogue.Entry](p *rig.Platform, id string) evidencestore.Stored[E] {
	stored, err := evidencestore.Find[E](p.T.Context(), p.SQL().EvidenceStore, id)
	require.NoError(p.T, err)
	return stored
}

// UC-ADM-DATASERV-01, UC-ADM-DATASERV-02
func TestADataServiceAndItsOutages(t *testing.T) {
	p := start(t)
	a := p.SignedIn("").Follow("Data services").Do("search", url.Values{"q": {"diploma-info"}})
	require.NotContains(t, a.TextOf("rows"), "Pupils")
	require.Contains(t, a.Follow("Tertiary diplomas").TextOf("uses"), "National Agency for Education")

	a.Follow("Change the state").Save(url.Values{"state": {"unavailable"}, "comment": {"Remontas"}}).Saved()
	require.Contains(t, a.TextOf("state"), "until further notice")
	require.Contains(t, p.Conversation("tertiary-diploma", sandbox.People[1]).Send().Answer().Exception.Detail, "switched off")

	hours := func(from, until time.Duration) url.Values {
		return url.Values(console.Values{}.Set("state", "interval").SetTime("from", p.Now().Add(from*time.Hour)).SetTime("until", p.Now().Add(until*time.Hour)))
	}
	require.Contains(t, a.Follow("Change the state").Save(hours(9, 3)).TextOf("until-error"), "after the start")
	require.Equal(t, "Planned outage", a.Save(hours(3, 9)).Saved().TextOf("state"))
	require.Equal(t, "Off for now", a.Follow("Change the state").Save(hours(-3, 3)).Saved().TextOf("state"))
	require.Equal(t, "Available", a.Follow("Change the state").Save(url.Values{"state": {"available"}}).Saved().TextOf("state"))
	require.Empty(t, p.SignedIn("", staff.IntDataServiceView).Go(a.URL.Path).Link("Change the state"))

	require.Contains(t, a.Follow("Edit").Save(url.Values{"format": {"json"}}).TextOf("problems"), "evidence_types/tertiary-diploma")
	a.Go("/admin/data-services/_new").Save(url.Values{"id": {"new"}, "name.lt": {"Naujas"}, "name.en": {"New"}, "format": {"xml"}, "url": {"https://elsewhere.example/x"}})
	require.Contains(t, a.TextOf("url-error"), "data_service_origins")
	a.Save(url.Values{"url": {p.URL + "/x"}}).Saved()
	require.Equal(t, "Naujas", storedEntry[catalogue.DataService](p, "new").Entry.Name.LT)
}
