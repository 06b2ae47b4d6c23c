// Package exchange keeps evidence exchanges and their messages for the functions: files first,
// then one transaction, then the events. Dying between any two leaves only files to be swept.
package exchange

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/evidence/settings"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/publish"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Lease is how long a function holds what it has claimed. It outlasts the function's own time-out.
const Lease = 25 * time.Second

// Manager has all that the evidence functions have in common.
type Manager struct {
	Config   *evidenceconfig.Config
	Evidence *evidenceconfig.Evidence
	Now      func() time.Time
	SQL      *evidencestore.Store
	Files    *s3store.Files
	// Settings has the lifetimes in force, which may differ from the config's.
	Settings *settings.Reader

	Provisions Repository[provide.Provision, *provide.Provision]
	Retrievals Repository[retrieve.Retrieval, *retrieve.Retrieval]

	log    *slog.Logger
	broker *publish.Publisher
}

// New connects to the stores.
func New(app *host.App) *Manager {
	return NewOn(app, host.Connect(app, topology.Database, sqlstore.Open), host.Connect(app, topology.Files, s3store.Open))
}

// NewOn is New for a function that has connected to the stores itself.
func NewOn(app *host.App, db *sqlstore.Store, files *s3store.Store) *Manager {
	section, sql := evidenceconfig.Of(app.Config), evidencestore.New(db)
	o := &Manager{
		Config: section, Evidence: section.Evidence, Now: app.Now, SQL: sql, log: app.Log, broker: publish.New(app),
		Files: files.Files(app.Sealer(), app.Now), Settings: &settings.Reader{Config: section, SQL: sql, Now: app.Now},
	}
	if o.Evidence == nil {
		o.Evidence = &evidenceconfig.Evidence{}
		app.Check(errors.New("the config has no evidence section"))
	}
	o.Provisions.manager, o.Provisions.side = o, evidence.Providing
	o.Retrievals.manager, o.Retrievals.side = o, evidence.Requesting
	return o
}

// Log returns a logger whose lines name a message and its conversation.
func (mgr *Manager) Log(h ebms.Header) *slog.Logger {
	return mgr.log.With("message_id", h.MessageID, "conversation_id", h.Conversation)
}

// Blame logs a failure with the ids that the host's own line lacks, and returns it.
func (mgr *Manager) Blame(ctx context.Context, h ebms.Header, err error) error {
	if err == nil {
		return nil
	}
	if failure := fault.From(err); failure.Cause != nil {
		mgr.Log(h).WarnContext(ctx, "evidence work failed", "code", failure.Code, "cause", failure.Cause)
	}
	return err
}

// Remind publishes a notice again, in case the first was lost. It is in no outbox: the next tick would repeat it.
func (mgr *Manager) Remind(ctx context.Context, n events.Notice) error {
	return mgr.broker.Publish(ctx, n)
}
