// Package admin is the administration portal. Each module's file declares its own routes and menu entries.
package admin

import (
	"context"

	"github.com/vartai-gateway/vartai/shared/cashier"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin/session"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// modules are in the order of the menu.
var modules = []func(*function){
	(*function).addSignIn,
	(*function).addHome,
	(*function).addInstitutions,
	(*function).addCountries,
	(*function).addUsers,
	(*function).addAudit,
	(*function).addMonitors,
	(*function).addPartners,
	(*function).addSignInAudit,
	(*function).addPayments,
	(*function).addJobs,
	(*function).addSettings,
}

// evidenceModules are left out where no evidence is exchanged.
var evidenceModules = []func(*function){
	(*function).addRequests,
	(*function).addFlaggedMessages,
	(*function).addSERProcesses,
	(*function).addEvidenceTypes,
	(*function).addDistributionTests,
	(*function).addDataServices,
	(*function).addTransformations,
	(*function).addPortals,
	(*function).addProcedures,
	(*function).addClassifiers,
}

// New returns the function.
func New() *host.Function { return host.New(topology.Admin, func(app *host.App) { assemble(app) }) }

// Routes lists those that the function has in an environment.
func Routes(ctx context.Context, env host.Env) (routes []console.Route, _ error) {
	f := host.New(topology.Admin, func(app *host.App) { routes = assemble(app).Routes() })
	if err := f.StartIn(ctx, env); err != nil {
		return nil, err
	}
	return routes, f.Stop(ctx)
}

type function struct {
	*console.Console
	app     *host.App
	sql     *sqlstore.Store
	redis   *redisstore.Store
	door    *session.Authenticator
	cashier *cashier.Cashier
	// office is nil where no evidence is exchanged.
	office *exchange.Manager
	tools  catalogueTools
}

func assemble(app *host.App) *function {
	f := &function{app: app, sql: host.Connect(app, topology.Database, sqlstore.Open), redis: host.Connect(app, topology.Redis, redisstore.Open)}
	f.door, f.Console = session.NewAuthenticator(app, f.redis, f.sql), console.New(app, f.sql, f.identify)
	app.Get(topology.AdminPath, func(*web.Visit) error { return fault.NotFound })
	if !app.Config.Admin.Enabled {
		return f
	}
	f.cashier = cashier.NewOn(app, f.sql)
	if app.Config.Evidence != nil {
		f.office = exchange.NewOn(app, f.sql, host.ConnectAside(app, topology.Files, s3store.Open))
		f.tools = newCatalogueTools(f)
		f.add(evidenceModules)
	}
	f.add(modules)
	return f
}

func (f *function) add(modules []func(*function)) {
	for _, add := range modules {
		add(f)
	}
}
