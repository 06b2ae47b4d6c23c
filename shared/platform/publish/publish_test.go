package publish_test

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/publish"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

func TestTheBrokerGetsTheTokenAsItIsNow(t *testing.T) {
	sent, file := make(chan string, 1), filepath.Join(t.TempDir(), "token")
	broker := httptest.NewTLSServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { sent <- r.Header.Get("Authorization") }))
	defer broker.Close()
	var p *publish.Publisher
	f := host.New(topology.Function{Name: "f", Needs: []topology.Need{topology.Sink}}, func(app *host.App) { p = publish.New(app) })
	require.NoError(t, f.StartIn(t.Context(), host.Env{
		Config: config.Defaults(), Now: time.Now, Log: slog.New(slog.DiscardHandler), Cluster: broker.Client().Transport,
		Vars: map[string]string{"K_SINK": broker.URL, "VARTAI_SINK_TOKEN_FILE": file},
	}))
	notice := events.Notice{ID: "1", Type: events.PaymentChanged, Time: time.Now(), Data: []byte("{}")}
	require.ErrorContains(t, p.Publish(t.Context(), notice), "VARTAI_SINK_TOKEN_FILE")
	for _, token := range []string{"first", "renewed"} {
		require.NoError(t, os.WriteFile(file, []byte(token+"\n"), 0o600))
		require.NoError(t, p.Publish(t.Context(), notice))
		require.Equal(t, "Bearer "+token, <-sent)
	}
}
