package openid

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/openid"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

const (
	retryAfter      = 30 * time.Second
	logoutTokenLife = 2 * time.Minute
	parallelLogouts = 64
)

// announceLogouts is Back-Channel Logout, for sessions that were ended anywhere on the platform.
func (f *function) announceLogouts(ctx context.Context) error {
	due := func(limit int) ([]signin.SessionID, error) {
		return f.sessions.Store.TakeLogouts(ctx, f.now().Add(retryAfter), limit)
	}
	return sweep.All(ctx, due, parallelLogouts, f.announce)
}

// announce does not fail for a client that does: that is logged, and tried again.
func (f *function) announce(ctx context.Context, id signin.SessionID) error {
	return f.sessions.Store.Announce(ctx, id, f.config.Lifetimes.LogoutNotice, func(l signinredis.Listener) bool {
		err := f.tell(ctx, id, l)
		if err != nil {
			f.log.WarnContext(ctx, "a service was not told of a logout", "service", l.Service, "cause", err)
		}
		return err == nil
	})
}

func (f *function) tell(ctx context.Context, id signin.SessionID, l signinredis.Listener) error {
	c := f.clients[l.Service]
	if c == nil || c.OpenID.BackchannelLogoutURI == "" {
		return nil
	}
	names, err := f.pseudonyms.of(ctx, c)
	if err != nil {
		return err
	}
	token, err := sign(f, c, logoutTokenType, openid.LogoutToken{
		Token: f.newToken(c, names.session(id), logoutTokenLife), ID: rand.Text(), Subject: names.subject(l.Subject),
		Events: map[string]struct{}{openid.LogoutEvent: {}},
	})
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost,
		c.OpenID.BackchannelLogoutURI, strings.NewReader(url.Values{"logout_token": {token}}.Encode()))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := f.partners.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("status %d", response.StatusCode)
	}
	return nil
}
