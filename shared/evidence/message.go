package evidence

import (
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

// File is something in the file store.
type File struct {
	Key  string `json:"key"`
	Size int64  `json:"size"`
	// SHA256 outlasts the file, and shows what was sent.
	SHA256 string `json:"sha256"`
}

// Part is a stored payload.
type Part struct {
	ID        string `json:"id"`
	MediaType string `json:"media_type"`
	File
}

// MessageState is where a message is in its life. Every transition is a method in this file.
//
//	Received ─Settle→ Handled, Flawed, Duplicate, Unreadable, Unexpected or Foreign
//	Queued ─Submitted→ Underway ─Arrived→ Delivered
//
// Lost leads from Underway back to Queued, Fail from either to Undelivered, and Withdraw from Queued to Withdrawn.
type MessageState string

// The states.
const (
	Received MessageState = "received"
	Handled  MessageState = "handled"
	// Flawed is Handled, for one that breaks a rule.
	Flawed MessageState = "flawed"
	// Foreign is another application's. Only its id is kept, so that it is not fetched again.
	Foreign     MessageState = "foreign"
	Duplicate   MessageState = "duplicate"
	Unreadable  MessageState = "unreadable"
	Unexpected  MessageState = "unexpected"
	Queued      MessageState = "queued"
	Underway    MessageState = "underway"
	Delivered   MessageState = "delivered"
	Undelivered MessageState = "undelivered"
	Withdrawn   MessageState = "withdrawn"
)

// Message is one that came, or is to go.
type Message struct {
	ebms.Header
	Incoming bool         `json:"incoming,omitempty"`
	Parts    []Part       `json:"parts"`
	Exchange string       `json:"exchange_id,omitempty"`
	State    MessageState `json:"state"`
	// Problem says why it is flagged, or why the last try failed.
	Problem string    `json:"problem,omitempty"`
	Stored  time.Time `json:"stored"`
	// Stale, if set, is when it is no longer worth submitting.
	Stale time.Time `json:"stale,omitzero"`
	// Due is when it next needs attention, or zero.
	Due   time.Time `json:"due,omitzero"`
	Tries int       `json:"tries,omitempty"`
	// Unsent is true of an Undelivered one that our own gateway never took.
	Unsent bool `json:"unsent,omitempty"`
}

// Body returns the part with the EDM message.
func (m *Message) Body() (Part, bool) {
	i := slices.IndexFunc(m.Parts, func(p Part) bool { return p.MediaType == ebms.BodyType })
	if i < 0 {
		return Part{}, false
	}
	return m.Parts[i], true
}

// Attachments returns the keys of all its files but the body's.
func (m *Message) Attachments() (keys []string) {
	for _, p := range m.Parts {
		if p.MediaType != ebms.BodyType {
			keys = append(keys, p.Key)
		}
	}
	return keys
}

// Size is that of all its parts.
func (m *Message) Size() (size int64) {
	for _, p := range m.Parts {
		size += p.Size
	}
	return size
}

// IsFlagged reports whether an operator should look at it.
func (m *Message) IsFlagged() bool {
	return m.State == Flawed || m.State == Unreadable || m.State == Unexpected || m.State == Undelivered
}

// Settle records what became of a message that came.
func (m *Message) Settle(state MessageState, problem string) {
	if m.State == Received {
		m.end(state, problem)
	}
}

func (m *Message) end(state MessageState, problem string) {
	m.State, m.Problem, m.Due = state, Clip(problem), time.Time{}
}

func (m *Message) isOpen() bool { return m.State == Queued || m.State == Underway }

// Claim takes a message that is due to be sent or followed, until a time.
func (m *Message) Claim(now, until time.Time) bool {
	if m.State == Queued && !m.Stale.IsZero() && now.After(m.Stale) && !now.Before(m.Due) {
		m.Fail("it could not be submitted while anyone waited for it. " + m.Problem)
	}
	if !m.isOpen() || now.Before(m.Due) {
		return false
	}
	m.Due = until
	return true
}

// Hurry makes a message that is under way due, because the gateway has news of it.
func (m *Message) Hurry(now time.Time) {
	if m.State == Underway {
		m.Due = now
	}
}

// Submitted records that the gateway has the message, which only means that it will try.
func (m *Message) Submitted() {
	if m.State == Queued {
		m.State, m.Problem, m.Tries = Underway, "", 0
	}
}

// Arrived records the other gateway's receipt.
func (m *Message) Arrived() {
	if m.isOpen() {
		m.end(Delivered, "")
	}
}

// Lost records that the gateway no longer knows the message, which must then be submitted again.
func (m *Message) Lost() {
	if m.State == Underway {
		m.State = Queued
	}
}

// Withdraw stops a message that the gateway has not taken.
func (m *Message) Withdraw() {
	if m.State == Queued {
		m.end(Withdrawn, m.Problem)
	}
}

// Fail gives the message up.
func (m *Message) Fail(problem string) {
	if m.isOpen() {
		m.Unsent = m.State == Queued
		m.end(Undelivered, problem)
	}
}

const (
	firstPause   = 2 * time.Second
	longestPause = time.Minute
)

// Postpone sets the next try, each later than the last, and gives up once patience has run out.
func (m *Message) Postpone(problem string, now time.Time, patience time.Duration) {
	switch {
	case !m.isOpen():
	case now.Sub(m.Stored) >= patience:
		m.Fail("no receipt came in " + patience.String() + ". " + problem)
	default:
		m.Problem, m.Due = Clip(problem), now.Add(min(firstPause<<min(m.Tries, 10), longestPause))
		m.Tries++
	}
}

const maxProblem = 2000

// Clip shortens an outsider's text to what is worth storing.
func Clip(text string) string {
	if letters := []rune(text); len(letters) > maxProblem {
		return string(letters[:maxProblem]) + "…"
	}
	return text
}
