package connector

import (
	"crypto/rand"
	"maps"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// eidasLifetime is that of a code and of both tokens.
const eidasLifetime = time.Minute

// eidasGrant is one choice made on the connector's page.
type eidasGrant struct {
	person           sandbox.EIDASPerson
	level            signin.Assurance
	flaw             eidasFlaw
	nonce, challenge string
	expires          time.Time
}

// eidasGrants keeps grants under random handles, each good once.
type eidasGrants struct {
	mu       sync.Mutex
	byHandle map[string]eidasGrant
}

func (g *eidasGrants) issue(grant eidasGrant, now time.Time) string {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.byHandle == nil {
		g.byHandle = map[string]eidasGrant{}
	}
	maps.DeleteFunc(g.byHandle, func(_ string, old eidasGrant) bool { return now.After(old.expires) })
	handle := rand.Text()
	grant.expires = now.Add(eidasLifetime)
	g.byHandle[handle] = grant
	return handle
}

func (g *eidasGrants) spend(handle string, now time.Time) (eidasGrant, bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	grant, ok := g.byHandle[handle]
	delete(g.byHandle, handle)
	return grant, ok && !now.After(grant.expires)
}
