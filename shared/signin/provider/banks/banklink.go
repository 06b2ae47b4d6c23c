package banks

import (
	"crypto"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
)

// banklinkConnector signs people in through a Banklink bank. The browser carries our signed
// request there and the bank's signed reply back.
type banklinkConnector struct {
	bankConnector
	key crypto.Signer
}

func banklinkNonce(attempt provider.Attempt) string {
	return hex.EncodeToString(attempt.Secret("banklink nonce"))[:banklinkauth.NonceLength]
}

func (c banklinkConnector) Begin(v *web.Visit, attempt provider.Attempt) error {
	request, err := c.bank.BanklinkContract().SignRequest(banklinkauth.Request{
		Nonce: banklinkNonce(attempt), ReturnURL: v.URL + attempt.Path(), Time: c.now(), Language: v.Language,
	}, c.key)
	if err != nil {
		return fmt.Errorf("bank %s: %w", c.bank.ID, err)
	}
	return c.send(v, request)
}

func (c banklinkConnector) Finish(v *web.Visit, attempt provider.Attempt) (*provider.Proof, error) {
	form, err := c.received(v)
	if err != nil {
		return nil, err
	}
	reply, err := c.bank.BanklinkContract().VerifyReply(form, c.bank.Certificates.Keys())
	if errors.Is(err, banklink.ErrMAC) {
		return nil, c.refuse(signin.ErrAnswerForged, err)
	} else if err != nil {
		return nil, c.refuse(signin.ErrAnswerMalformed, err)
	}
	if slices.ContainsFunc(reply.Nonces, func(nonce string) bool { return nonce != banklinkNonce(attempt) }) {
		return nil, c.refuse(signin.ErrAnswerStale, errOtherRequest)
	}
	if len(reply.Instants) > 0 {
		if err := c.checkAge(reply.Instants); err != nil {
			return nil, err
		}
	}
	person, err := c.resident(reply.Customer.Code, reply.Customer.Name)
	if err != nil {
		return nil, err
	}

	proof := &provider.Proof{Identity: c.identity(person, reply.Parameters())}
	if names := c.bank.Company.Names(); len(names) > 0 {
		if proof.Company, err = c.company(reply.Find(names)); err != nil {
			return nil, err
		}
	} else if reply.Customer.CompanyCode != "" {
		proof.Company = signin.Facts{signin.CompanyCode: reply.Customer.CompanyCode, signin.CompanyName: reply.Customer.CompanyName}
	}
	if len(reply.Nonces) == 0 {
		// The config lets no reply lack both a nonce and a time. In autumn a time can pass twice.
		proof.Token, proof.Expires = reply.MAC, reply.Instants[len(reply.Instants)-1].Add(c.maxAge)
	}
	return proof, nil
}
