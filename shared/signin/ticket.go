package signin

import (
	"cmp"
	"crypto/subtle"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// State is where a ticket is in its life. Every transition is a method in this file.
//
//	Issued ─Open→ Opened ─Choose→ Away ─Identify→ Identified ─Allow→ Allowed ─Collect→ Collected ─Restore→ Restored
//
// With a session, Resume goes from Opened straight to Identified. There, Act sets the role. Until
// the person has decided, Choose and Disown start over, and Deny ends in Denied. A ticket of
// OpenID Connect has Redeem in the place of Collect, and is never restored.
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
	Restored   State = "restored"
)

// Ref names a ticket in stores, page addresses and audit records. Unlike the ticket's ID it
// is no secret: a service cannot be entered with it.
type Ref string

// RefOf returns the Ref of a ticket ID. A UUID means the same in either letter case.
func RefOf(id string) Ref { return Ref(keys.HashOf(strings.ToLower(id))) }

func same[T ~string](a, b T) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }

// Attempt is one visit to a provider.
type Attempt struct {
	// ID is random, and never leaves the platform.
	ID       string `json:"id"`
	Provider string `json:"provider"`
	// Note is the provider's own, between its steps.
	Note string `json:"note,omitempty"`
}

// BySession stands where a provider's id would, if a session let the person in.
const BySession = "session"

// Entry is who has come in, and as what.
type Entry struct {
	Identity *Identity `json:"identity,omitempty"`
	// Role is nil until the person has chosen one.
	Role *Role `json:"role,omitempty"`
	// Consent is set if the review is to be skipped.
	Consent *Consent `json:"consent,omitempty"`
	// Outranked is true if this sign-in is too weak to give a standing consent, or to replace the one there is.
	Outranked bool `json:"outranked,omitempty"`
}

// MayRemember reports whether the person can give a standing consent.
func (e Entry) MayRemember() bool { return !e.Outranked && !e.Identity.IsRestored() }

// Grounds say on what authority a sign-in rests.
type Grounds struct {
	Assurance Assurance `json:"assurance,omitempty"`
	Basis     Basis     `json:"basis,omitzero"`
	Mandate   string    `json:"mandate,omitempty"`
	// StandingConsent is true if the review was skipped.
	StandingConsent bool `json:"standing_consent,omitempty"`
}

// Ticket is one sign-in to one service, or with no Service to the platform's own pages.
type Ticket struct {
	ID      string    `json:"id"`
	Service string    `json:"service"`
	Request Request   `json:"request"`
	State   State     `json:"state"`
	Expires time.Time `json:"expires"`
	// RestoreUntil is set if the service may later turn the ticket back into a session.
	RestoreUntil time.Time `json:"restore_until,omitzero"`

	Browser keys.Browser `json:"browser,omitempty"`
	Attempt Attempt      `json:"attempt,omitzero"`
	Entry
	Packet *Packet `json:"packet,omitempty"`
	Grant  Grant   `json:"grant,omitzero"`

	// These outlast the personal data, for the audit trail: the platform ids of whoever signed in
	// and of whom they act for, on what grounds, and the names of what the packet holds.
	Person   string  `json:"person,omitempty"`
	Subject  string  `json:"subject,omitempty"`
	Grounds  Grounds `json:"grounds,omitzero"`
	Released []Item  `json:"released,omitempty"`
}

// Issue starts a ticket. The person has until expires to decide.
func Issue(id, service string, request Request, expires time.Time) Ticket {
	return Ticket{ID: id, Service: service, Request: request, State: Issued, Expires: expires}
}

// Ref returns the ticket's public name.
func (t *Ticket) Ref() Ref { return RefOf(t.ID) }

// Open ties the ticket to the first browser that brings it, unless it was issued to one.
func (t *Ticket) Open(b keys.Browser) error {
	if t.State == Issued && b != "" && cmp.Or(t.Browser, b) == b {
		t.State, t.Browser = Opened, b
	}
	return t.HeldBy(b)
}

// HeldBy checks that b is the browser that opened the ticket.
func (t *Ticket) HeldBy(b keys.Browser) error {
	if b == "" || !same(t.Browser, b) {
		return ErrOtherBrowser
	}
	return nil
}

// Choose sends the person to a provider, and forgets any earlier one.
func (t *Ticket) Choose(b keys.Browser, attempt Attempt) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	t.forget(Away, attempt)
	return nil
}

// Disown starts over, because whoever is at the browser is not the person identified.
func (t *Ticket) Disown(b keys.Browser) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	t.forget(Opened, Attempt{})
	return nil
}

func (t *Ticket) forget(state State, attempt Attempt) {
	t.State, t.Attempt, t.Entry, t.Person, t.Subject, t.Grounds = state, attempt, Entry{}, "", "", Grounds{}
}

// Awaits checks that b is waiting for that provider's answer.
func (t *Ticket) Awaits(b keys.Browser, provider string) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	if t.State != Away || t.Attempt.Provider != provider {
		return ErrProviderNotChosen
	}
	return nil
}

// Note keeps a provider's note with the current attempt.
func (t *Ticket) Note(attempt Attempt, note string) error {
	if t.State != Away || t.Attempt.ID != attempt.ID {
		return ErrProviderNotChosen
	}
	t.Attempt.Note = note
	return nil
}

// Identify records the outcome of the current attempt.
func (t *Ticket) Identify(b keys.Browser, attempt Attempt, entry Entry) error {
	if err := t.Awaits(b, attempt.Provider); err != nil {
		return err
	}
	if err := t.Note(attempt, ""); err != nil {
		return err
	}
	t.enter(entry)
	return nil
}

