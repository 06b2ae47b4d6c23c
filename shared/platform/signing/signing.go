// Package signing establishes which partner signed a request, and signs our messages as that
// partner expects them.
package signing

import (
	"cmp"
	"crypto"
	"errors"
	"fmt"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
)

// ErrUnknownPID is the private cause when the config has no entry with the pid. Outside the sandbox,
// the caller is told only that the signature failed.
var ErrUnknownPID = errors.New("pid check failed: unknown pid. Likely cause: it is misspelt, or is not in the config")

// Signer checks partners' signatures and makes ours.
type Signer struct {
	sandbox bool
	signers config.Signers
}

// New reads our signing keys.
func New(app *host.App) Signer { return Signer{app.Config.Sandbox, app.Signers()} }

// Verify checks that the partner signed the element, and returns the hash that it used.
func (s Signer) Verify(pid string, partner config.Signing, signed *etree.Element) (crypto.Hash, error) {
	verify := xmlsig.Verify
	if s.sandbox {
		verify = xmlsig.Explain
	}
	verified, err := verify(signed, xmlsig.Policy{Keys: partner.Certificates.Keys(), RefuseSHA1: partner.RefuseSHA1})
	if err != nil {
		return 0, fault.InvalidSignature.Because(fmt.Errorf("pid %s: %w", pid, err))
	}
	return verified.Hash, nil
}

// Sign signs a message with the key and the hash that the partner is set to, or else with the hash that it used.
func (s Signer) Sign(partner config.Signing, used crypto.Hash, message *etree.Element) (*etree.Element, error) {
	sign := xmlsig.Sign
	if partner.InclusiveC14N {
		soap.Declare(message)
		sign = xmlsig.SignInclusive
	}
	return message, sign(message, s.signers[partner.SigningKey], cmp.Or(crypto.Hash(partner.ReplyHash), used))
}
