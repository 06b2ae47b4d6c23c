package identity

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/fault"
)

// State is where a ticket is in its life. Every transition is a method in this file.
//
//	Issued ─Open→ Opened ─Choose→ Away ─Identify→ Identified ─Allow→ Allowed ─Collect→ Collected
//
// Until the person has decided, Choose starts over with another provider and Deny ends in Denied.
type State string

// The states.
const (
	Issued     State = "issued"
	Opened     State = "opened"
	Away       State = "away"
	Identified State = "identified"
	Allowed    State = "allowed"
	Denied     State = "denied"
	Collected  State = "collected"
)

// Ref names a ticket in stores, page addresses and audit records. Unlike the ticket's ID it
// is no secret: a service cannot be entered with it.
type Ref string

// RefOf returns the Ref of a ticket ID. A UUID means the same in either letter case.
func RefOf(id string) Ref {
	sum := sha256.Sum256([]byte(strings.ToLower(id)))
	return Ref(hex.EncodeToString(sum[:16]))
}

// Browser is the hash of a browser's cookie.
type Browser string

// Attempt is one visit to a provider.
type Attempt struct {
	// ID is random, and known only to us and to the browser that made the attempt.
	ID       string `json:"id"`
	Provider string `json:"provider"`
	// Note is the provider's own, between its steps.
	Note string `json:"note,omitempty"`
}

// Ticket is one sign-in to one service.
type Ticket struct {
	ID      string    `json:"id"`
	Service string    `json:"service"`
	Request Request   `json:"request"`
	State   State     `json:"state"`
	Expires time.Time `json:"expires"`

	Browser Browser `json:"browser,omitempty"`
	Attempt Attempt `json:"attempt,omitzero"`
	// Person is the platform id of whoever signed in.
	Person   string    `json:"person,omitempty"`
	Identity *Identity `json:"identity,omitempty"`
	Packet   *Packet   `json:"packet,omitempty"`
	// Released names what the packet holds, and outlasts it for the audit trail.
	Released []Item `json:"released,omitempty"`
}

// Issue starts a ticket. The person has until expires to decide.
func Issue(id, service string, request Request, expires time.Time) Ticket {
	return Ticket{ID: id, Service: service, Request: request, State: Issued, Expires: expires}
}

// Ref returns the ticket's public name.
func (t *Ticket) Ref() Ref { return RefOf(t.ID) }

// Open ties the ticket to the first browser that brings it.
func (t *Ticket) Open(b Browser) error {
	if t.State == Issued && b != "" {
		t.State, t.Browser = Opened, b
	}
	return t.HeldBy(b)
}

// HeldBy checks that b is the browser that opened the ticket.
func (t *Ticket) HeldBy(b Browser) error {
	if b == "" || subtle.ConstantTimeCompare([]byte(t.Browser), []byte(b)) != 1 {
		return fault.OtherBrowser
	}
	return nil
}

// Choose sends the person to a provider, and forgets any earlier one.
func (t *Ticket) Choose(b Browser, attempt Attempt) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	t.State, t.Attempt, t.Person, t.Identity = Away, attempt, "", nil
	return nil
}

// Awaits checks that b is waiting for that provider's answer.
func (t *Ticket) Awaits(b Browser, provider string) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	if t.State != Away || t.Attempt.Provider != provider {
		return fault.ProviderNotChosen
	}
	return nil
}

// Note keeps a provider's note with the current attempt.
func (t *Ticket) Note(attempt Attempt, note string) error {
	if t.State != Away || t.Attempt.ID != attempt.ID {
		return fault.ProviderNotChosen
	}
	t.Attempt.Note = note
	return nil
}

// Identify records the outcome of the current attempt.
func (t *Ticket) Identify(b Browser, attempt Attempt, who Identity) error {
	if err := t.Awaits(b, attempt.Provider); err != nil {
		return err
	}
	if t.Attempt.ID != attempt.ID {
		return fault.ProviderNotChosen
	}
	t.State, t.Person, t.Identity = Identified, who.Person[PlatformID], &who
	return nil
}

// Allow fixes the packet and drops all else that is known of the person. The service has
// until expires to collect it.
func (t *Ticket) Allow(b Browser, packet Packet, expires time.Time) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	if t.State != Identified {
		return fault.TicketNotReady
	}
	t.State, t.Identity, t.Packet, t.Released, t.Expires = Allowed, nil, &packet, packet.Items(), expires
	return nil
}

// Deny ends the sign-in with nothing to collect.
func (t *Ticket) Deny(b Browser) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	t.State, t.Identity = Denied, nil
	return nil
}

// Collect spends the ticket. Another service learns nothing, not even that it exists.
func (t *Ticket) Collect(service string, withSource bool) (Packet, error) {
	switch {
	case t.Service != service:
		return Packet{}, fault.TicketUnknown
	case t.State == Denied:
		return Packet{}, fault.TicketDenied
	case t.State == Collected:
		return Packet{}, fault.TicketSpent
	case t.State != Allowed:
		return Packet{}, fault.TicketNotReady
	}
	packet := *t.Packet
	if !withSource {
		packet.Source = nil
	}
	t.State, t.Packet, t.Released = Collected, nil, packet.Items()
	return packet, nil
}

func (t *Ticket) undecided(b Browser) error {
	if err := t.HeldBy(b); err != nil {
		return err
	}
	switch t.State {
	case Denied:
		return fault.TicketDenied
	case Allowed, Collected:
		return fault.TicketSpent
	default:
		return nil
	}
}
