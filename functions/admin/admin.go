// Package admin is the administration portal. Each area has a package, which declares its own routes and menu entries.
package admin

import (
	"context"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/functions/admin/payments"
	"github.com/vartai-gateway/vartai/functions/admin/portals"
	"github.com/vartai-gateway/vartai/functions/admin/providing"
	"github.com/vartai-gateway/vartai/functions/admin/requests"
	"github.com/vartai-gateway/vartai/functions/admin/trail"
	"github.com/vartai-gateway/vartai/functions/admin/users"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/session"
	staffconfig "github.com/vartai-gateway/vartai/shared/staff/config"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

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

// function has the screens that belong to no area.
type function struct {
	*area.Base
	auth *session.Authenticator
}

func assemble(app *host.App) *function {
	sql, redis := host.Connect(app, topology.Database, sqlstore.Open), host.Connect(app, topology.Redis, redisstore.Open)
	base := &area.Base{
		App: app, SQL: sql, Redis: redis, StaffStore: staffstore.New(sql), EvidenceStore: evidencestore.New(sql),
		AdminConfig: &staffconfig.Of(app.Config).Admin, SignInConfig: signinconfig.Of(app.Config),
		PaymentConfig: paymentconfig.Of(app.Config), EvidenceConfig: evidenceconfig.Of(app.Config),
	}
	f := &function{base, session.NewAuthenticator(app, redis, sql)}
	f.Console = console.New(app, sql, f.identify, area.Explain)
	app.Get(topology.AdminPath, func(*web.Visit) error { return fault.NotFound })
	if !f.AdminConfig.Enabled {
		return f
	}
	if f.EvidenceConfig.Evidence != nil {
		f.Exchanges = exchange.NewOn(app, sql, host.ConnectAside(app, topology.Files, s3store.Open))
		f.addEvidenceScreens()
	}
	f.addScreens()
	return f
}

// addEvidenceScreens and addScreens go in the order of the menu.
func (f *function) addEvidenceScreens() {
	monitoring, provided, asking := requests.New(f.Base), providing.New(f.Base), portals.New(f.Base)
	monitoring.AddRequests()
	monitoring.AddFlaggedMessages()
	monitoring.AddSERProcesses()
	provided.AddEvidenceTypes()
	provided.AddDistributionTests()
	provided.AddDataServices()
	provided.AddTransformations()
	asking.AddPortals()
	asking.AddProcedures()
	provided.AddClassifiers()
}

func (f *function) addScreens() {
	people, audited := users.New(f.Base), trail.New(f.Base)
	f.addSignIn()
	f.addHome()
	people.AddInstitutions()
	people.AddCountries()
	people.AddUsers()
	audited.AddAudit()
	f.addMonitors()
	f.addPartners()
	audited.AddSignInAudit()
	payments.New(f.Base).AddPayments()
	f.addJobs()
	f.addSettings()
}
