//go:build full && linux

package limits

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// testPartners has each partner answer without end.
func testPartners(t *testing.T, vartai string) {
	endless := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/domibus" { // its polls would count towards each case
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.Copy(w, spaces{})
	}))
	t.Cleanup(endless.Close)
	s := startServer(t, vartai, fmt.Sprintf(`lifetimes: {partner_call: 15s}
eidas: {issuer: %[1]q, client_id: c, client_secret: eidas.secret}
lt_id: {url: %[1]q, license: L, key: ltid-license.key, service_keys: [ltid-service.crt], issuers: [ltid-ca.crt]}
evidence:
  data_service_origins: [%[1]q]
  access_point: {id: AP_LT_01, type: "urn:oasis:names:tc:ebcore:partyid-type:unregistered:LT"}
  domibus: {url: "%[1]s/domibus"}
  operator: {code: "188600000", name: {en: Ministry of Examples}}
  common_services: {evidence_broker: %[1]q, data_service_directory: %[1]q, authorities: [ltid-ca.crt], signers: [a]}`, endless.URL), 600*mib)

	s.try("eIDAS", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		require.Contains(t, p.Browser().Login(p.Ticket()).Press("provider", "auth.eidas").Text(), "past the limit of 262144 bytes")
	})
	s.try("LT ID", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		b := p.Browser().Login(p.Ticket()).Press("provider", "auth.signatureProvider").Fill("step", "start", "personal_code", p.People[0].PersonalCode)
		require.Regexp(t, `past the limit of \d+ bytes`, b.Text())
	})
	s.try("the Common Services", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		_, err := p.Portal().Countries(t.Context(), sandbox.BirthRequirement)
		require.Equal(t, "directory_unavailable", rig.Code(err))
		require.Eventually(t, func() bool { return strings.Contains(s.Log.String(), "past the limit of 8 MiB") }, time.Minute, 50*time.Millisecond)
	})
	s.try("a classifier's source", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		a := p.SignedIn("").Follow("Classifiers").Follow("Add")
		a.Save(url.Values{"id": {"towns"}, "name.lt": {"Miestai"}, "name.en": {"Towns"}, "sync.url": {endless.URL}, "sync.minutes": {"60"}})
		require.Contains(t, a.TextOf("sync-url-error"), "over 8 MiB")
	})
	s.try("a data service", 10*time.Second, func(t *testing.T, p *rig.Platform) {
		_, err := p.SQL().EditCatalogue(t.Context(), func(current evidencestore.Revisions) catalogue.Catalogue {
			all := current.Catalogue()
			for i := range all.DataServices {
				all.DataServices[i].URL = endless.URL
			}
			return all
		}, "test", p.Now())
		require.NoError(t, err)
		who := p.People[1]
		a := p.SignedIn("").Go("/admin/evidence-types/tertiary-diploma/distributions").Follow("Test")
		a.Save(url.Values{"first_name": {who.FirstName}, "last_name": {who.LastName}, "birthday": {who.Birthday()}, "personal_code": {who.PersonalCode}})
		require.Contains(t, a.Text(), "past the limit of 52428800 bytes")
	})
}