// Resume lets in the person of the browser's session. attempt stands for that.
func (t *Ticket) Resume(b keys.Browser, attempt Attempt, entry Entry) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	if t.State == Opened {
		t.Attempt = attempt
		t.enter(entry)
	}
	return nil
}

// Act changes the role of the person who is identified.
func (t *Ticket) Act(b keys.Browser, entry Entry) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	if t.State != Identified || t.Person != entry.Identity.Person[PlatformID] {
		return ErrTicketNotReady
	}
	t.enter(entry)
	return nil
}

func (t *Ticket) enter(entry Entry) {
	t.State, t.Entry, t.Person = Identified, entry, entry.Identity.Person[PlatformID]
	t.Grounds = Grounds{Assurance: entry.Identity.Assurance, StandingConsent: entry.Consent != nil}
	if t.Subject = t.Person; entry.Role != nil {
		t.Grounds.Basis, t.Grounds.Mandate = entry.Role.Basis(), entry.Role.Mandate
		t.Subject = cmp.Or(entry.Role.Subject[PlatformID], t.Person)
	}
}

// Allow fixes the packet. The service has until expires to collect it, while the person's session lasts.
func (t *Ticket) Allow(b keys.Browser, packet Packet, session SessionID, expires time.Time) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	if t.State != Identified || t.Role == nil || session == "" {
		return ErrTicketNotReady
	}
	t.Grant = Grant{Session: session, SignedIn: t.Identity.At, Role: t.Role.Kind}
	t.State, t.Packet, t.Released, t.Expires = Allowed, &packet, packet.Items(), expires
	if t.RestoreUntil.IsZero() {
		t.Entry = Entry{}
	}
	return nil
}

// Deny ends the sign-in with nothing to collect.
func (t *Ticket) Deny(b keys.Browser) error {
	if err := t.undecided(b); err != nil {
		return err
	}
	t.State, t.Entry = Denied, Entry{}
	return nil
}

// Collect spends the ticket. Another service learns nothing, not even that it exists.
func (t *Ticket) Collect(service string, withSource bool) (Packet, error) {
	switch {
	case t.Service != service || t.Request.OpenID != nil: // a code must not get around PKCE
		return Packet{}, ErrTicketUnknown
	case t.State == Denied:
		return Packet{}, ErrTicketDenied
	case t.State == Collected || t.State == Restored:
		return Packet{}, ErrTicketSpent
	case t.State != Allowed:
		return Packet{}, ErrTicketNotReady
	}
	packet := *t.Packet
	if !withSource {
		packet.Source = nil
	}
	t.State, t.Packet, t.Released = Collected, nil, packet.Items()
	if !t.RestoreUntil.IsZero() {
		t.Expires = t.RestoreUntil
	}
	return packet, nil
}

// Redeemable checks that a client can exchange the ticket, as a code, for tokens.
func (t *Ticket) Redeemable(r Redemption) error {
	switch {
	case t.Service != r.Service || t.Request.OpenID == nil || t.State != Allowed && t.State != Collected:
		return ErrTicketUnknown
	case t.State == Collected:
		return ErrTicketSpent
	case r.RedirectURI != t.Request.PostbackURL:
		return fault.InvalidGrant.Saying("redirect_uri is not that of the authorization request")
	case !same(r.Challenge, t.Request.OpenID.Challenge):
		return fault.InvalidGrant.Saying("code_verifier does not fit code_challenge")
	}
	return nil
}

// Redeem spends the ticket. It keeps its packet for the access token, until expires.
func (t *Ticket) Redeem(r Redemption, token string, expires time.Time) error {
	if err := t.Redeemable(r); err != nil {
		return err
	}
	t.State, t.Grant.Token, t.Expires = Collected, keys.HashOf(token), expires
	return nil
}

// Grants reports whether an access token is good for the ticket's packet.
func (t *Ticket) Grants(token string) bool {
	return t.Grant.Token != "" && same(t.Grant.Token, keys.HashOf(token))
}

// Revoke ends the access token of a ticket that has been redeemed.
func (t *Ticket) Revoke() {
	if t.Grant.Token != "" {
		t.Grant.Token, t.Packet = "", nil
	}
}

// Restorable checks that the service can turn the ticket back into a session.
func (t *Ticket) Restorable(service string) error {
	switch {
	case t.Service != service || t.RestoreUntil.IsZero():
		return ErrTicketUnknown
	case t.State == Restored:
		return ErrTicketSpent
	case t.State != Collected:
		return ErrTicketNotReady
	}
	return nil
}

// Restore spends the ticket a last time, if the service's packet is about the person it was
// issued for. The identity that it returns is held to the original role.
func (t *Ticket) Restore(service string, packet Packet) (Identity, error) {
	if err := t.Restorable(service); err != nil {
		return Identity{}, err
	}
	if !packet.Names(*t.Identity, *t.Role) {
		return Identity{}, ErrRestoreRefused.Saying("the packet has no id, or is about someone else than the ticket")
	}
	who := *t.Identity
	who.OnlyRole, who.RestoredBy, who.Pushed = t.Role.Key(), service, true
	t.State, t.Entry, t.Released = Restored, Entry{}, nil
	return who, nil
}

func (t *Ticket) undecided(b keys.Browser) error {
	if err := t.HeldBy(b); err != nil {
		return err
	}
	switch t.State {
	case Issued:
		return ErrTicketNotReady
	case Denied:
		return ErrTicketDenied
	case Allowed, Collected, Restored:
		return ErrTicketSpent
	default:
		return nil
	}
}
