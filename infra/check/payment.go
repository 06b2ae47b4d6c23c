package check

import (
	"bytes"
	"cmp"
	"crypto/rsa"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

var dataField = regexp.MustCompile(`^(?:\S*&)?(?:DATA|data)=`)

// paymentForm checks the body of a POST that carries a payment message.
func (r *Report) paymentForm(body string, t trust) {
	r.Kind = "payment form"
	form, err := url.ParseQuery(body)
	if err != nil {
		r.fault(err)
		return
	}
	if form.Has("DATA") && form.Has("data") && form.Get("DATA") != form.Get("data") {
		r.Warnings = append(r.Warnings, "DATA and data differ, and only one of them is read")
	}
	raw, err := paymentbroker.Unpack(form)
	if r.fault(err); err == nil {
		r.xml(raw, t)
	}
}

// packedXML returns the document if text is one in base64, or nil.
func packedXML(text []byte) []byte {
	raw, err := paymentbroker.Unpack(url.Values{"DATA": {string(text)}})
	if err != nil {
		return nil
	}
	if text, _, _ = charset.Unmark(raw); !bytes.HasPrefix(bytes.TrimSpace(text), []byte("<")) {
		return nil
	}
	return raw
}

func (r *Report) paymentRequest(el *etree.Element, t trust) {
	order, err := paymentbroker.ReadRequest(el)
	r.fault(err)
	if el.Parent() != nil {
		r.Warnings = append(r.Warnings, "a paymentRequest is taken only with no envelope, in base64 in the form field DATA")
	}
	contract, _ := t.config.Contract(order.Contract)
	r.purpose(order, contract, t)
	fromPartner(r, el, contract, t)
	if contract == nil || err != nil {
		return
	}
	_, err = t.config.ResultAddress(contract, order)
	r.fault(err)
	// Not a fault: an addition to the sandbox's config may rely on the sandbox's bank.
	if len(t.config.BanksFor(contract, order.Currency)) == 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("nobody can pay: the config has no bank that takes %s for this contract", order.Currency))
	}
}

// purpose warns of each of the contract's banks that would cut the message. With none, it tries a standard bank.
func (r *Report) purpose(order payment.Order, contract *paymentconfig.Contract, t trust) {
	warn := func(bank string, m merchant.Merchant) {
		if kept, cut := m.Purpose(order.Message); cut {
			r.Warnings = append(r.Warnings, fmt.Sprintf("message would be cut to %d characters for %s: %q", m.PurposeRoom(), bank, kept))
		}
	}
	var banks []*paymentconfig.PaymentBank
	if contract != nil {
		banks = t.config.BanksFor(contract, order.Currency)
	}
	for _, bank := range banks {
		warn("the bank "+bank.ID, bank.Merchant())
	}
	if len(banks) == 0 {
		warn("a standard bank", merchant.Presets["standard"])
	}
}

func (r *Report) paymentResult(el *etree.Element, t trust) {
	result, err := paymentbroker.ReadResult(el)
	r.fault(err)
	r.fromPlatform(el, t)
	if err == nil && !result.Canceled && !result.Approved {
		r.Notes = append(r.Notes, "approved is false: the bank has taken the order, and has not yet paid")
	}
}

func (r *Report) callbackResponse(el *etree.Element) {
	var reader xmldoc.Reader
	if xmldoc.Enum(&reader, el, []string{"SUCCESS", "FAILURE"}) == "FAILURE" {
		r.Warnings = append(r.Warnings, "FAILURE is not an acknowledgement: the result would be sent again")
	}
	r.fault(reader.Err())
	if el.NamespaceURI() != topology.PaymentNamespace {
		r.Warnings = append(r.Warnings, "it belongs in the namespace "+topology.PaymentNamespace)
	}
}

func isBanklinkPayment(form url.Values) bool {
	service := banklink.Service(form.Get("VK_SERVICE"))
	_, isReply := merchant.PaymentReplies[service]
	return (isReply || slices.Contains(merchant.PaymentRequests, service)) &&
		slices.Contains(banklink.Versions, banklink.Version(form.Get("VK_VERSION")))
}

// merchantTerms are one way in which a Banklink payment message may have been signed.
type merchantTerms struct {
	merchant.Merchant
	keys []*rsa.PublicKey
}

var errOtherCharset = errors.New("the payment would be flagged: VK_MAC does not verify as the bank is set")

