package gateway

import (
	"errors"
	"fmt"
	"net/http"
	"sync/atomic"

	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/host"
)

// startShare is how much sooner a new journey is refused than a step of one under way. Past
// saturation, the work that has been done is then finished and not wasted.
const startShare = 8

// lane is the way to one function. It refuses at once what would only wait there. Each function
// has its own, so that a slow one holds up no other.
type lane struct {
	app      *host.App
	upstream http.Handler
	underWay atomic.Int64
}

// entry returns the handler for requests that start a journey, or for the others.
func (l *lane) entry(starts bool) http.Handler {
	limit := l.app.Config.Limits.RequestsAtOnce
	if starts {
		limit = max(1, limit/startShare)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer l.underWay.Add(-1)
		if l.underWay.Add(1) > int64(limit) {
			l.app.Fail(w, r, &fault.Error{Kind: fault.Unavailable, Detail: fmt.Sprintf("the limit is %d such requests at once", limit), Cause: errOverloaded})
			return
		}
		l.upstream.ServeHTTP(w, r)
	})
}

var errOverloaded = errors.New("shed: past limits.requests_at_once")
