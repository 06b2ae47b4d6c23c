package paymentbroker

import (
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Result is a paymentSuccess, or with Canceled a paymentCanceled, which has only the first fields.
type Result struct {
	Canceled         bool
	PID, Correlation string

	BankCode                      string
	Amount                        payment.Cents
	Currency                      payment.Currency
	ReceiverAccount, ReceiverName string
	SenderName, Message           string
	Date                          time.Time
	// Approved is true if the bank has paid, and false if it has only taken the order.
	Approved bool
}

// ResultOf returns what the service is told of a payment: a cancellation, unless it is paid.
func ResultOf(p *payment.Payment) Result {
	answer := p.Success()
	if answer == nil {
		return Result{Canceled: true, PID: p.Order.Contract, Correlation: p.Order.Correlation}
	}
	asked, _ := p.Attempt(answer.Stamp)
	return Result{
		PID: p.Order.Contract, Correlation: p.Order.Correlation,
		BankCode: clipped(answer.BankCode, 15), Amount: asked.Total, Currency: p.Order.Currency,
		ReceiverAccount: string(p.Receiver.IBAN), ReceiverName: p.Receiver.Name, SenderName: clipped(answer.Payer, 200), Message: p.Order.Message,
		Date: answer.Time, Approved: answer.Outcome == payment.Paid,
	}
}

// clipped fits a bank's text to our schema. A payment is never refused over it.
func clipped(text string, limit int) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text))
	return string(runes[:min(len(runes), limit)])
}

// Element returns the message, unsigned.
func (r Result) Element() *etree.Element {
	if r.Canceled {
		el := newMessage("paymentCanceled")
		add(el, "pid", r.PID)
		add(el, "correlation", r.Correlation)
		return el
	}
	el := newMessage("paymentSuccess")
	add(el, "pid", r.PID)
	add(el, "bankCode", r.BankCode)
	add(el, "amount", r.Amount.String())
	add(el, "currency", string(r.Currency))
	add(el, "receiverAccount", r.ReceiverAccount)
	add(el, "receiverName", r.ReceiverName)
	add(el, "senderName", r.SenderName)
	add(el, "message", r.Message)
	add(el, "date", r.Date.In(vilnius.Zone()).Format(DateLayout))
	add(el, "correlation", r.Correlation)
	add(el, "approved", strconv.FormatBool(r.Approved))
	return el
}

var (
	canceledParts = signed("pid", "correlation?")
	successParts  = signed("pid", "bankCode?", "amount", "currency", "receiverAccount?", "receiverName?", "senderName?",
		"message?", "date", "correlation?", "approved")
)

// ReadResult reads either message.
func ReadResult(el *etree.Element) (Result, error) {
	if el.Tag == "paymentCanceled" {
		f := open(el, el.Tag, canceledParts)
		r := Result{Canceled: true, PID: f.required("pid", 50), Correlation: f.text("correlation", 2000)}
		return r, f.Err()
	}
	f := open(el, "paymentSuccess", successParts)
	r := Result{
		PID: f.required("pid", 50), Correlation: f.text("correlation", 2000), BankCode: f.token("bankCode", 15),
		Amount: f.amount(), Currency: f.currency(),
		ReceiverAccount: f.token("receiverAccount", 35), ReceiverName: f.text("receiverName", 200),
		SenderName: f.text("senderName", 200), Message: f.text("message", 140), Date: f.date("date"), Approved: f.Bool(f.parts.One("approved")),
	}
	return r, f.Err()
}

func (f fields) currency() payment.Currency {
	return xmldoc.Enum(f.Reader, f.parts.One("currency"), payment.Currencies)
}

func (f fields) date(name string) time.Time {
	text := f.Token(f.parts.One(name))
	at, err := time.ParseInLocation(DateLayout, text, vilnius.Zone())
	if err != nil {
		at, err = time.Parse(time.RFC3339, text)
	}
	f.check(name, err == nil, "must be an xs:dateTime")
	return at
}

// Acknowledgement returns the callbackResponse with which a service answers a Result.
func Acknowledgement(success bool) *etree.Element {
	el := etree.NewElement("payment:callbackResponse")
	el.CreateAttr("xmlns:payment", topology.PaymentNamespace)
	el.SetText(map[bool]string{true: "SUCCESS", false: "FAILURE"}[success])
	return el
}

// ReadAcknowledgement looks for a callbackResponse in a service's answer, bare or in an envelope.
func ReadAcknowledgement(body []byte, opts xmldoc.Options) (success, found bool) {
	root, err := xmldoc.Parse(body, opts)
	if err != nil {
		return false, false
	}
	for el := range xmldoc.All(root) {
		if el.Tag == "callbackResponse" {
			return new(xmldoc.Reader).Token(el) == "SUCCESS", true
		}
	}
	return false, false
}
