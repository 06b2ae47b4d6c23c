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

var errOverloaded = errors.New("shed: past limits.requests_at_once")

// lane is the way to the functions of one kind of journey. It refuses at once what would only wait
// there. A queue at any step stops new journeys of that kind, and holds up no other kind.
type lane struct {
	app      *host.App
	underWay atomic.Int64
}

// to returns the handler for requests that start a journey, or for the others.
func (l *lane) to(upstream http.Handler, starts bool) http.Handler {
	limit := l.app.Config.Limits.RequestsAtOnce
	if starts {
		limit = max(1, limit/startShare)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer l.underWay.Add(-1)
		if l.underWay.Add(1) > int64(limit) {
			l.app.Fail(w, r, &fault.Error{Kind: fault.Unavailable, Detail: fmt.Sprintf("the limit is %d requests at once", limit), Cause: errOverloaded})
			return
		}
		upstream.ServeHTTP(w, r)
	})
}
