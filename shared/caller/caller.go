// Package caller establishes which service signed a request, and signs the reply as that
// service expects it.
package caller

import (
	"cmp"
	"context"
	"crypto"
	"errors"
	"fmt"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/host"
	"github.com/vartai-gateway/vartai/shared/ratelimit"
	"github.com/vartai-gateway/vartai/shared/wire/xmlsig"
)

// ErrUnknownPID is the private cause when no service has the pid. Outside the sandbox, the caller
// is told only that the signature failed.
var ErrUnknownPID = errors.New("pid check failed: unknown pid. Likely cause: it is misspelt, or is not under services in the config")

// Registry knows the services and our keys.
type Registry struct {
	config  *config.Config
	signers config.Signers
	limiter *ratelimit.Limiter
}

// NewRegistry reads our signing keys.
func NewRegistry(app *host.App, counter ratelimit.Counter) *Registry {
	return &Registry{app.Config, app.Signers(), ratelimit.New(counter, app.Now, "service", app.Config.Limits.ServiceRate)}
}

// Caller is a service that has proved itself.
type Caller struct {
	*config.Service
	signer crypto.Signer
	hash   crypto.Hash
}

// Verify checks that the service with that pid signed the element. Only then does the request
// count towards the service's limit.
func (r *Registry) Verify(ctx context.Context, pid string, signed *etree.Element) (Caller, error) {
	service, ok := r.config.Service(pid)
	if !ok {
		return Caller{}, fault.InvalidSignature.Because(ErrUnknownPID)
	}
	verify := xmlsig.Verify
	if r.config.Sandbox {
		verify = xmlsig.Explain
	}
	verified, err := verify(signed, xmlsig.Policy{Keys: service.Certificates.Keys(), RefuseSHA1: service.RefuseSHA1})
	if err != nil {
		return Caller{}, fault.InvalidSignature.Because(fmt.Errorf("service %s: %w", pid, err))
	}
	if err := r.limiter.Allow(ctx, pid); err != nil {
		return Caller{}, err
	}
	return Caller{service, r.signers[service.SigningKey], cmp.Or(crypto.Hash(service.ReplyHash), verified.Hash)}, nil
}

// Sign signs a reply with the key and the hash that the service is set to.
func (c Caller) Sign(reply *etree.Element) (*etree.Element, error) {
	return reply, xmlsig.Sign(reply, c.signer, c.hash)
}
