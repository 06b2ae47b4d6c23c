// Package accesspoint simulates an eDelivery network of Domibus gateways, each with the WS plugin.
//
// A message reaches the other gateway before its submission is answered, so nobody has to wait
// for it. Only pushes are asynchronous.
package accesspoint

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

const (
	maxLog      = 5000
	maxLogBytes = 64 << 20
	attempts    = 3
	maxPayloads = 28
)

// Condition is how a party takes what is sent to it.
type Condition int

// The conditions.
const (
	// Reachable delivers.
	Reachable Condition = iota
	// Down keeps messages in WAITING_FOR_RETRY until the condition changes.
	Down
	// Unreachable ends in SEND_FAILURE, as when the party does not know the sender.
	Unreachable
)

// Entry is a message that a gateway accepted.
type Entry struct {
	ebms.Message
	// Submissions counts the refused repeats too.
	Submissions int
}

// Network routes messages among its gateways.
type Network struct {
	now  func() time.Time
	ctx  context.Context //nolint:containedctx // pushes outlive the requests that cause them
	stop context.CancelFunc

	mu       sync.Mutex // also guards every gateway's state
	gateways map[ebms.Party]*Gateway
	log      []*Entry
	logBytes int64
	pushes   int
	idle     *sync.Cond
}

// New returns a network without gateways.
func New(now func() time.Time) *Network {
	n := &Network{now: now, gateways: map[ebms.Party]*Gateway{}}
	n.ctx, n.stop = context.WithCancel(context.Background())
	n.idle = sync.NewCond(&n.mu)
	return n
}

// Gateway adds an access point.
func (n *Network) Gateway(opts Options) *Gateway {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.gateways[opts.Party] = &Gateway{network: n, opts: opts, maxPayloads: maxPayloads}
	return n.gateways[opts.Party]
}

// Set changes the condition of a party that has a gateway, and retries what waits for it.
func (n *Network) Set(party ebms.Party, c Condition) {
	n.mu.Lock()
	defer n.mu.Unlock()
	to := n.gateways[party]
	waiting := to.waiting
	to.condition, to.waiting = c, nil
	for _, t := range waiting {
		n.attempt(t, to)
	}
}

// Log returns the latest messages, oldest first. Their data must not be changed.
func (n *Network) Log() []Entry {
	n.mu.Lock()
	defer n.mu.Unlock()
	entries := make([]Entry, len(n.log))
	for i, e := range n.log {
		entries[i] = *e
	}
	return entries
}

// Wait returns when no push is in flight, counting those that pushes cause.
func (n *Network) Wait() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for n.pushes > 0 {
		n.idle.Wait()
	}
}

// Close cancels the pushes in flight, and makes no more.
func (n *Network) Close() {
	n.stop()
	n.Wait()
}

// transfer is a message on its way.
type transfer struct {
	message  ebms.Message
	from     *Gateway
	progress *progress
}

// progress is what a sender remembers of a message.
type progress struct {
	status string
	errors []sendError // newest first
}

type sendError struct {
	Code, Detail, ID, Role string
	At                     time.Time
}

// accept refuses with Domibus's own codes.
func (n *Network) accept(from *Gateway, m ebms.Message) *domibus.Fault {
	to, known := n.gateways[m.To]
	switch {
	case from.sent.get(m.MessageID) != nil:
		n.countRepeat(from, m.MessageID)
		return refusal("EBMS:0004", "Could not persist message [%s]. This could be because the message id is not unique", m.MessageID)
	case len(m.Parts) > from.maxPayloads:
		return refusal("EBMS:0003", "Maximum number of attachments Domibus can accept in a message is %d", from.maxPayloads)
	case from.pmodeOf1 && m.Exchange != "":
		return refusal("EBMS:0010", "Property profiling for this exchange does not include a property named [ExchangeId]")
	case m.From != from.opts.Party:
		return refusal("EBMS:0003", "ValueInconsistent detail: %s", unknownParty("Sender", m.From))
	case !known:
		return refusal("EBMS:0003", "ValueInconsistent detail: %s", unknownParty("Receiver", m.To))
	}
	t := transfer{m, from, &progress{}}
	from.sent.put(m.MessageID, t.progress)
	n.record(m)
	n.attempt(t, to)
	return nil
}

func unknownParty(side string, p ebms.Party) string {
	return fmt.Sprintf("%s party could not be found for the value PartyId[value=%s,type=%s]", side, p.ID, p.Type)
}

func (n *Network) attempt(t transfer, to *Gateway) {
	id := t.message.MessageID
	dispatch := sendError{"EBMS_0005", "Error dispatching message to " + to.opts.Party.ID, id, sending, n.now()}
	switch to.condition {
	case Reachable:
		to.receive(id, &arrival{message: t.message})
		t.progress.status = "ACKNOWLEDGED"
		t.from.push(notice{Operation: "sendSuccess", ID: id})
	case Down:
		to.waiting = append(to.waiting, t)
		t.progress.status, t.progress.errors = "WAITING_FOR_RETRY", []sendError{dispatch}
		t.from.push(notice{"messageStatusChange", id, t.progress.status})
	case Unreachable:
		pair := []sendError{dispatch, {"EBMS_0003", unknownParty("Sender", t.message.From), id, receiving, n.now()}}
		t.progress.status, t.progress.errors = "SEND_FAILURE", slices.Repeat(pair, attempts)
		t.from.push(notice{Operation: "sendFailure", ID: id})
	}
}

func (n *Network) record(m ebms.Message) {
	n.log, n.logBytes = append(n.log, &Entry{m, 1}), n.logBytes+m.Size()
	for len(n.log) > maxLog || (n.logBytes > maxLogBytes && len(n.log) > 1) {
		n.logBytes -= n.log[0].Size()
		n.log = slices.Delete(n.log, 0, 1)
	}
}

func (n *Network) countRepeat(from *Gateway, id string) {
	for _, e := range n.log {
		if e.MessageID == id && e.From == from.opts.Party {
			e.Submissions++
		}
	}
}
