package paymentbroker

import (
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// StatusRequest asks about a contract's payments with one correlation. It is our own addition.
type StatusRequest struct {
	PID, Correlation string
}

var statusRequestParts = signed("pid", "correlation")

// ReadStatusRequest reads el.
func ReadStatusRequest(el *etree.Element) (StatusRequest, error) {
	f := open(el, "paymentStatusRequest", statusRequestParts)
	m := StatusRequest{f.required("pid", 50), f.text("correlation", 200)}
	f.check("correlation", m.Correlation != "", "is empty")
	return m, f.Err()
}

// Element returns the message, unsigned.
func (m StatusRequest) Element() *etree.Element {
	el := newMessage("paymentStatusRequest")
	add(el, "pid", m.PID)
	add(el, "correlation", m.Correlation)
	return el
}

// StatusResponse repeats the question, and lists the payments as they were at Date, newest first.
type StatusResponse struct {
	StatusRequest
	Date     time.Time
	Payments []Status
}

// Status is where one payment stands. The amount includes any commission once a bank has taken the order.
type Status struct {
	ID       string
	State    payment.State
	Amount   payment.Cents
	Currency payment.Currency
	// CutPurpose is what the bank was sent of a message that did not fit. It is an attribute, since
	// clients refuse an element that they do not know.
	CutPurpose string
}

// StatusOf returns a payment's Status.
func StatusOf(p *payment.Payment) Status {
	s := Status{p.ID, p.State, p.Order.Amount, p.Order.Currency, p.CutPurpose}
	if p.Success() != nil {
		s.Amount = ResultOf(p).Amount
	}
	return s
}

var (
	statusResponseParts = signed("pid", "correlation", "date", "payment*")
	statusParts         = xmldoc.Sequence(topology.PaymentNamespace, "id", "status", "amount", "currency")
)

// ReadStatusResponse reads el.
func ReadStatusResponse(el *etree.Element) (StatusResponse, error) {
	f := open(el, "paymentStatusResponse", statusResponseParts)
	m := StatusResponse{StatusRequest: StatusRequest{f.required("pid", 50), f.text("correlation", 200)}, Date: f.date("date")}
	f.check("correlation", m.Correlation != "", "is empty")
	for _, entry := range f.parts["payment"] {
		one := fields{f.Reader, f.Children(entry, statusParts)}
		m.Payments = append(m.Payments, Status{
			one.required("id", 50), xmldoc.Enum(f.Reader, one.parts.One("status"), payment.States),
			one.amount(), one.currency(), xmldoc.Attr(entry, "cutPurpose"),
		})
	}
	return m, f.Err()
}

// Element returns the message, unsigned.
func (m StatusResponse) Element() *etree.Element {
	el := newMessage("paymentStatusResponse")
	add(el, "pid", m.PID)
	add(el, "correlation", m.Correlation)
	add(el, "date", m.Date.UTC().Format(time.RFC3339))
	for _, s := range m.Payments {
		entry := xmldoc.Add(el, "payment")
		if s.CutPurpose != "" {
			entry.CreateAttr("cutPurpose", s.CutPurpose)
		}
		add(entry, "id", s.ID)
		add(entry, "status", string(s.State))
		add(entry, "amount", s.Amount.String())
		add(entry, "currency", string(s.Currency))
	}
	return el
}
