package paymentconfig

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Contract lets a service have fees paid to one receiver.
type Contract struct {
	// The id that the service sends in its requests, of up to 50 characters. Required.
	PID string `yaml:"pid"`
	// The name that payers see. Required.
	Name lang.Text `yaml:"name"`
	// A request must be signed with the key of one of these. Required.
	Certificates config.Certificates `yaml:"certificates"`

	Receiver Receiver `yaml:"receiver"`

	// The hosts to which we may send results over HTTPS, each with its port unless that is 443. Required, except in `vartai dev`.
	AllowedHosts []string `yaml:"allowed_hosts"`
	// Take a 301, 302 or 303 from `returnUrl` as an acknowledgement. Set it only if the service records a result before it redirects.
	RedirectAcknowledges bool `yaml:"redirect_acknowledges"`
	// The ids of the payment banks to offer. By default, all whose request names the receiver's account.
	Banks []string `yaml:"banks"`
	// Refuse requests whose signature or digest uses SHA-1.
	RefuseSHA1 bool `yaml:"refuse_sha1"`
	// The hash of our messages: `sha1`, `sha256`, `sha384` or `sha512`. By default, that of the request's signature.
	ReplyHash config.Hash `yaml:"reply_hash"`
	// The id of the key that signs our messages. By default, the first of `keys.signing`.
	SigningKey string `yaml:"signing_key"`
	// Sign our messages with inclusive canonicalisation with comments, as the specification's prose says. By default it is exclusive.
	InclusiveC14N bool `yaml:"inclusive_c14n"`
}

// Receiver is who gets the money.
type Receiver struct {
	// The account holder's name. Required.
	Name string `yaml:"name"`
	// The account. Its check digits must be right. Required.
	IBAN payment.IBAN `yaml:"iban"`
}

// Signing returns the contract's signature settings.
func (c *Contract) Signing() config.Signing {
	return config.Signing{
		Certificates: c.Certificates, RefuseSHA1: c.RefuseSHA1, ReplyHash: c.ReplyHash, SigningKey: c.SigningKey,
		InclusiveC14N: c.InclusiveC14N,
	}
}

// Contract finds a payment contract by its pid.
func (c *Config) Contract(pid string) (*Contract, bool) {
	for i := range c.Contracts {
		if c.Contracts[i].PID == pid {
			return &c.Contracts[i], true
		}
	}
	return nil, false
}

// ResultAddress returns where our server sends an order's result, if the contract lets it.
func (c *Config) ResultAddress(contract *Contract, o payment.Order) (string, error) {
	field, address := "webServiceUrl", o.WebServiceURL
	if address == "" {
		field, address = "returnUrl", o.ReturnURL
	}
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && !c.Sandbox {
		return "", fmt.Errorf("%s must be https", field)
	}
	allowed := slices.ContainsFunc(contract.AllowedHosts, func(host string) bool {
		return strings.EqualFold(strings.TrimSuffix(host, ":443"), strings.TrimSuffix(u.Host, ":443"))
	})
	if !allowed && (!c.Sandbox || len(contract.AllowedHosts) > 0) {
		return "", fmt.Errorf("%s is not on one of the contract's allowed_hosts", field)
	}
	return address, nil
}

// BanksFor lists the banks through which a contract's fee can be paid in a currency.
func (c *Config) BanksFor(contract *Contract, currency payment.Currency) []*PaymentBank {
	var banks []*PaymentBank
	for i := range c.PaymentBanks {
		b := &c.PaymentBanks[i]
		if slices.Contains(b.Currencies, currency) &&
			(slices.Contains(contract.Banks, b.ID) || contract.Banks == nil && b.Merchant().NamesPayee()) {
			banks = append(banks, b)
		}
	}
	return banks
}

func (c *Contract) check(k config.Checker, all *Config) {
	k.Require(utf8.RuneCountInString(c.PID) <= 50, "pid", "has at most 50 characters")
	k.Name(c.Name)
	k.Certificates(c.Certificates)
	c.Signing().Check(k, all.Config)
	k.Require(c.Receiver.Name != "", "receiver.name", "is required")
	k.Require(charset.IsText(c.Receiver.Name, 200), "receiver.name", "must be one line of up to 200 printable characters, with no tab")
	k.Require(c.Receiver.IBAN != "", "receiver.iban", "is required")
	k.Require(k.Sandbox || len(c.AllowedHosts) > 0, "allowed_hosts", "needs the host to which results go")
	for i, host := range c.AllowedHosts {
		u, err := url.Parse("https://" + host)
		k.Require(err == nil && u.Host == host && u.Hostname() != "" && !strings.Contains(host, "*"),
			fmt.Sprintf("allowed_hosts[%d]", i), "must be a host, with no scheme, path or wildcard")
	}
	k.Require(c.Banks == nil || len(c.Banks) > 0, "banks", "needs at least one id; leave it out for the default")
	for i, id := range c.Banks {
		_, known := all.PaymentBank(id)
		k.Require(known || k.Partial, fmt.Sprintf("banks[%d]", i), "is not an id in payment_banks")
	}
}
