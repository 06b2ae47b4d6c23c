package host_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

func env(log *strings.Builder) host.Env {
	return host.Env{Config: config.Defaults(), Now: time.Now, Log: slog.New(slog.NewJSONHandler(log, nil))}
}

func get(t *testing.T, f *host.Function, path string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	f.Handle(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
	return w
}

func TestAFunctionThatStraysFromTheTableDoesNotStart(t *testing.T) {
	row := topology.Function{Name: "f", Routes: []string{"/a"}, Calls: []topology.Call{topology.Echo}, Jobs: []topology.Job{topology.Relay}}
	f := host.New(row, func(app *host.App) {
		app.Get("/b", func(*web.Visit) error { return nil })
		app.OnTick(topology.Watch, func(context.Context) error { return nil })
		app.Signers()
	})
	err := f.StartIn(t.Context(), env(new(strings.Builder)))
	for _, want := range []string{"does not route /b", "the job watch", "does not give signing-keys", "no handler for /a", "does not answer echo", "does not run the job relay"} {
		require.ErrorContains(t, err, want)
	}
	require.Equal(t, http.StatusServiceUnavailable, get(t, f, "/health/readiness").Code)
	require.Equal(t, http.StatusServiceUnavailable, get(t, f, "/a").Code)
	require.Equal(t, http.StatusOK, get(t, f, "/health/liveness").Code)
}

func TestAPanicIsLoggedAndStaysPrivate(t *testing.T) {
	var log strings.Builder
	f := host.New(topology.Function{Name: "f", Routes: []string{"/a"}}, func(app *host.App) {
		app.Get("/a", func(*web.Visit) error { panic("the inner workings") })
	})
	require.NoError(t, f.StartIn(t.Context(), env(&log)))
	w := get(t, f, "/a")
	require.Equal(t, http.StatusInternalServerError, w.Code)
	require.NotContains(t, w.Body.String(), "inner workings")
	require.Contains(t, log.String(), "inner workings")
}

func TestAReplyThatBreaksOffIsLoggedAndStaysBroken(t *testing.T) {
	var log strings.Builder
	f := host.New(topology.Function{Name: "f", Routes: []string{"/a"}}, func(app *host.App) {
		app.Get("/a", func(*web.Visit) error { panic(http.ErrAbortHandler) })
	})
	require.NoError(t, f.StartIn(t.Context(), env(&log)))
	require.PanicsWithValue(t, http.ErrAbortHandler, func() { get(t, f, "/a") })
	require.Contains(t, log.String(), "the reply broke off")
}
