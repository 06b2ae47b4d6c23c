package catalogue

import (
	"log/slog"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestARestartKeepsTheUsersChangesAndFollowsThePort(t *testing.T) {
	dir, ctx := rig.DataDir(t, rig.Options{}), t.Context()
	store, err := allstores.Open(local.Database(dir))
	require.NoError(t, err)
	defer store.Close()
	restart := func(url string, empty bool) catalogue.Catalogue {
		r, err := local.Start(ctx, local.Options{URL: url, Data: dir, Log: slog.New(slog.DiscardHandler), ManualTicks: true, EmptyCatalogue: empty})
		require.NoError(t, err)
		require.NoError(t, r.Close())
		stored, err := store.Catalogue(ctx)
		require.NoError(t, err)
		return stored
	}
	require.Empty(t, restart("http://127.0.0.1:1", true).Entries())

	c := restart("http://127.0.0.1:1", false)
	evidence, off, own := c.EvidenceTypes[0], c.DataServices[0], c.DataServices[1]
	evidence.State, off.Outage, own.URL = catalogue.Disabled, &catalogue.Outage{Comment: "works"}, "https://own.example/data"
	_, err = store.ApplyCatalogue(ctx, catalogue.Of(evidence, off, own), "user", time.Now())
	require.NoError(t, err)

	for _, url := range []string{"http://127.0.0.1:2", "http://127.0.0.1:3"} {
		c := restart(url, false)
		require.Equal(t, evidence, c.EvidenceTypes[0])
		require.Equal(t, off.Outage, c.DataServices[0].Outage)
		require.Equal(t, own, c.DataServices[1])
		for _, service := range append(c.DataServices[2:], c.DataServices[0]) {
			require.Contains(t, service.URL, url+dataservices.DataServicesPath+"/provider/")
		}
	}
}

func TestTheShippedPDFsAreSealedIfTheSandboxHasASeal(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: `evidence:
  access_point: {id: AP_LT_01, type: "urn:oasis:names:tc:ebcore:partyid-type:unregistered:LT"}
  operator: {code: "300000001", name: {lt: Operatorius, en: Operator}}
  domibus: {url: "http://127.0.0.1:1/services/wsplugin"}
  data_service_origins: ["http://127.0.0.1:1"]
  transformations: {seal: {certificate: platform.crt, key: platform.key}}`})
	certificate, err := p.SQL().Transformation(t.Context(), "certificate-lt")
	require.NoError(t, err)
	require.True(t, certificate.Steps[len(certificate.Steps)-1].Seal)
}
