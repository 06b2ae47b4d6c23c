package check

import (
	"cmp"
	"crypto/rsa"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
)

// bank01 checks the body of a bank's POST. Its age is not judged: a saved packet is always old.
func (r *Report) bank01(body string, t trust) {
	r.Kind = "BANK-01 packet"
	form, err := url.ParseQuery(body)
	if err != nil {
		r.fault(err)
		return
	}
	bank := bank01.Bank{Code: form.Get("SRC"), Keys: t.certificates.Keys()}
	for _, entry := range t.config.Banks {
		if entry.Protocol == signinconfig.Bank01 && entry.Code == bank.Code {
			bank.Charset, bank.Keys = entry.Charset, append(bank.Keys, entry.Certificates.Keys()...)
		}
	}
	if t.hasConfig && len(bank.Keys) == 0 {
		r.fault(errors.New("SRC is not the code of any bank in the config"))
	}
	if _, err = bank.Verify(form); errors.Is(err, bank01.ErrSignature) && len(bank.Keys) == 0 {
		r.Notes = append(r.Notes, "who signed it was not checked: give --cert or --config")
		return
	}
	r.fault(err)
}

// banklink checks a sign-in reply or a payment message, saved as a POST's body or a GET's address.
// Neither its age nor its nonce is judged.
func (r *Report) banklink(saved string, t trust) {
	r.Kind = "Banklink reply"
	if strings.HasPrefix(saved, "http") {
		_, saved, _ = strings.Cut(saved, "?")
	}
	form, err := url.ParseQuery(saved)
	if err != nil {
		r.fault(err)
		return
	}
	if isBanklinkPayment(form) {
		r.banklinkPayment(form, t)
		return
	}
	contract, keys, err := t.banklinkTerms(form)
	if err != nil {
		r.fault(err)
		return
	}
	switch _, err = contract.VerifyReply(form, keys); {
	case !errors.Is(err, banklink.ErrMAC):
		r.fault(err)
	case len(keys) == 0:
		r.Notes = append(r.Notes, "who signed it was not checked: give --cert or --config")
	default:
		r.fault(explainMAC(contract, form, keys))
	}
}

// banklinkTerms are those of the config's bank, or else the standard ones that the form claims.
func (t trust) banklinkTerms(form url.Values) (c banklinkauth.Contract, keys []*rsa.PublicKey, err error) {
	keys = t.certificates.Keys()
	if bank := t.bank(signinconfig.Banklink, form.Get("VK_SND_ID")); bank != nil {
		return bank.BanklinkContract(), append(keys, bank.Certificates.Keys()...), nil
	}
	if t.hasConfig && len(keys) == 0 {
		return c, nil, errors.New("VK_SND_ID is not the code of any Banklink bank in the config")
	}
	c.BankID, c.ClientID, c.Version = form.Get("VK_SND_ID"), form.Get("VK_REC_ID"), banklink.Version(form.Get("VK_VERSION"))
	for request, reply := range banklinkauth.Replies {
		if string(reply) == form.Get("VK_SERVICE") {
			c.Service = request
		}
	}
	if c.Service == "" || !slices.Contains(banklink.Versions, c.Version) {
		return c, nil,
			errors.New("a sign-in reply has VK_SERVICE 3002, 3003, 3012 or 3013, " +
				"a payment message one such as 1011 or 1111, and each has VK_VERSION 008 or 009")
	}
	c.Charset, err = charset.Lookup(cmp.Or(form.Get("VK_ENCODING"), form.Get("VK_CHARSET"), "utf-8"))
	return c, keys, err
}

// explainMAC looks for the settings under which a refused MAC verifies.
func explainMAC(c banklinkauth.Contract, form url.Values, keys []*rsa.PublicKey) error {
	for _, skipEmpty := range []bool{false, true} {
		for _, unit := range banklink.LengthUnits {
			c.SkipEmpty, c.LengthUnit = skipEmpty, unit
			if _, err := c.VerifyReply(form, keys); err == nil {
				return fmt.Errorf("%w. It does with banklink: {length_unit: %s, skip_empty_fields: %t}", banklink.ErrMAC, unit, skipEmpty)
			}
		}
	}
	return banklink.ErrMAC
}

// citadeleForm checks the body of a POST that carries Citadele's XML.
func (r *Report) citadeleForm(body string, t trust) {
	r.Kind = "Citadele reply"
	form, err := url.ParseQuery(body)
	if r.fault(err); err == nil {
		r.xml([]byte(form.Get(citadele.Field)), t)
	}
}

// bank finds the config's bank that sends messages under a code, or returns nil.
func (t trust) bank(protocol signinconfig.Protocol, code string) *signinconfig.Bank {
	for i, bank := range t.config.Banks {
		if bank.Protocol == protocol && bank.Code == code {
			return &t.config.Banks[i]
		}
	}
	return nil
}

// postback checks the body that a browser takes back to a service.
func (r *Report) postback(body string, t trust) {
	r.Kind = "postback"
	form, err := url.ParseQuery(body)
	r.fault(err)
	if uuid.Validate(form.Get("ticket")) != nil {
		r.fault(errors.New("ticket is missing or not a UUID"))
	}
	r.fault(signin.Request{CustomData: new(form.Get("customData"))}.CheckCustomData(t.config.Limits.CustomData))
}
