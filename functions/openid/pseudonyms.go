package openid

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"sync/atomic"

	"github.com/vartai-gateway/vartai/shared/signin"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
)

// pseudonyms gives each client its own names for people and sessions, so that two clients cannot
// match their records by them. They outlast every key: their secret is in the database.
type pseudonyms struct {
	store  *signinstore.Store
	secret atomic.Pointer[string]
}

// namer makes one client's names. Clients store them, so how they are made must never change.
type namer struct{ secret, pid string }

func (p *pseudonyms) of(ctx context.Context, c *client) (namer, error) {
	if p.secret.Load() == nil {
		secret, err := p.store.Secret(ctx, "pairwise")
		if err != nil {
			return namer{}, err
		}
		p.secret.Store(&secret)
	}
	return namer{*p.secret.Load(), c.PID}, nil
}

func (n namer) subject(platformID string) string   { return n.name("sub", platformID) }
func (n namer) session(id signin.SessionID) string { return n.name("sid", string(id)) }

func (n namer) name(kind, id string) string {
	mac := hmac.New(sha256.New, []byte(n.secret))
	mac.Write([]byte(kind + "\x00" + id + "\x00" + n.pid))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}
