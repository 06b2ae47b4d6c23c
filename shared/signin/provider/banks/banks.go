// Package banks signs people in through their bank, by BANK-01, Banklink or Citadele's own protocol.
package banks

import (
	"crypto"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
)

// Providers returns one for each bank in the config.
func Providers(w provider.World) provider.List {
	var all provider.List
	for i := range w.Config.Banks {
		bank := &w.Config.Banks[i]
		common := bankConnector{bank, w.Config.Lifetimes.BankPacket, w.Now}
		p := provider.Provider{ID: bank.ID, Means: signin.Bank, Name: bank.Name, Assurance: bank.Assurance}
		switch bank.Protocol {
		case signinconfig.Banklink:
			p.Connector = banklinkConnector{common, requestKey(w, bank)}
		case signinconfig.Citadele:
			signer := citadele.Signer{Key: requestKey(w, bank), Certificate: bank.KeyCertificate.Certificate}
			p.Connector = citadeleConnector{common, signer, w.Config.Limits.XMLDepth}
		default:
			p.Connector, p.MayStart = bank01Connector{common}, !bank.RefuseUnasked
		}
		all = append(all, p)
	}
	return all
}

func requestKey(w provider.World, bank *signinconfig.Bank) crypto.Signer {
	key, err := bank.ReadKey()
	w.Check(err)
	return key
}

// bankConnector is what the connectors of all banks have in common.
type bankConnector struct {
	bank   *signinconfig.Bank
	maxAge time.Duration
	now    func() time.Time
}

// send takes the browser to the bank with a request.
func (c bankConnector) send(v *web.Visit, request url.Values) error {
	return v.HandOver(web.HandOver{To: c.bank.Name, Action: c.bank.LoginURL, Fields: request})
}

// received returns the fields of a reply, from the query or from the body but never from both.
func (bankConnector) received(v *web.Visit) (url.Values, error) {
	if v.Request.Method == http.MethodPost {
		return v.Posted()
	}
	return v.Request.URL.Query(), nil
}

// checkAge refuses a reply unless one of the moments that its time can mean is near enough.
func (c bankConnector) checkAge(instants []time.Time) error {
	now := c.now()
	if slices.ContainsFunc(instants, func(at time.Time) bool { return now.Sub(at).Abs() <= c.maxAge }) {
		return nil
	}
	return c.refuse(signin.ErrAnswerStale, fmt.Errorf("the reply's time is %s, more than %v from ours, %s",
		instants[0].UTC().Format(time.RFC3339), c.maxAge, now.UTC().Format(time.RFC3339)))
}

var errOtherRequest = errors.New("the reply is to another request than this browser's latest")

// refuse tells both the browser and the log, so why must quote no personal data.
func (c bankConnector) refuse(kind *fault.Kind, why error) error {
	return &fault.Error{Kind: kind, Detail: why.Error(), Cause: fmt.Errorf("bank %s: %w", c.bank.ID, why)}
}

func (c bankConnector) identity(person signin.Facts, signed []signin.Parameter) signin.Identity {
	return signin.Identity{
		Means:     signin.Bank,
		Assurance: c.bank.Assurance,
		Person:    person,
		Source:    &signin.Source{Type: signin.SourceBanklink, Parameters: signed},
	}
}

// resident returns the facts about a customer whose names came in one field.
func (c bankConnector) resident(code signin.PersonalCode, fullName string) (signin.Facts, error) {
	first, last := splitFullName(fullName, c.bank.NameOrder)
	if !signin.HasName(first, last) || !isCustomerName(first) || !isCustomerName(last) {
		return nil, c.refuse(signin.ErrAnswerMalformed,
			errors.New("the name is not one or two names, each of up to 100 printable characters with no digits"))
	}
	return signin.Resident(code, first, last), nil
}

// company returns the company that a reply names in the fields that the bank is set to, or nil. An
// account's owner may also be a person or a foreign company, and neither has a code of nine digits.
func (c bankConnector) company(signed []signin.Parameter) (signin.Facts, error) {
	values := map[string]string{}
	for _, p := range signed {
		if _, repeated := values[p.Name]; repeated {
			return nil, c.refuse(signin.ErrAnswerMalformed, fmt.Errorf("the reply has %s twice", p.Name))
		}
		values[p.Name] = strings.TrimSpace(p.Value)
	}
	code, name := values[c.bank.Company.Code], values[c.bank.Company.Name]
	if len(code) != 9 || strings.Trim(code, "0123456789") != "" {
		return nil, nil
	}
	if name != "" && !charset.IsText(name, 200) {
		return nil, c.refuse(signin.ErrAnswerMalformed, fmt.Errorf("%s must be up to 200 printable characters", c.bank.Company.Name))
	}
	return signin.Facts{signin.CompanyCode: code, signin.CompanyName: name}, nil
}
