package payment

import (
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	firstRetry = 10 * time.Second
	lastRetry  = time.Hour
)

// Delivery is the state of telling the service from our server. Only the newest result is ever
// sent, and by one sender at a time, so that an older one cannot follow it.
type Delivery struct {
	// Revision counts the results there have been, and Since is when the newest came.
	Revision int       `json:"revision"`
	Since    time.Time `json:"since"`
	Tries    int       `json:"tries,omitempty"`
	// Due is the time of the next try. It is zero when there will be none.
	Due          time.Time `json:"due,omitzero"`
	Acknowledged bool      `json:"acknowledged,omitempty"`
	// Claimed is when the sender that is at work, or died at it, can no longer be sending.
	Claimed time.Time `json:"claimed,omitzero"`
}

func (d *Delivery) restart(now time.Time) {
	*d = Delivery{Revision: d.Revision + 1, Since: now, Due: now, Claimed: d.Claimed}
}

// Wake returns when the payment next needs work that nobody asks for, or the zero time.
func (p *Payment) Wake() time.Time {
	switch d := p.Delivery; {
	case p.IsOpen():
		return p.Expires
	case !d.Due.IsZero() && d.Claimed.After(d.Due):
		return d.Claimed
	default:
		return d.Due
	}
}

// Claim reserves the next try, if one is due, until the given time.
func (p *Payment) Claim(now, until time.Time) bool {
	if p.IsOpen() || p.Delivery.Due.IsZero() || now.Before(p.Wake()) {
		return false
	}
	p.Delivery.Claimed = until
	return true
}

// Tried records the end of the try that claimed the delivery as it then was. failure is empty if
// the service acknowledged. After patience has passed, a failure is left to an operator.
func (p *Payment) Tried(claim Delivery, failure string, now time.Time, patience time.Duration) {
	d := &p.Delivery
	if d.Claimed.Equal(claim.Claimed) {
		d.Claimed = time.Time{}
	}
	switch {
	case d.Revision != claim.Revision || d.Due.IsZero():
		p.note(now, "service told an earlier result", failure)
	case failure == "":
		d.Due, d.Acknowledged = time.Time{}, true
		p.Flags = slices.DeleteFunc(slices.Clone(p.Flags), func(f Flag) bool { return f == Undelivered })
		p.note(now, "service acknowledged", "")
	case now.Sub(d.Since) >= patience:
		d.Due = time.Time{}
		p.flag(Undelivered)
		p.note(now, "gave up telling the service", failure)
	default:
		d.Due = now.Add(min(firstRetry<<min(d.Tries, 20), lastRetry))
		d.Tries++
		p.note(now, "service did not acknowledge", failure)
	}
}

// Resend has the service told the present result again.
func (p *Payment) Resend(now time.Time) error {
	if p.IsOpen() {
		return fault.BadRequest.Saying("the payment is " + string(p.State) + ", so there is no result to send yet")
	}
	p.Delivery.restart(now)
	p.note(now, "resent by an operator", "")
	return nil
}

// Telling says whether the service knows the result. It is empty while there is none.
type Telling string

// How telling stands.
const (
	BeingTold Telling = "being told"
	Told      Telling = "told"
	NotTold   Telling = "not told"
)

// Telling sums the delivery up for an operator.
func (p *Payment) Telling() Telling {
	switch {
	case p.IsOpen():
		return ""
	case p.Delivery.Acknowledged:
		return Told
	case p.Delivery.Due.IsZero():
		return NotTold
	}
	return BeingTold
}
