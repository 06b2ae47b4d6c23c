package gateway

import (
	"context"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"go.opentelemetry.io/otel/metric"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// addresses finds out where requests come from, and reports those that do not say.
type addresses struct {
	proxies []netip.Prefix
	now     func() time.Time
	log     *slog.Logger
	unknown metric.Int64Counter
	// warned is the minute of the last warning.
	warned atomic.Int64
}

func newAddresses(app *host.App) *addresses {
	unknown, err := app.Telemetry.Meter.Int64Counter("vartai.requests.without_address")
	app.Check(err)
	if err == nil {
		unknown.Add(context.Background(), 0) // so that a rate has a start
	}
	return &addresses{proxies: app.Config.TrustedProxies, now: app.Now, log: app.Log, unknown: unknown}
}

// of returns the client's address or, if no proxy has named it, the first proxy's.
func (a *addresses) of(r *http.Request) netip.Addr {
	client := clientAddress(r, a.proxies)
	if isAmong(a.proxies, client) {
		a.unknown.Add(r.Context(), 1)
		if minute := a.now().Unix() / 60; a.warned.Swap(minute) != minute {
			a.log.WarnContext(r.Context(), "a request came with no client address: all such callers share one limit, and may forge an address",
				"mend", "have the ingress add the client to X-Forwarded-For, as docs/deploy.md says")
		}
	}
	return client
}

// tell shows callers the address that they are taken to have, for `vartai doctor`. A proxy's is not given away.
func (a *addresses) tell(v *web.Visit) error {
	answer := "unknown"
	if client := clientAddress(v.Request, a.proxies); !isAmong(a.proxies, client) {
		answer = client.String()
	}
	v.Writer.Header().Set("Content-Type", "text/plain; charset=utf-8")
	v.Writer.Header().Set("Cache-Control", "no-store")
	web.Send(v.Writer, http.StatusOK, []byte(answer+"\n"))
	return nil
}

func isAmong(networks []netip.Prefix, address netip.Addr) bool {
	return slices.ContainsFunc(networks, func(p netip.Prefix) bool { return p.Contains(address) })
}

// clientAddress walks X-Forwarded-For from the right for as long as each hop is a trusted proxy:
// all to the left of that, the client wrote itself.
func clientAddress(r *http.Request, trusted []netip.Prefix) netip.Addr {
	client := parseHop(r.RemoteAddr)
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		next := parseHop(hop)
		if !next.IsValid() || !isAmong(trusted, client) {
			break
		}
		client = next
	}
	return client
}

func parseHop(hop string) netip.Addr {
	hop = strings.TrimSpace(hop)
	if withPort, err := netip.ParseAddrPort(hop); err == nil {
		return withPort.Addr().Unmap()
	}
	addr, _ := netip.ParseAddr(hop)
	return addr.Unmap()
}
