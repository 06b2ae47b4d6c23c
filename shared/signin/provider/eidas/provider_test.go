package eidas

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

// eidasWith sets the provider up with a secret's file, against a connector that only describes itself.
func eidasWith(t *testing.T, secret string) (all provider.List, err error) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = w.Write([]byte(strings.ReplaceAll(
			`{"issuer": "@", "authorization_endpoint": "@/a", "token_endpoint": "@/t", "jwks_uri": "@/k"}`, "@", "http://"+r.Host)))
	}))
	t.Cleanup(server.Close)
	file := filepath.Join(t.TempDir(), "secret")
	if secret != "" {
		require.NoError(t, os.WriteFile(file, []byte(secret), 0o600))
	}
	all = Providers(provider.World{
		Config: &signinconfig.Config{Config: config.Defaults(), EIDAS: &signinconfig.EIDAS{Issuer: server.URL, ClientID: "vartai", ClientSecret: config.Path(file)}},
		Now:    time.Now, HTTP: server.Client(), Check: func(fault error) { err = errors.Join(err, fault) },
	})
	return all, err
}

func TestEIDASNeedsItsSecretToStart(t *testing.T) {
	_, err := eidasWith(t, "")
	require.ErrorIs(t, err, os.ErrNotExist)
	_, err = eidasWith(t, "\n")
	require.ErrorContains(t, err, "eidas.client_secret: no secret")
}

func TestEIDASAsksForTheServicesLevelAndHearsThatItCannotBeMet(t *testing.T) {
	all, err := eidasWith(t, "secret")
	require.NoError(t, err)
	attempt, w := provider.Attempt{Attempt: signin.Attempt{ID: "attempt"}, Least: signin.High}, httptest.NewRecorder()
	visit := func(query string) *web.Visit {
		return web.Site{}.Visit(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?"+query, nil))
	}
	require.NoError(t, all[0].Begin(visit(""), attempt))
	to, err := url.Parse(w.Header().Get("Location"))
	require.NoError(t, err)
	require.Equal(t, "http://eidas.europa.eu/LoA/high", to.Query().Get("acr_values"))
	require.Equal(t, "lt en", to.Query().Get("ui_locales"))
	require.NotContains(t, to.RawQuery, eidasSecrets(attempt).Verifier)

	_, err = all[0].Finish(visit("error=unmet_authentication_requirements&state="+to.Query().Get("state")), attempt)
	require.ErrorIs(t, err, signin.ErrAssuranceTooLow)
}
