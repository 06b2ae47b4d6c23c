// Package housekeeping does the work that no request waits for: it files audit records, relays
// notices to the broker, keeps dead letters, removes what is past its time, and reports on stored state.
package housekeeping

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/exchange"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/publish"
	redisstore "github.com/vartai-gateway/vartai/shared/store/redis"
	s3store "github.com/vartai-gateway/vartai/shared/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/topology"
)

// New returns the function.
func New() *host.Function { return host.New(topology.Housekeeping, assemble) }

type function struct {
	config *config.Config
	now    func() time.Time
	audit  *redisstore.Outbox
	sql    *sqlstore.Store
	broker *publish.Publisher
	gauges gauges
	// office is nil where no evidence is exchanged.
	office *exchange.Office
}

func assemble(app *host.App) {
	f := &function{
		config: app.Config,
		now:    app.Now,
		audit:  host.Connect(app, topology.Redis, redisstore.Open).Outbox(app.Sealer()),
		sql:    host.Connect(app, topology.Database, sqlstore.Open),
		broker: publish.New(app),
		gauges: newGauges(app),
	}
	if app.Config.Evidence != nil {
		f.office = exchange.NewOfficeOn(app, f.sql, host.ConnectAside(app, topology.Files, s3store.Open))
	}
	app.OnTick(topology.Retention, f.retain)
	app.OnTick(topology.Relay, f.relay)
	app.OnTick(topology.Watch, f.watch)
	app.OnDeadLetter(f.keepDeadLetter)
}