// banklinkPayment checks our request or a bank's reply, but not against the payment that it is about.
func (r *Report) banklinkPayment(form url.Values, t trust) {
	service := banklink.Service(form.Get("VK_SERVICE"))
	outcome, isReply := merchant.PaymentReplies[service]
	r.Kind = "Banklink payment request"
	if isReply {
		r.Kind = "Banklink payment reply"
		r.Notes = append(r.Notes, "it says that the payment is "+string(outcome))
	}
	r.paymentFields(form, isReply, outcome != payment.Cancelled)
	candidates, err := r.merchants(form, isReply, t)
	if err != nil {
		r.fault(err)
		return
	}
	verify := func(m merchantTerms) error {
		if !isReply {
			_, err := m.Verify(form, m.keys, service)
			return err
		}
		answer, err := m.VerifyPayment(form, m.keys, t.now)
		if answer.ForOthers {
			return errors.New("VK_REC_ID is not our id at this bank")
		} else if answer.ReadWith != "" {
			return fmt.Errorf("%w. It does with {%s, skip_empty_fields: %t}", errOtherCharset, answer.ReadWith, m.SkipEmpty)
		}
		return err
	}

	// Several banks may know us by one id. The fault of one whose key was tried says the most.
	var refusal error
	unchecked := false
	for _, m := range candidates {
		switch err := verify(m); {
		case err == nil:
			return
		case errors.Is(err, errOtherCharset):
			r.fault(err)
			return
		case errors.Is(err, banklink.ErrMAC) && len(m.keys) == 0:
			unchecked = true
		case refusal == nil || errors.Is(err, banklink.ErrMAC):
			refusal = err
		}
	}
	if unchecked {
		r.Notes = append(r.Notes, "who signed it was not checked: give --cert or --config")
		return
	}
	for _, m := range candidates {
		for _, m.SkipEmpty = range []bool{false, true} {
			for _, m.LengthUnit = range banklink.LengthUnits {
				if verify(m) == nil {
					r.fault(fmt.Errorf("%w. It does with {length_unit: %s, skip_empty_fields: %t}", banklink.ErrMAC, m.LengthUnit, m.SkipEmpty))
					return
				}
			}
		}
	}
	r.fault(refusal)
}

func (r *Report) paymentFields(form url.Values, isReply, hasAmount bool) {
	for _, name := range []string{"VK_SND_ID", "VK_STAMP"} {
		if form.Get(name) == "" {
			r.fault(errors.New(name + " is missing"))
		}
	}
	if !hasAmount {
		return
	}
	if _, err := payment.ParseCents(strings.Replace(form.Get("VK_AMOUNT"), ",", ".", 1)); err != nil {
		r.fault(fmt.Errorf("VK_AMOUNT: %w", err))
	}
	if !slices.Contains(payment.Currencies, payment.Currency(form.Get("VK_CURR"))) {
		r.fault(errors.New("VK_CURR must be EUR or USD"))
	}
	account := cmp.Or(form.Get("VK_REC_ACC"), form.Get("VK_ACC"))
	switch err := new(payment.IBAN).UnmarshalText([]byte(account)); {
	case err != nil && isReply:
		r.Warnings = append(r.Warnings, "it would be flagged as a mismatch. VK_REC_ACC: "+err.Error())
	case err != nil && form.Has("VK_ACC"):
		r.fault(fmt.Errorf("VK_ACC: %w", err))
	}
}

// merchants are the config's banks that the form may be from or for, or else every preset as the form claims it.
func (r *Report) merchants(form url.Values, isReply bool, t trust) ([]merchantTerms, error) {
	var found []merchantTerms
	sender := form.Get("VK_SND_ID")
	for _, bank := range t.config.PaymentBanks {
		m := merchantTerms{bank.Merchant(), t.certificates.Keys()}
		switch {
		case isReply && m.IsBank(sender):
			m.keys = append(m.keys, bank.Certificates.Keys()...)
		case isReply || m.ClientID != sender || string(m.Service) != form.Get("VK_SERVICE"):
			continue
		case len(m.keys) == 0:
			// The config names no certificate for our key at a bank.
			own, err := bank.ReadKey()
			if r.secrets(err); err == nil {
				if public, ok := own.Public().(*rsa.PublicKey); ok {
					m.keys = []*rsa.PublicKey{public}
				}
			}
		}
		found = append(found, m)
	}
	if len(found) > 0 {
		return found, nil
	}
	if t.hasConfig && len(t.certificates) == 0 {
		if isReply {
			return nil, errors.New("VK_SND_ID is not the code of any payment bank in the config")
		}
		return nil, errors.New("VK_SND_ID and VK_SERVICE are not the client_id and service of any payment bank in the config")
	}
	claimed, err := charset.Lookup(cmp.Or(form.Get("VK_ENCODING"), form.Get("VK_CHARSET"), "utf-8"))
	for _, name := range slices.Sorted(maps.Keys(merchant.Presets)) {
		m := merchant.Presets[name]
		m.BankID, m.ClientID, m.Version, m.Charset = sender, form.Get("VK_REC_ID"), banklink.Version(form.Get("VK_VERSION")), claimed
		found = append(found, merchantTerms{m, t.certificates.Keys()})
	}
	return found, err
}
