// Package housekeeping does the work that no request waits for: it files and links audit records, relays
// notices to the broker, keeps dead letters, removes what is past its time, refreshes the catalogue,
// and reports on stored state.
package housekeeping

import (
	"crypto"
	"log/slog"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/refresh"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/directory"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/settings"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/publish"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	staffconfig "github.com/vartai-gateway/vartai/shared/staff/config"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

// New returns the function.
func New() *host.Function { return host.New(topology.Housekeeping, assemble) }

type function struct {
	config  *evidenceconfig.Config
	now     func() time.Time
	redis   *redisstore.Store
	audit   *redisstore.Outbox
	sql     *sqlstore.Store
	volumes *staffstore.Store
	broker  *publish.Publisher
	gauges  gauges
	log     *slog.Logger
	signer  crypto.Signer
	// redisLacks has what was last logged of each of its guarantees.
	redisLacks sync.Map

	settings  *settings.Reader
	directory *directory.Directory
	refresher *refresh.Refresher
	// exchanges is nil where no evidence is exchanged.
	exchanges *exchange.Manager
}

func assemble(app *host.App) {
	redis, sql := host.Connect(app, topology.Redis, redisstore.Open), host.Connect(app, topology.Database, sqlstore.Open)
	// This is where a deployment checks the whole file, and watches every certificate in it.
	signinconfig.Of(app.Config)
	paymentconfig.Of(app.Config)
	staffconfig.Of(app.Config)
	section := evidenceconfig.Of(app.Config)
	f := &function{
		config:  section,
		now:     app.Now,
		redis:   redis,
		audit:   redis.Outbox(app.Sealer()),
		sql:     sql,
		volumes: staffstore.New(sql),
		broker:  publish.New(app),
		gauges:  newGauges(app),
		log:     app.Log,
		signer:  app.Signers()[""],

		settings:  &settings.Reader{Config: section, SQL: evidencestore.New(sql), Now: app.Now},
		directory: directory.New(app, redis),
		refresher: refresh.New(app, evidencestore.New(sql)),
	}
	if section.Evidence != nil {
		f.exchanges = exchange.NewOn(app, f.sql, host.ConnectAside(app, topology.Files, s3store.Open))
	}
	app.OnTick(topology.Retention, f.retain)
	app.OnTick(topology.Relay, f.relay)
	app.OnTick(topology.Watch, f.watch)
	app.OnTick(topology.Chain, f.chain)
	app.OnTick(topology.Tally, f.tally)
	app.OnTick(topology.Classifiers, f.refresher.DueClassifiers)
	app.OnTick(topology.Discover, f.discover)
	app.OnTick(topology.Procedures, f.renameProcedures)
	app.OnDeadLetter(f.keepDeadLetter)
}
