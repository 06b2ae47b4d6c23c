package exchange

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// gatewayTimeout leaves a function time to store what it has carried.
const gatewayTimeout = 12 * time.Second

// Gateway returns the client of our Domibus.
func (mgr *Manager) Gateway(app *host.App) domibus.Client {
	password, err := mgr.Evidence.Domibus.Password.Secret()
	app.Check(err)
	client := app.PartnerClient()
	client.Timeout = gatewayTimeout
	return domibus.Client{
		URL: mgr.Evidence.Domibus.URL, Username: mgr.Evidence.Domibus.Username,
		Password: password, HTTP: client, Limit: int64(mgr.Config.Limits.EvidenceMessage),
	}
}

// Notice returns the event that asks for a message to be attended to.
func (mgr *Manager) Notice(ctx context.Context, m evidence.Message) events.Notice {
	kind := events.EvidenceMessageDue
	if m.Incoming && m.Action == ebms.Request {
		kind = events.EvidenceRequestReceived
	} else if m.Incoming {
		kind = events.EvidenceReplyReceived
	}
	return events.NewNotice(kind, events.Message{MessageID: m.MessageID}, mgr.Now(), telemetry.TraceParent(ctx))
}

// Accept stores a message that came. With a problem, it is kept only for an operator to see.
func (mgr *Manager) Accept(ctx context.Context, came ebms.Message, problem string) error {
	m := evidence.Message{Header: came.Header, Incoming: true, State: evidence.Received, Stored: mgr.Now(), Due: mgr.Now()}
	for _, part := range came.Parts {
		keep := mgr.Keep
		if part.BareType() == ebms.BodyType {
			keep = mgr.keepBody
		}
		file, err := keep(ctx, part.Data)
		if err != nil {
			return err
		}
		m.Parts = append(m.Parts, evidence.Part{ID: part.ID, MediaType: part.BareType(), File: file})
	}
	var notices []events.Notice
	if problem != "" {
		m.Settle(evidence.Unreadable, problem)
	} else {
		notices = append(notices, mgr.Notice(ctx, m))
	}
	if err := mgr.SQL.AddMessage(ctx, m, notices); err != nil {
		return err
	}
	mgr.Log(m.Header).InfoContext(ctx, "evidence message", "state", m.State)
	mgr.broker.Announce(ctx, mgr.SQL, notices...)
	return nil
}

// UpdateMessage changes a message, and logs a change of its state.
func (mgr *Manager) UpdateMessage(
	ctx context.Context, m evidencestore.Message, change func(*evidence.Message),
) (evidencestore.Message, error) {
	after, err := mgr.SQL.UpdateMessage(ctx, m, change)
	if err == nil && after.State != m.State {
		mgr.Log(m.Header).InfoContext(ctx, "evidence message", "state", after.State)
	}
	return after, err
}

// Settle records what became of a message that changes no exchange. Documents that nobody waits for are not kept.
func (mgr *Manager) Settle(ctx context.Context, m evidencestore.Message, state evidence.MessageState, problem string) error {
	m, err := mgr.UpdateMessage(ctx, m, func(m *evidence.Message) { m.Settle(state, problem) })
	if keys := m.Attachments(); err == nil && m.State == evidence.Unexpected && len(keys) > 0 {
		_ = mgr.Blame(ctx, m.Header, mgr.Files.Delete(ctx, keys...))
	}
	return err
}

// Load returns a stored message with its bytes.
func (mgr *Manager) Load(ctx context.Context, m evidence.Message) (ebms.Message, error) {
	whole := ebms.Message{Header: m.Header}
	for _, part := range m.Parts {
		data, err := mgr.Files.Get(ctx, part.Key)
		if err != nil {
			return whole, err
		}
		whole.Parts = append(whole.Parts, ebms.Part{ID: part.ID, MediaType: part.MediaType, Data: data})
	}
	return whole, nil
}

// queue writes a message's body once, so that every try sends the same bytes.
func (mgr *Manager) queue(ctx context.Context, exchange string, out evidence.Outgoing) (evidence.Message, error) {
	body, err := mgr.keepBody(ctx, append([]byte(`<?xml version="1.0" encoding="UTF-8"?>`), xmldoc.Write(out.Body.Element())...))
	parts := append([]evidence.Part{{ID: "cid:body-" + out.Header.MessageID, MediaType: ebms.BodyType, File: body}}, out.Documents...)
	return evidence.Message{
		Header: out.Header, Parts: parts, Exchange: exchange, State: evidence.Queued, Stale: out.Stale, Stored: mgr.Now(), Due: mgr.Now(),
	}, err
}

// Taker acts on a message whose body could be read, and settles it.
type Taker func(ctx context.Context, m evidencestore.Message, body edm.Message, findings edm.Findings) error

// Handle reads the message that an event names and gives it to take, unless it has been settled.
func (mgr *Manager) Handle(ctx context.Context, hint events.Message, take Taker) error {
	m, err := mgr.SQL.Message(ctx, hint.MessageID, true)
	if errors.Is(err, sqlstore.ErrMissing) || err == nil && m.State != evidence.Received {
		return nil
	} else if err != nil {
		return err
	}
	switch err := mgr.read(ctx, m, take); {
	case errors.Is(err, evidencestore.ErrSettled):
		return nil
	case errors.Is(err, evidencestore.ErrRepeated):
		return mgr.Settle(ctx, m, evidence.Duplicate, "")
	default:
		return mgr.Blame(ctx, m.Header, err)
	}
}

func (mgr *Manager) read(ctx context.Context, m evidencestore.Message, take Taker) error {
	part, ok := m.Body()
	if !ok || part.Size > edm.MaxSize {
		return mgr.Settle(ctx, m, evidence.Unreadable, fmt.Sprintf("it has no %s part of up to %d MiB", ebms.BodyType, edm.MaxSize>>20))
	}
	raw, err := mgr.Files.Get(ctx, part.Key)
	if errors.Is(err, s3store.ErrGone) {
		return mgr.Settle(ctx, m, evidence.Unreadable, "its body is no longer in the file store")
	} else if err != nil {
		return err
	}
	body, findings := edm.Read(raw)
	if body == nil {
		return mgr.Settle(ctx, m, evidence.Unreadable, findings.Broken.Error())
	}
	return take(ctx, m, body, findings)
}
