package admin

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// UC-ADM-CLASSIFIER-01, UC-ADM-CLASSIFIER-02, UC-ADM-CLASSIFIER-03
func TestClassifiersAreSynchronisedOrUploaded(t *testing.T) {
	var list atomic.Value
	source := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, list.Load()) }))
	defer source.Close()
	p := rig.Start(t, rig.Options{Config: evidenceSectionAt(source.URL)})
	a := p.SignedIn("")

	list.Store("under repair")
	a.Follow("Classifiers").Follow("Add").Save(url.Values{"id": {"towns"}, "name.lt": {"Miestai"}, "name.en": {"Towns"}, "sync.url": {source.URL + "/towns"}, "sync.minutes": {"60"}})
	require.Contains(t, a.TextOf("sync-url-error"), "cannot be read")
	list.Store(`{"values": {"1": {"lt": "Ryga", "en": "Riga"}}}`)
	require.Contains(t, a.Save(nil).Saved().TextOf("rows"), "Ryga Riga")

	list.Store(`{"values": {}}`)
	require.Contains(t, a.Follow("Synchronise now").Save(nil).TextOf("problems"), "no values")
	require.Equal(t, audit.Failed, a.LastAudited().Status)
	require.Contains(t, a.Go("/admin/classifiers?name=miest").TextOf("rows"), "Failed")
	require.NotContains(t, a.TextOf("rows"), "System")
	require.Contains(t, a.Follow("towns").TextOf("rows"), "Ryga")
	list.Store(`{"values": {"2": {"lt": "Talinas", "en": "Tallinn"}}}`)
	require.NotContains(t, a.Follow("Synchronise now").Save(nil).Saved().TextOf("rows"), "Ryga")
	require.NotContains(t, a.TextOf("facts"), "Failed")

	sheet, err := charmap.Windows1257.NewEncoder().String("Kodas;LT;EN\r\n3;Šiauliai;Siauliai\r\n")
	require.NoError(t, err)
	a.Follow("Edit").Upload("save", url.Values{"method": {"upload"}}, map[string][]byte{"values": []byte(sheet)})
	require.Contains(t, a.TextOf("values-error"), "UTF-8")
	require.Contains(t, a.Save(url.Values{"encoding": {"windows-1257"}}).Saved().TextOf("rows"), "3 Šiauliai")

	a.Follow("Delete").Save(nil).Saved()
	require.Equal(t, "not_found", a.Go("/admin/classifiers/towns").Problem())
	require.Empty(t, a.Go("/admin/classifiers/country").Link("Edit"))
	require.Equal(t, "right_lacking", a.Go("/admin/classifiers/country/delete").Problem())
}

// evidenceSectionAt is a config whose only evidence partner is a test's own server.
func evidenceSectionAt(origin string) string {
	return fmt.Sprintf(`
evidence:
  data_service_origins: [%[1]q]
  access_point: {id: AP_LT_01, type: "urn:oasis:names:tc:ebcore:partyid-type:unregistered:LT"}
  domibus: {url: %[1]q}
  operator: {code: "188600000", name: {lt: Ministerija, en: Ministry}}`, origin)
}
