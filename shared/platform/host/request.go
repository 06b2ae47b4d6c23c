package host

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// RequestIDHeader carries a request's id to the next function and back to the caller.
const RequestIDHeader = "X-Request-Id"

// A function behind the gateway gives up first, so that its own fault reaches the caller.
const (
	functionTimeout = 20 * time.Second
	gatewayTimeout  = 28 * time.Second
)

// readTimeout is how long a caller may take to send a request.
const readTimeout = 30 * time.Second

// exchange is one request and what became of it.
type exchange struct {
	http.ResponseWriter
	status  int
	failure *fault.Error
}

func (e *exchange) WriteHeader(status int) {
	e.status = status
	e.ResponseWriter.WriteHeader(status)
}

func (e *exchange) Unwrap() http.ResponseWriter { return e.ResponseWriter }

type exchangeKey struct{}

func exchangeOf(ctx context.Context) *exchange {
	if e, ok := ctx.Value(exchangeKey{}).(*exchange); ok {
		return e
	}
	return &exchange{}
}

func (a *App) serve(w http.ResponseWriter, r *http.Request) {
	started, e := time.Now(), &exchange{ResponseWriter: w}
	id, timeout := r.Header.Get(RequestIDHeader), functionTimeout
	if a.row.Public || !isRequestID(id) {
		id = rand.Text()[:20]
	}
	if a.row.Public {
		timeout = gatewayTimeout
		a.setPublicHeaders(w.Header(), id)
	}
	ctx, cancel := context.WithTimeout(context.WithValue(telemetry.WithRequestID(r.Context(), id), exchangeKey{}, e), timeout)
	defer cancel()
	r = r.WithContext(a.startSpan(ctx, r))
	r.Body = http.MaxBytesReader(w, r.Body, int64(a.bodyLimit(r)))

	defer func() {
		if panicked := recover(); panicked == http.ErrAbortHandler { //nolint:errorlint // net/http compares it the same way
			e.failure = brokenOff(r)
			defer panic(panicked)
		} else if panicked != nil {
			a.Fail(e, r, fmt.Errorf("panic: %v\n%s", panicked, debug.Stack()))
		}
		a.observe(r, e, time.Since(started))
	}()
	a.mux.ServeHTTP(e, r)
}

// brokenOff says who is to blame for a reply that was begun and not finished.
func brokenOff(r *http.Request) *fault.Error {
	if errors.Is(r.Context().Err(), context.Canceled) {
		return fault.BadRequest.Because(errors.New("the caller left during the reply"))
	}
	return fault.Unavailable.Because(errors.New("the reply broke off"))
}

func (a *App) setPublicHeaders(h http.Header, id string) {
	h.Set(RequestIDHeader, id)
	h.Set("X-Content-Type-Options", "nosniff")
	if !a.Config.Sandbox {
		h.Set("Strict-Transport-Security", "max-age=31536000")
	}
}

func isRequestID(id string) bool {
	return id != "" && len(id) <= 64 && !strings.ContainsFunc(id, func(r rune) bool {
		return r != '-' && (r < '0' || r > '9') && (r < 'A' || r > 'Z') && (r < 'a' || r > 'z')
	})
}

// ReadBody returns the whole body, or a fault that names the limit.
func (a *App) ReadBody(r *http.Request) ([]byte, error) {
	if r.ContentLength > int64(a.bodyLimit(r)) {
		return nil, a.tooLarge(r)
	}
	body, err := io.ReadAll(r.Body)
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, a.tooLarge(r)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, fault.BadRequest.Saying(fmt.Sprintf("the limit for sending a request is %v", readTimeout))
	}
	if err != nil {
		return nil, fault.BadRequest.Saying("the body broke off")
	}
	return body, nil
}

func (a *App) bodyLimit(r *http.Request) config.Size {
	if a.Config.Deploys(topology.Admin) && strings.HasPrefix(r.URL.Path, topology.AdminPath) {
		return a.Config.Limits.Upload
	}
	return a.Config.Limits.Body
}

func (a *App) tooLarge(r *http.Request) error {
	return fault.TooLarge.Saying(fmt.Sprintf("the limit is %v", a.bodyLimit(r)))
}
