//go:build deploy

package deploy

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// tokenWatcher is a portal's transport. It keeps the tokens that the portal is given.
type tokenWatcher struct {
	http.RoundTripper
	tokens []string
}

func (w *tokenWatcher) RoundTrip(r *http.Request) (*http.Response, error) {
	response, err := w.RoundTripper.RoundTrip(r)
	if err != nil || r.URL.Path != topology.APITokenPath || response.StatusCode != http.StatusOK {
		return response, err
	}
	defer response.Body.Close()
	var body bytes.Buffer
	var given portalapi.Tokens
	if err := json.NewDecoder(io.TeeReader(response.Body, &body)).Decode(&given); err != nil {
		return nil, err
	}
	w.tokens, response.Body = append(w.tokens, given.AccessToken, given.RefreshToken), io.NopCloser(&body)
	return response, nil
}

// order takes a portal's request as far as the choice of a country, and returns the two parts that
// are left: fetching the document from Estonia, and handing it over.
func (s *states) order(t *testing.T) (fetch, handOver func()) {
	p, entry, watcher := s.For(t), s.sandbox.Portal, &tokenWatcher{RoundTripper: s.Transport}
	portal, err := entry.Client(p.URL, &http.Client{Transport: watcher})
	require.NoError(t, err)
	started, err := portal.Initiate(t.Context(), entry.Request(sandbox.BirthRequirement, applicant.PortalSubject(true)))
	require.NoError(t, err)
	require.NotEmpty(t, watcher.tokens)
	s.secrets = append(append(s.secrets, started.ID, entry.APIKey), watcher.tokens...)
	b := p.Browser().Open(started.RedirectURL).Press("action", "start")

	reload := func() {
		s.settle(t)
		b.Open(started.RedirectURL)
	}
	status := func() client.EvidenceStatus {
		status, err := portal.Status(t.Context(), started.ID)
		require.NoError(t, err)
		return status
	}
	download := func(documents []client.EvidenceDocument) string {
		require.Len(t, documents, 1)
		data, err := portal.Download(t.Context(), documents[0])
		require.NoError(t, err)
		return string(data)
	}
	var shown string
	fetch = func() {
		b.Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask")
		reload()
		b.Press("action", "preview").Press("decision", "allow")
		reload()
		shown = b.Original("View").Source
		require.Contains(t, shown, applicant.LastName)
		require.Equal(t, client.EvidencePending, status().State)
	}
	return fetch, func() {
		b.Press("decision", "allow")
		reload()
		require.Equal(t, entry.URL, b.Link("Return"))
		got := status()
		require.Equal(t, client.EvidenceSuccess, got.State)
		require.Equal(t, shown, download(got.Evidence.Originals))
		require.True(t, strings.HasPrefix(download(got.Evidence.Transformed), "%PDF-"))
	}
}

func (s *states) requestWithReplicasKilled(t *testing.T) {
	for _, function := range fleet.Requesters {
		for _, r := range s.replicas[function.Name] {
			fetch, handOver := s.order(t)
			r.Kill()
			fetch()
			fetchAnother, handAnotherOver := s.order(t)
			handOver()
			r.Start()
			fetchAnother()
			handAnotherOver()
		}
	}
}
