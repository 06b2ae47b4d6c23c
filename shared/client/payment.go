package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
)

// For payments, a Client's PID is that of a payment contract.

// Payment is a fee to be paid.
type Payment struct {
	// SenderID names the service, by its company code for instance. Required.
	SenderID string
	// ReturnURL is where the browser posts the result. Required.
	ReturnURL string
	// WebServiceURL is where the platform's server sends it, until it is acknowledged.
	WebServiceURL string
	Cents         int64
	// Currency is EUR by default. Language is lt or en.
	Currency, Language string
	Message            string
	PaymentCode        string
	// Correlation comes back in every result. Give each try at paying an order its own.
	Correlation string
	// Date is when the order was made, by default now. A Payment that is the same in every field,
	// this one too, is one payment however often it is sent.
	Date time.Time
	// ThirdParty describes whoever ordered the service, by the names in payment.xsd.
	ThirdParty map[string]string
}

// Form is what a page must have the browser post.
type Form struct {
	Action string
	Fields url.Values
}

// PaymentForm signs a payment request. It calls nothing.
func (c *Client) PaymentForm(p Payment) (Form, error) {
	el := paymentbroker.RequestElement(payment.Order{
		Contract: c.config.PID, SenderID: p.SenderID, ReturnURL: p.ReturnURL, WebServiceURL: p.WebServiceURL,
		Amount: payment.Cents(p.Cents), Currency: payment.Currency(p.Currency), Language: lang.Language(p.Language), Message: p.Message,
		PaymentCode: p.PaymentCode, Correlation: p.Correlation, ThirdParty: p.ThirdParty,
		Date: cmp.Or(p.Date, time.Now()).In(vilnius.Zone()).Format(paymentbroker.DateLayout),
	})
	if _, err := paymentbroker.ReadRequest(el); err != nil {
		return Form{}, fmt.Errorf("vartai: %w", err)
	}
	if err := xmlsig.Sign(el, c.config.Key, c.config.Hash); err != nil {
		return Form{}, fmt.Errorf("vartai: %w", err)
	}
	return Form{c.config.URL + topology.PaymentRequestPath, url.Values{"DATA": paymentbroker.Form(el)["DATA"]}}, nil
}

// PaymentState is where a payment stands.
type PaymentState string

// The states. Only Paid means that the money has moved, and nothing follows it: once you have
// it, ignore any other result with that Correlation. Paid may follow any of the others.
const (
	Paid      PaymentState = "paid"
	Accepted  PaymentState = "accepted"
	Cancelled PaymentState = "cancelled"
	// Only PaymentStatuses gives these.
	Created PaymentState = "created"
	Started PaymentState = "started"
	Expired PaymentState = "expired"
)

// PaymentResult is the platform's signed word on a payment. A cancelled one has only its Correlation.
type PaymentResult struct {
	State       PaymentState
	Correlation string
	// Cents includes any commission.
	Cents                     int64
	Currency, BankCode, Payer string
	Date                      time.Time
}

// ReadPaymentResult verifies the result that was posted to ReturnURL or WebServiceURL.
func (c *Client) ReadPaymentResult(r *http.Request) (PaymentResult, error) {
	el, err := postedMessage(r)
	if err != nil {
		return PaymentResult{}, fmt.Errorf("vartai: the result: %w", err)
	}
	result, err := paymentbroker.ReadResult(el)
	if _, unsigned := xmlsig.Verify(el, c.trust); err != nil || unsigned != nil {
		return PaymentResult{}, fmt.Errorf("vartai: the result: %w", errors.Join(err, unsigned))
	}
	// The platform signs for every contract with the same key.
	if result.PID != c.config.PID {
		return PaymentResult{}, errors.New("vartai: the result is for another contract")
	}
	state := Accepted
	if result.Canceled {
		state = Cancelled
	} else if result.Approved {
		state = Paid
	}
	return PaymentResult{
		state, result.Correlation, int64(result.Amount), string(result.Currency), result.BankCode, result.SenderName, result.Date,
	}, nil
}

func postedMessage(r *http.Request) (*etree.Element, error) {
	if contentType := r.Header.Get("Content-Type"); strings.HasPrefix(contentType, "text/xml") {
		body, err := io.ReadAll(io.LimitReader(r.Body, maxReplyBytes))
		if err != nil {
			return nil, err
		}
		return soap.Open(body, soap.Options(contentType, 0))
	}
	if err := r.ParseForm(); err != nil {
		return nil, err
	}
	return paymentbroker.ReadForm(r.PostForm, xmldoc.Options{})
}

// PaymentHandler serves WebServiceURL. It acknowledges a result once record has returned nil.
// The same result may come more than once.
func (c *Client) PaymentHandler(record func(context.Context, PaymentResult) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		result, err := c.ReadPaymentResult(r)
		if err == nil {
			err = record(r.Context(), result)
		}
		w.Header().Set("Content-Type", soap.ContentType)
		_, _ = w.Write(soap.Wrap(paymentbroker.Acknowledgement(err == nil))) //nolint:gosec // it is one of two fixed words
	})
}

// PaymentStatus is one payment in the answer to PaymentStatuses.
type PaymentStatus struct {
	ID       string
	State    PaymentState
	Cents    int64
	Currency string
	// CutPurpose is what the bank was sent of the Message, if not all of it fitted.
	CutPurpose string
}

// PaymentStatuses asks about the newest 100 payments with a correlation, and returns them newest first.
func (c *Client) PaymentStatuses(ctx context.Context, correlation string) ([]PaymentStatus, error) {
	question := paymentbroker.StatusRequest{PID: c.config.PID, Correlation: correlation}
	el, err := c.call(ctx, question.Element())
	if err != nil {
		return nil, err
	}
	reply, err := paymentbroker.ReadStatusResponse(el)
	if err != nil {
		return nil, fmt.Errorf("vartai: the reply: %w", err)
	}
	if reply.StatusRequest != question {
		return nil, errors.New("vartai: the reply is to another question")
	}
	statuses := make([]PaymentStatus, len(reply.Payments))
	for i, s := range reply.Payments {
		statuses[i] = PaymentStatus{s.ID, PaymentState(s.State), int64(s.Amount), string(s.Currency), s.CutPurpose}
	}
	return statuses, nil
}
