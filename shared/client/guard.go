package client

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"
)

// ErrOtherBrowser means that a sign-in did not start and end in the same browser.
var ErrOtherBrowser = errors.New("vartai: the sign-in did not start and end in this browser")

// Guard ties both ends of a sign-in to one browser, which the protocol does not.
//
// Whoever starts a sign-in knows its ticket. They could send someone else the login link, and
// use the ticket once that person has allowed it. So the starting browser keeps a cookie, the
// finishing one brings a proof in customData, and a sign-in counts only where the two meet.
type Guard struct {
	Client *Client
	// Secret is 32 or more random bytes, the same on all of the service's servers.
	Secret []byte
	// FromPortal also accepts sign-ins that the platform started, from its catalogue or a restored
	// session. Nobody knows such a ticket before the person allows it. But they can then make
	// another browser post it, which signs that browser in as them.
	FromPortal bool
}

// Start is Client.Start, and takes over r.CustomData. Set cookie in the browser.
func (g Guard) Start(ctx context.Context, r Request) (ticket, cookie string, err error) {
	if len(g.Secret) < sha256.Size {
		return "", "", errors.New("vartai: a Guard's Secret needs 32 bytes or more")
	}
	cookie = rand.Text()
	r.CustomData = g.proof(cookie)
	ticket, err = g.Client.Start(ctx, r)
	return ticket, cookie, err
}

// Collect is Client.Collect for the ticket and customData that a browser posted, and its cookie.
func (g Guard) Collect(ctx context.Context, ticket, customData, cookie string) (*Identity, error) {
	own := cookie != "" && hmac.Equal([]byte(customData), []byte(g.proof(cookie)))
	if !own && (!g.FromPortal || strings.HasPrefix(customData, proofPrefix)) {
		return nil, ErrOtherBrowser
	}
	who, err := g.Client.Collect(ctx, ticket)
	// What the browser posted may have been left out, or taken from another sign-in.
	if err == nil && who.CustomData != customData && (own || strings.HasPrefix(who.CustomData, proofPrefix)) {
		return nil, ErrOtherBrowser
	}
	return who, err
}

const proofPrefix = "guard:"

func (g Guard) proof(cookie string) string {
	mac := hmac.New(sha256.New, g.Secret)
	mac.Write([]byte(cookie))
	return proofPrefix + hex.EncodeToString(mac.Sum(nil)[:16])
}
