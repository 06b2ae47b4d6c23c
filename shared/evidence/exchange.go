// Package evidence holds the rules by which documents are exchanged with other member states:
// who is who, what may be handed over, and the state machines of an exchange and of a message.
package evidence

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// Side is our part in an exchange.
type Side string

// The sides.
const (
	Providing  Side = "providing"
	Requesting Side = "requesting"
)

// Terms are the settings under which an exchange began. It keeps them, whatever changes later.
type Terms struct {
	Operator    edm.Agent  `json:"operator"`
	AccessPoint ebms.Party `json:"access_point,omitzero"`
	// LinkBase and a secret make the address of the person's pages.
	LinkBase string `json:"link_base"`
	// The three timers: for the first answer, to follow the link, and to decide.
	Answer  time.Duration `json:"answer"`
	Link    time.Duration `json:"link"`
	Preview time.Duration `json:"preview"`
	// Size is the most that one answer's documents may weigh, and Documents how many they may be, if that is known.
	Size      int64 `json:"size,omitempty"`
	Documents int   `json:"documents,omitempty"`
	// How long a retrieval waits for the person, its documents for the portal, and any file at all.
	Idle   time.Duration `json:"idle,omitempty"`
	Pickup time.Duration `json:"pickup,omitempty"`
	Files  time.Duration `json:"files,omitempty"`
}

// Core is what every exchange has.
type Core struct {
	ID      string    `json:"id"`
	Created time.Time `json:"created"`
	Ended   time.Time `json:"ended,omitzero"`
	// Person is the platform id of whom it is about, once that is known.
	Person     string `json:"person,omitempty"`
	Work       Work   `json:"work,omitzero"`
	Anonymised bool   `json:"anonymised,omitempty"`

	Effects `json:"-"`
}

// Common lets a store reach the Core of any exchange.
func (c *Core) Common() *Core { return c }

// Effects are what must happen together with a change, or not at all.
type Effects struct {
	History []Entry
	Audit   []audit.Record
	Send    []Outgoing
	// Withdraw are the ids of messages that must not go, unless they have gone.
	Withdraw []string
	// Discard are files that nothing needs any more.
	Discard []string
}

// Entry is a line of an exchange's history. It holds no personal data.
type Entry struct {
	Time         time.Time
	What, Detail string
}

// Outgoing is a message to send, with its documents.
type Outgoing struct {
	Header    ebms.Header
	Body      edm.Message
	Documents []Part
	// Stale, if set, is when nobody waits for it any more.
	Stale time.Time
}

// Summary is what an exchange is found and listed by.
type Summary struct {
	Side Side
	// Key is the Hash of the secret in its pages' address.
	Key                                                        string
	Header                                                     ebms.Header
	State, Country, Procedure, EvidenceType, Requester, Issuer string
	// Portal and Simplified describe a retrieval.
	Portal     string
	Simplified bool
	// Wake is when something is next due, or zero.
	Wake time.Time
}

// Hash is the form in which a link's secret is stored.
func Hash(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// DiscardAll gives up files that were made in vain.
func (c *Core) DiscardAll(files map[string]File) {
	for _, file := range files {
		c.Discard = append(c.Discard, file.Key)
	}
}

// Note adds a line to the history.
func (c *Core) Note(now time.Time, what, detail string) {
	c.History = append(c.History, Entry{now, what, detail})
}

// Derive returns the same UUID for the same name, so that a change which is made twice gives
// its messages the same ids.
func (c *Core) Derive(name string) string {
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte(c.ID+"/"+name)).String()
}

// IDDomain ends every message id that we make.
const IDDomain = "@vartai"

// Work is a task that a function must do for an exchange.
type Work struct {
	// Task is the event that asks for it, or empty if there is none.
	Task events.Type `json:"task,omitempty"`
	// Step tells a task from earlier ones, whose late results are then ignored.
	Step     int       `json:"step,omitempty"`
	Due      time.Time `json:"due,omitzero"`
	Failures int       `json:"failures,omitempty"`
}

const (
	maxFailures = 3
	retryAfter  = 5 * time.Second
)

// Begin asks for a task.
func (w *Work) Begin(task events.Type, now time.Time) {
	*w = Work{Task: task, Step: w.Step + 1, Due: now}
}

// Stop ends the task, if there is one.
func (w *Work) Stop() { *w = Work{Step: w.Step} }

// IsDue reports whether a task waits for someone to take it.
func (w *Work) IsDue(now time.Time) bool { return w.Task != "" && !now.Before(w.Due) }

// Claim takes the task until a time, after which anyone may take it again.
func (w *Work) Claim(task events.Type, now, until time.Time) bool {
	if w.Task != task || !w.IsDue(now) {
		return false
	}
	w.Due = until
	return true
}

// Is reports whether a claim was of the task that is still to be done.
func (w *Work) Is(claim Work) bool { return w.Task != "" && w.Step == claim.Step }

// Retry counts a failure, and reports whether the task will be tried again.
func (w *Work) Retry(now time.Time) bool {
	w.Failures++
	w.Due = now.Add(retryAfter)
	return w.Failures < maxFailures
}

// Wake returns the earlier of the task's time and a deadline.
func (w *Work) Wake(deadline time.Time) time.Time {
	if w.Task != "" && w.Due.Before(deadline) {
		return w.Due
	}
	return deadline
}

// Record starts an audit record. The exchange's id and subject are added when it is stored.
func (s Summary) Record(action events.Type, actor audit.Actor) audit.Record {
	return audit.Record{Action: action, Actor: actor, Details: audit.Details{
		Country: s.Country, Procedure: s.Procedure, EvidenceType: s.EvidenceType, Requester: s.Requester, Issuer: s.Issuer, Portal: s.Portal,
	}}
}

const (
	// Each look is written down, and needs no more than a link.
	maxLooks = 200
)

// CountLook counts one, or refuses it.
func CountLook(looks *int) error {
	if *looks >= maxLooks {
		return fault.TooManyAttempts.Saying(fmt.Sprintf("the limit is %d views for one request", maxLooks))
	}
	*looks++
	return nil
}
