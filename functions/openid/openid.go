// Package openid offers the sign-in as OpenID Connect. An authorization request becomes a ticket,
// which passes through the same pages and release rules as a SOAP service's, and comes back as the code.
package openid

import (
	"crypto"
	"log/slog"
	"net/http"
	"time"

	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/session"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// New returns the function.
func New() *host.Function { return host.New(topology.OpenID, assemble) }

type function struct {
	op.UnimplementedServer

	config     *signinconfig.Config
	now        func() time.Time
	log        *slog.Logger
	redis      *redisstore.Store
	tickets    *signinredis.Tickets
	sessions   *session.Sessions
	limiter    *ratelimit.Limiter
	partners   *http.Client
	clients    map[string]*client
	signers    map[string]crypto.Signer
	pseudonyms *pseudonyms
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	sessions := session.New(app, redis)
	f := &function{
		config:   signinconfig.Of(app.Config),
		now:      app.Now,
		log:      app.Log,
		redis:    redis,
		tickets:  sessions.Tickets,
		sessions: sessions,
		limiter:  ratelimit.New(redis, app.Now, "service", app.Config.Limits.ServiceRate),
		partners: app.PartnerClient(),
		clients:  readClients(app),
		signers:  app.Signers(),
		// The database is read once, so a start need not wait for it.
		pseudonyms: &pseudonyms{store: signinstore.New(host.ConnectAside(app, topology.Database, sqlstore.Open))},
	}
	serve := f.endpoints()
	app.API(http.MethodGet, topology.DiscoveryPath, serve)
	app.API(http.MethodGet, topology.KeysPath, serve)
	app.API(http.MethodPost, topology.TokenPath, serve)
	app.API(http.MethodGet, topology.UserInfoPath, serve)
	app.API(http.MethodPost, topology.UserInfoPath, serve)

	app.Get(topology.AuthorizePath, f.authorize)
	app.PostFromAnySite(topology.AuthorizePath, f.authorize)
	app.Get(topology.LogoutPath, f.logOut)
	app.PostFromAnySite(topology.LogoutPath, f.logOut)
	app.Post(topology.LogoutDecisionPath, f.confirmLogout)
	app.OnTick(topology.Logouts, f.announceLogouts)
}
