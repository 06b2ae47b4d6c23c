package sandbox

import (
	_ "embed"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// TroublePath takes a POST with peer and trouble.
const TroublePath = StartPath + "trouble"

// Trouble is how a peer's servers misbehave.
type Trouble string

// The troubles. The empty one is none.
const (
	Down     Trouble = "down"
	Slow     Trouble = "slow"
	Nonsense Trouble = "nonsense"
)

//go:embed trouble.html
var troubleHTML string

var troublePage = web.NewPage[map[string]Trouble](troubleHTML)

type troubles struct {
	mu     sync.Mutex
	byPeer map[string]Trouble
}

func (t *troubles) all() map[string]Trouble {
	t.mu.Lock()
	defer t.mu.Unlock()
	return maps.Clone(t.byPeer)
}

func (t *troubles) set(v *web.Visit) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	peer, trouble := v.Field("peer"), Trouble(v.Field("trouble"))
	if _, known := t.byPeer[peer]; !known || !slices.Contains([]Trouble{"", Down, Slow, Nonsense}, trouble) {
		return fault.BadRequest.Saying(fmt.Sprintf("peer is one of %v, and trouble is down, slow, nonsense or empty",
			slices.Sorted(maps.Keys(t.byPeer))))
	}
	t.byPeer[peer] = trouble
	return v.Redirect(TroublePath)
}

// API serves what the platform calls directly, in the name of a peer that can be told to fail.
func (p *Server) API(peer, pattern string, handle http.HandlerFunc) {
	p.Handle(pattern, http.MaxBytesHandler(p.Troubled(peer, handle), MaxFormBytes))
}

// Troubled is a handler that fails when its peer has been told to.
func (p *Server) Troubled(peer string, handle http.HandlerFunc) http.Handler {
	p.troubles.byPeer[peer] = ""
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch p.troubles.all()[peer] {
		case Down:
			http.Error(w, "told to be down", http.StatusServiceUnavailable)
		case Slow:
			select {
			case <-r.Context().Done():
			case <-time.After(time.Minute):
			}
			w.WriteHeader(http.StatusGatewayTimeout)
		case Nonsense:
			fmt.Fprint(w, "<html>told to talk nonsense")
		default:
			handle(w, r)
		}
	})
}
