// Package banklinkauth reads and writes the Banklink messages with which a bank signs a customer in.
package banklinkauth

import (
	"crypto"
	"crypto/rsa"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// NonceLength is the most characters that fit both VK_NONCE and VK_RID.
const NonceLength = 30

// Contract is what we and one bank have agreed for sign-in.
type Contract struct {
	banklink.Dialect
	// Service is that of our request.
	Service          banklink.Service
	BankID, ClientID string
	// BlankRID is for a bank that does not return VK_RID.
	BlankRID bool
}

// Request asks a bank who its customer is.
type Request struct {
	// Nonce goes in VK_NONCE and VK_RID, where the service has them.
	Nonce     string
	ReturnURL string
	Time      time.Time
	Language  lang.Language
}

// SignRequest returns the form that a browser takes to the bank.
func (c Contract) SignRequest(r Request, signer crypto.Signer) (url.Values, error) {
	form, err := c.Sign(c.Service, c.requestFields(r), signer)
	if err != nil {
		return nil, err
	}
	// The browser posts in UTF-8. Only ASCII is the same bytes in the bank's charset.
	for name := range form {
		if strings.ContainsFunc(form.Get(name), func(r rune) bool { return r > unicode.MaxASCII }) {
			return nil, fmt.Errorf("%s is not ASCII", name)
		}
	}
	form.Set("VK_LANG", banklink.Languages[r.Language])
	return form, nil
}

func (c Contract) requestFields(r Request) banklink.Fields {
	rid := r.Nonce
	if c.BlankRID {
		rid = ""
	}
	return banklink.Fields{
		"VK_SERVICE": string(c.Service), "VK_VERSION": string(c.Version), "VK_REPLY": string(Replies[c.Service]),
		"VK_SND_ID": c.ClientID, "VK_REC_ID": c.BankID, "VK_NONCE": r.Nonce, "VK_RID": rid, "VK_RETURN": r.ReturnURL,
	}.Dated(r.Time)
}

// Reply is a bank's verified answer. The caller judges its Nonces and Instants, of which a
// contract with no ListFaults gives at least one.
type Reply struct {
	banklink.Message
	Customer Customer
	// Nonces must each be the request's. With none, nothing ties the reply to a request.
	Nonces []string
	// Instants are the moments at which it may have been made, earliest first.
	Instants []time.Time
}

// VerifyReply checks that a form is the reply to our service, from this bank and for us. It
// gives ErrMAC only if nothing else is wrong.
func (c Contract) VerifyReply(form url.Values, keys []*rsa.PublicKey) (Reply, error) {
	m, err := c.Read(form, Replies[c.Service])
	if err != nil {
		return Reply{}, err
	}
	reply := Reply{Message: m}
	for _, name := range c.nonceFields(c.List(m.Service)) {
		reply.Nonces = append(reply.Nonces, m.Fields[name])
	}
	var customerErr, timeErr error
	reply.Customer, customerErr = customerIn(m.Fields)
	reply.Instants, timeErr = m.Fields.Instants()
	if err := errors.Join(c.checkParties(m.Fields), customerErr, timeErr); err != nil {
		return Reply{}, err
	}
	if !c.Signed(m, keys) {
		return Reply{}, banklink.ErrMAC
	}
	return reply, nil
}

func (c Contract) checkParties(reply banklink.Fields) error {
	if reply["VK_SND_ID"] != c.BankID {
		return errors.New("VK_SND_ID is not the code of this bank")
	}
	if recipient, ok := reply["VK_REC_ID"]; ok && recipient != c.ClientID {
		return errors.New("VK_REC_ID is not our id at this bank")
	}
	return nil
}

// nonceFields returns the fields of a list that carry the nonce.
func (c Contract) nonceFields(list []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(name string) bool {
		return name != "VK_NONCE" && (name != "VK_RID" || c.BlankRID)
	})
}

// ListFaults says why the lists of signed fields would not work, or would not be safe.
func (c Contract) ListFaults() []string {
	var faults []string
	require := func(ok bool, service banklink.Service, fault string) {
		if !ok {
			faults = append(faults, fmt.Sprintf("%s %s", service, fault))
		}
	}
	signs := func(service banklink.Service, names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(c.List(service), name) })
	}
	request, reply := c.Service, Replies[c.Service]
	for _, service := range []banklink.Service{request, reply} {
		require(signs(service, "VK_SERVICE", "VK_VERSION", "VK_SND_ID"), service, "must sign VK_SERVICE, VK_VERSION and VK_SND_ID")
		require(!signs(service, "VK_MAC"), service, "cannot sign VK_MAC")
		require(signs(service, "VK_DATE") == signs(service, "VK_TIME"), service, "must sign both VK_DATE and VK_TIME, or neither")
	}
	values := c.requestFields(Request{})
	for _, name := range c.List(request) {
		_, known := values[name]
		require(known, request, "lists "+name+", for which we have no value")
	}
	nonces := c.nonceFields(c.List(reply))
	require(signs(request, nonces...), request, "must sign the VK_NONCE or VK_RID that its reply returns")
	require(len(nonces) > 0 || signs(reply, "VK_DATETIME") || signs(reply, "VK_DATE"),
		reply, "must sign a nonce or a time, or it would be good for ever")
	require(signs(reply, "VK_USER_ID", "VK_USER_NAME") || signs(reply, "VK_INFO") && !signs(reply, "VK_USER_ID"),
		reply, "must sign VK_USER_ID and VK_USER_NAME, or else VK_INFO")
	return faults
}

// ReplyFields plays the bank: it returns the values of any reply to a request, for Sign.
func (c Contract) ReplyFields(request banklink.Fields, who Customer, at time.Time) banklink.Fields {
	const idCard = "1"
	return banklink.Fields{
		"VK_SND_ID": c.BankID, "VK_REC_ID": request["VK_SND_ID"], "VK_NONCE": request["VK_NONCE"], "VK_RID": request["VK_RID"],
		"VK_USER": string(who.Code), "VK_INFO": who.info(),
		"VK_USER_ID": string(who.Code), "VK_USER_NAME": who.Name, "VK_COUNTRY": "LT", "VK_TOKEN": idCard,
	}.Dated(at)
}

// Replies gives the reply to each sign-in request.
var Replies = map[banklink.Service]banklink.Service{"4001": "3002", "4002": "3003", "4011": "3012", "4012": "3013"}
