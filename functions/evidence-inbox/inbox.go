// Package evidenceinbox takes messages from Domibus. It stores each, and only then marks it as
// downloaded, which may destroy the gateway's copy. A push only makes it look sooner than a poll.
package evidenceinbox

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"math/rand/v2"
	"net/http"
	"strings"

	"golang.org/x/sync/singleflight"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// parallelTakes is low because a message's size is not known until it is in memory.
const parallelTakes = 2

// leftAtGateway starts the problem of an unreadable message that is too long to keep whole. It is
// not marked as downloaded, so that the only whole copy survives.
const leftAtGateway = "only its start is kept here, and the gateway has the rest: "

// New returns the function.
func New() *host.Function { return host.New(topology.EvidenceInbox, assemble) }

type function struct {
	*exchange.Manager
	gateway      domibus.Client
	readBody     func(*http.Request) ([]byte, error)
	pushPassword string
	// taking holds a place for each message in memory, whichever request took it.
	taking chan struct{}
	// once keeps a push and a poll from each holding the same message.
	once singleflight.Group
}

func assemble(app *host.App) {
	f := &function{Manager: exchange.New(app), readBody: app.ReadBody, taking: make(chan struct{}, parallelTakes)}
	f.gateway = f.Gateway(app)
	var err error
	f.pushPassword, err = f.Evidence.Domibus.PushPassword.Secret()
	app.Check(err)

	app.PostFromAnySite(topology.DomibusPushPath, f.takePush)
	app.OnTick(topology.Poll, f.poll)
}

func (f *function) takePush(v *web.Visit) error {
	if !f.isGateway(v.Request) {
		v.Writer.Header().Set("WWW-Authenticate", `Basic realm="vartai"`)
		return fault.Unauthorised
	}
	body, err := f.readBody(v.Request)
	if err != nil {
		return err
	}
	push, err := domibus.ReadPush(body)
	if err != nil {
		return fault.InvalidXML.Saying(err.Error())
	}
	switch push.Kind {
	case domibus.Received:
		// Not sweep.Each, which may leave some: our answer lets the gateway destroy them.
		for _, id := range push.MessageIDs {
			err = errors.Join(err, f.take(v.Context(), id))
		}
	case domibus.Sent:
		err = sweep.Each(v.Context(), push.MessageIDs, 1, f.hurry)
	default:
	}
	if err != nil {
		return err
	}
	v.Writer.Header().Set("Content-Type", domibus.ContentType)
	web.Send(v.Writer, http.StatusOK, []byte(domibus.PushReply))
	return nil
}

func (f *function) isGateway(r *http.Request) bool {
	user, password, _ := r.BasicAuth()
	given, want := sha256.Sum256([]byte(user+":"+password)), sha256.Sum256([]byte(f.Evidence.Domibus.PushUsername+":"+f.pushPassword))
	return f.pushPassword != "" && subtle.ConstantTimeCompare(given[:], want[:]) == 1
}

func (f *function) poll(ctx context.Context) error {
	ids, err := f.gateway.Pending(ctx)
	if err != nil {
		return fault.Unavailable.Because(err)
	}
	// Otherwise a message that always hangs would always be first.
	rand.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] }) //nolint:gosec // any order will do
	return sweep.Each(ctx, ids, parallelTakes, f.take)
}

func (f *function) take(ctx context.Context, id string) error {
	var m evidencestore.Message
	_, err, _ := f.once.Do(id, func() (any, error) { return nil, f.store(ctx, id) })
	if err == nil {
		m, err = f.SQL.Message(ctx, id, true)
	}
	if err == nil && m.State != evidence.Foreign && !strings.HasPrefix(m.Problem, leftAtGateway) {
		err = f.gateway.MarkDownloaded(ctx, id)
	}
	if err == nil || errors.Is(err, domibus.ErrNotFound) { // another request was quicker
		return nil
	}
	return fault.Unavailable.Because(f.Blame(ctx, ebms.Header{MessageID: id}, err))
}

func (f *function) store(ctx context.Context, id string) error {
	if _, err := f.SQL.Message(ctx, id, true); !errors.Is(err, sqlstore.ErrMissing) {
		return err
	}
	select {
	case f.taking <- struct{}{}:
		defer func() { <-f.taking }()
	case <-ctx.Done():
		return ctx.Err()
	}
	message, err := f.gateway.Retrieve(ctx, id)
	var problem string
	if unreadable, ok := errors.AsType[*domibus.Unreadable](err); ok {
		message = ebms.Message{
			Header: unreadable.Header, Parts: []ebms.Part{{ID: "envelope", MediaType: domibus.ContentType, Data: unreadable.Raw}},
		}
		if problem = unreadable.Reason; len(unreadable.Raw) >= domibus.MaxRaw {
			problem = leftAtGateway + problem
		}
	} else if errors.Is(err, domibus.ErrForeign) {
		return f.SQL.AddMessage(ctx, evidence.Message{
			Header: ebms.Header{MessageID: id}, Incoming: true, State: evidence.Foreign, Stored: f.Now(),
		}, nil)
	} else if err != nil {
		return err
	}
	message.MessageID = id
	return f.Accept(ctx, message, problem)
}

// hurry has evidence-send ask for a message's status now.
func (f *function) hurry(ctx context.Context, id string) error {
	m, err := f.SQL.Message(ctx, id, false)
	if errors.Is(err, sqlstore.ErrMissing) {
		return nil
	} else if err != nil {
		return err
	}
	if m, err = f.UpdateMessage(ctx, m, func(m *evidence.Message) { m.Hurry(f.Now()) }); err == nil && m.State == evidence.Underway {
		_ = f.Remind(ctx, f.Notice(ctx, m.Message)) // or else the next tick will
	}
	return err
}
