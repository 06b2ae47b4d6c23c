package session

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// What someone can make us store at no cost to themselves. It is bounded by address, or once they have signed in, by person.

// ticketBytes is how much one address may add to Redis in a minute: a kibibyte for each request
// that it is allowed. A usual ticket counts as two, and its sign-in takes four requests or more.
// The least is room for the largest ticket.
func ticketBytes(limits config.Limits) int { return max(limits.BrowserRate, 128) << 10 }

// Begin stores a ticket that no service has signed for, and sends the browser to its first step.
func (s *Sessions) Begin(v *web.Visit, ticket signin.Ticket) error {
	afford := func(bytes int) error { return s.stored.Take(v.Context(), v.Network(), bytes) }
	if _, err := s.Tickets.CreateIf(v.Context(), ticket, afford); err != nil {
		return err
	}
	return v.Redirect(topology.Fill(topology.FlowPath, ticket.Ref()))
}

// Failed audits a sign-in that was refused, and returns the refusal. An outage is no refusal. One
// address gets a record for a tenth of its requests a minute in each hour; the rest are only logged
// and counted. Those about a known person are counted apart, so that junk cannot hide them.
func (s *Sessions) Failed(v *web.Visit, record audit.Record, refusal error) error {
	if refusal == nil || fault.From(refusal).Status >= http.StatusInternalServerError {
		return refusal
	}
	record.Action, record.Actor, record.Details.Error = events.SignInFailed, cmp.Or(record.Actor, audit.Anonymous), fault.From(refusal).Code
	n, err := s.redis.Count(v.Context(), "failed sign-ins "+v.Network()+" "+record.Subject, 1, time.Hour)
	if err == nil && n <= max(s.config.Limits.BrowserRate/10, 1) {
		err = s.Audit(v.Context(), record)
	}
	return cmp.Or(err, refusal)
}

// Afford counts an act that costs someone who is signed in only a request, and leaves an audit record.
// One person has half as many of a kind in an hour as an address has requests in a minute. Each level
// counts apart, and so do restored sessions, so that a weak sign-in cannot use up what a strong one needs.
func (s *Sessions) Afford(ctx context.Context, who signin.Identity, kind string) error {
	name := fmt.Sprintf("%s %s %s %t", kind, who.Person[signin.PlatformID], who.Assurance, who.IsRestored())
	most := max(s.config.Limits.BrowserRate/2, 1)
	return ratelimit.Spend(ctx, s.redis, ratelimit.Quota{Name: name, Most: most, Within: time.Hour, Of: "person"})
}
