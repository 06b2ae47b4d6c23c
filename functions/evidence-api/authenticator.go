package evidenceapi

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
)

const (
	wrongKeysAMinute = 20
	wrongKeysAudited = 10
)

// grant is what a token stands for.
type grant struct {
	Portal     string `json:"portal"`
	Generation int64  `json:"generation"`
}

// authenticator issues tokens, and says whose they are.
type authenticator struct {
	app              *host.App
	sql              *evidencestore.Store
	redis            *redisstore.Store
	access, renewals *redisstore.Notes[grant]
	calls, wrongKeys *ratelimit.Limiter
}

func newAuthenticator(app *host.App, sql *evidencestore.Store, redis *redisstore.Store) *authenticator {
	sealer := app.Sealer()
	return &authenticator{
		app: app, sql: sql, redis: redis,
		access:    redisstore.NewNotes[grant](redis, sealer, "portal-token", app.Now),
		renewals:  redisstore.NewNotes[grant](redis, sealer, "portal-refresh", app.Now),
		calls:     ratelimit.New(redis, app.Now, "portal", app.Config.Limits.PortalRate),
		wrongKeys: ratelimit.New(redis, app.Now, "user name with a wrong key", wrongKeysAMinute),
	}
}

// authenticate lets the right key in however many wrong ones came before it, or a stranger could
// lock a portal out. Keys are too long to guess, and the gateway slows each address that tries.
func (a *authenticator) authenticate(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	given, err := readBody(a.app, r, portalapi.ReadCredentials)
	if err != nil {
		return err
	}
	key, err := a.sql.PortalKey(ctx, given.Username)
	if err != nil {
		return err
	}
	if !key.Is(given.APIKey) {
		if err := a.wrongKeys.Allow(ctx, fmt.Sprintf("%.100s", given.Username)); err != nil {
			return err
		}
		return cmp.Or(a.auditWrongKey(ctx, given.Username, key), error(evidence.ErrInvalidCredentials))
	}
	g := grant{given.Username, key.Generation}
	if _, err := a.admit(ctx, g, evidence.ErrInvalidCredentials); err != nil {
		return err
	}
	return a.issue(ctx, w, g)
}

// auditWrongKey files the first few of an hour, for a portal that has a key. The rest are only logged and counted.
func (a *authenticator) auditWrongKey(ctx context.Context, portal string, key evidencestore.PortalKey) error {
	if key.Generation == 0 {
		return nil
	}
	if n, err := a.redis.Count(ctx, "wrong keys of "+portal, 1, time.Hour); err != nil || n > wrongKeysAudited {
		return err
	}
	record := audit.Record{
		Action: events.SignInFailed, Actor: audit.Anonymous,
		Details: audit.Details{Provider: "portal", Portal: portal, Error: evidence.ErrInvalidCredentials.Code},
	}
	return a.sql.FileAudit(ctx, []audit.Record{record.Stamped(ctx, a.app.Now())})
}

func (a *authenticator) refresh(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	given, err := readBody(a.app, r, portalapi.ReadRefresh)
	if err != nil {
		return err
	}
	g, err := a.renewals.Get(ctx, given.RefreshToken)
	if err != nil || g == nil {
		return cmp.Or(err, error(evidence.ErrInvalidCredentials))
	}
	if _, err := a.admit(ctx, *g, evidence.ErrInvalidCredentials); err != nil {
		return err
	}
	if first, err := a.renewals.Spend(ctx, given.RefreshToken); err != nil || !first {
		return cmp.Or(err, error(evidence.ErrInvalidCredentials))
	}
	return a.issue(ctx, w, *g)
}

func (a *authenticator) issue(ctx context.Context, w http.ResponseWriter, g grant) error {
	now, life := a.app.Now(), a.app.Config.Lifetimes
	tokens := portalapi.Tokens{
		AccessToken: rand.Text(), ExpiresIn: int(life.PortalToken.Seconds()),
		RefreshToken: rand.Text(), RefreshExpiresIn: int(life.PortalRefresh.Seconds()),
	}
	if err := a.access.Put(ctx, tokens.AccessToken, g, now.Add(life.PortalToken)); err != nil {
		return err
	}
	if err := a.renewals.Put(ctx, tokens.RefreshToken, g, now.Add(life.PortalRefresh)); err != nil {
		return err
	}
	return host.SendJSON(w, http.StatusOK, tokens)
}

// caller is a portal that has proved itself, with the generation of the key that it used.
type caller struct {
	catalogue.Portal
	keyGeneration int64
}

// guard passes on the requests that have a good access token.
func (a *authenticator) guard(serve func(http.ResponseWriter, *http.Request, caller) error) host.APIHandler {
	return func(w http.ResponseWriter, r *http.Request) error {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if !strings.EqualFold(scheme, "Bearer") {
			return fault.InvalidToken.Saying("Send it as Authorization: Bearer.")
		}
		g, err := a.access.Get(r.Context(), strings.TrimSpace(token))
		if err != nil || g == nil {
			return cmp.Or(err, error(fault.InvalidToken))
		}
		portal, err := a.admit(r.Context(), *g, fault.InvalidToken)
		if err != nil {
			return err
		}
		return serve(w, r, caller{portal, g.Generation})
	}
}

// admit returns a grant's portal, and counts the call. A grant that has been ended is not
// counted, so whoever has stolen one cannot use up the portal's limit.
func (a *authenticator) admit(ctx context.Context, g grant, ended error) (catalogue.Portal, error) {
	key, err := a.sql.PortalKey(ctx, g.Portal)
	if err != nil {
		return catalogue.Portal{}, err
	}
	switch portal, err := a.sql.Portal(ctx, g.Portal); {
	case errors.Is(err, catalogue.ErrUnknown):
		return portal, ended
	case err != nil:
		return portal, err
	case portal.State != catalogue.Enabled:
		return portal, evidence.ErrPortalOff
	case key.Generation != g.Generation:
		return portal, ended
	default:
		return portal, a.calls.Allow(ctx, portal.ID)
	}
}
