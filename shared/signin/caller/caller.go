// Package caller establishes which service sent a SOAP request.
package caller

import (
	"context"
	"crypto"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	"github.com/vartai-gateway/vartai/shared/platform/signing"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// Registry knows the services that sign people in.
type Registry struct {
	config  *signinconfig.Config
	signer  signing.Signer
	limiter *ratelimit.Limiter
}

// NewRegistry reads our signing keys.
func NewRegistry(app *host.App, counter ratelimit.Counter) *Registry {
	return &Registry{signinconfig.Of(app.Config), signing.New(app), ratelimit.New(counter, app.Now, "service", app.Config.Limits.ServiceRate)}
}

// Caller is a service that has proved itself.
type Caller struct {
	*signinconfig.Service
	signer signing.Signer
	hash   crypto.Hash
}

// Verify checks that the service with that pid signed the element. Only then does the request
// count towards the service's limit.
func (r *Registry) Verify(ctx context.Context, pid string, signed *etree.Element) (Caller, error) {
	service, ok := r.config.Service(pid)
	if !ok {
		return Caller{}, fault.InvalidSignature.Because(signing.ErrUnknownPID)
	}
	hash, err := r.signer.Verify(pid, service.Signing(), signed)
	if err != nil {
		return Caller{}, err
	}
	return Caller{service, r.signer, hash}, r.limiter.Allow(ctx, pid)
}

// Sign signs the reply.
func (c Caller) Sign(reply *etree.Element) (*etree.Element, error) {
	return c.signer.Sign(c.Signing(), c.hash, reply)
}
