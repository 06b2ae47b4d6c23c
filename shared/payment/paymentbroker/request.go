// Package paymentbroker reads and writes the messages of VIISP's payment service, version 2, and
// our own status query. It checks their fields. Signatures are xmlsig's job.
package paymentbroker

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
)

const (

	// DateLayout is that of the dates we write, in Vilnius time.
	DateLayout = "2006-01-02T15:04:05"

	maxAmountLength = 10
	// The specification's 19 characters leave no room for the fraction and zone that clients send.
	maxDateLength = len(time.RFC3339Nano)
)

// Schema is payment.xsd.
//
//go:embed payment.xsd
var Schema []byte

func signed(names ...string) []xmldoc.Part {
	return slices.Concat(xmldoc.Sequence(topology.PaymentNamespace, names...), xmldoc.Sequence(xmlsig.Namespace, "Signature*"))
}

// newMessage starts a message. It has an id, so that its signature holds bare and inside an envelope.
func newMessage(name string) *etree.Element {
	el := etree.NewElement("payment:" + name)
	el.CreateAttr("xmlns:payment", topology.PaymentNamespace)
	el.CreateAttr("id", "uniqueId")
	return el
}

func add(el *etree.Element, name, text string) {
	if text != "" {
		xmldoc.AddText(el, name, text)
	}
}

// fields reads the children of one message.
type fields struct {
	*xmldoc.Reader
	parts xmldoc.Children
}

func open(el *etree.Element, name string, sequence []xmldoc.Part) fields {
	f := fields{Reader: &xmldoc.Reader{}}
	if xmldoc.Is(el, topology.PaymentNamespace, name) {
		f.parts = f.Children(el, sequence)
	} else {
		f.Fault(el, fmt.Sprintf("expected %s in the namespace %s", name, topology.PaymentNamespace))
	}
	return f
}

func (f fields) check(name string, ok bool, fault string) {
	if el := f.parts.One(name); el != nil && !ok {
		f.Fault(el, fault)
	}
}

// text returns a field as it is. An optional one may be empty.
func (f fields) text(name string, limit int) string {
	return f.within(name, f.Text(f.parts.One(name)), limit)
}

// token leaves out the white space around a field, which does not count towards its limit.
func (f fields) token(name string, limit int) string {
	return f.within(name, strings.TrimSpace(f.Text(f.parts.One(name))), limit)
}

func (f fields) within(name, text string, limit int) string {
	f.check(name, utf8.RuneCountInString(text) <= limit, fmt.Sprintf("is past the limit of %d characters", limit))
	return text
}

func (f fields) required(name string, limit int) string {
	text := f.token(name, limit)
	f.check(name, text != "", "is empty")
	return text
}

func (f fields) url(name, text string) string {
	if _, err := partner.ParseURL(text); err != nil && text != "" {
		f.check(name, false, err.Error())
	}
	return text
}

func (f fields) amount() payment.Cents {
	cents, err := payment.ParseCents(f.token("amount", maxAmountLength))
	if err != nil {
		f.check("amount", false, err.Error())
	} else {
		f.check("amount", cents > 0 && len(cents.String()) <= maxAmountLength, "must be from 0.01 to 9999999.99")
	}
	return cents
}

var (
	requestParts = signed("pid", "senderId", "returnUrl", "webServiceUrl?", "amount", "currency?", "language?",
		"message?", "paymentCode?", "date", "correlation?", "thirdParty?")
	thirdPartyParts = xmldoc.Sequence(topology.PaymentNamespace, strings.Fields(strings.Join(payment.ThirdPartyFields, "? ")+"?")...)
	onlyDigits      = regexp.MustCompile(`^\d*$`)
)

// ReadRequest reads a paymentRequest, with the specification's limits.
func ReadRequest(el *etree.Element) (payment.Order, error) {
	f := open(el, "paymentRequest", requestParts)
	o := payment.Order{
		Contract:      f.required("pid", 50),
		SenderID:      f.required("senderId", 100),
		ReturnURL:     f.url("returnUrl", f.required("returnUrl", 256)),
		WebServiceURL: f.url("webServiceUrl", f.token("webServiceUrl", 256)),
		Amount:        f.amount(),
		Currency:      payment.Currency(strings.ToUpper(f.Token(f.parts.One("currency")))),
		Language:      lang.Language(strings.ToLower(f.Token(f.parts.One("language")))),
		Message:       f.text("message", 140),
		PaymentCode:   f.token("paymentCode", 9),
		Date:          f.token("date", maxDateLength),
		Correlation:   f.text("correlation", 200),
	}
	if o.Currency == "" {
		o.Currency = payment.EUR
	}
	_, spoken := lang.Parse(string(o.Language))
	f.check("currency", slices.Contains(payment.Currencies, o.Currency), "must be EUR or USD")
	f.check("language", spoken || o.Language == "", "must be LT or EN")
	f.check("paymentCode", onlyDigits.MatchString(o.PaymentCode), "must be digits")
	f.check("date", isDate(o.Date), "must be written YYYY-MM-DD hh:mm:ss, or as an xs:dateTime")

	for name, elements := range f.Children(f.parts.One("thirdParty"), thirdPartyParts) {
		if o.ThirdParty == nil {
			o.ThirdParty = map[string]string{}
		}
		o.ThirdParty[name] = f.Token(elements[0])
	}
	return o, f.Err()
}

func isDate(text string) bool {
	return slices.ContainsFunc([]string{time.DateTime, DateLayout, time.RFC3339}, func(layout string) bool {
		_, err := time.Parse(layout, text)
		return err == nil
	})
}

// RequestElement returns the paymentRequest for an order, unsigned.
func RequestElement(o payment.Order) *etree.Element {
	el := newMessage("paymentRequest")
	add(el, "pid", o.Contract)
	add(el, "senderId", o.SenderID)
	add(el, "returnUrl", o.ReturnURL)
	add(el, "webServiceUrl", o.WebServiceURL)
	add(el, "amount", o.Amount.String())
	add(el, "currency", string(o.Currency))
	add(el, "language", strings.ToUpper(string(o.Language)))
	add(el, "message", o.Message)
	add(el, "paymentCode", o.PaymentCode)
	add(el, "date", o.Date)
	add(el, "correlation", o.Correlation)
	if len(o.ThirdParty) > 0 {
		party := xmldoc.Add(el, "thirdParty")
		for _, name := range payment.ThirdPartyFields {
			add(party, name, o.ThirdParty[name])
		}
	}
	return el
}
