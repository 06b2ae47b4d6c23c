// Package paymentcallback takes a bank's answer about a payment, from its server or through the
// payer's browser, and moves the payment's state. It treats the two alike.
package paymentcallback

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// New returns the function.
func New() *host.Function { return host.New(topology.PaymentCallback, assemble) }

type function struct{ *paymentstore.Updater }

func assemble(app *host.App) {
	f := function{paymentstore.ConnectUpdater(app)}
	app.Get(topology.PaymentCallbackPath, f.receive)
	app.PostFromAnySite(topology.PaymentCallbackPath, f.receive)
}

func (f function) receive(v *web.Visit) error {
	answer, err := f.verify(v)
	if err != nil {
		return err
	}
	p, err := f.SQL.PaymentByStamp(v.Context(), answer.Stamp)
	if errors.Is(err, payment.ErrPaymentUnknown) {
		return f.keepStray(v, answer)
	} else if err != nil {
		return err
	}
	if p, err = f.Update(v.Context(), p, func(p *payment.Payment) error { p.Hear(answer, f.Now()); return nil }); err != nil {
		return err
	}
	if isBanksServer(v) {
		return acknowledge(v)
	}
	// Another of the bank's merchants can have any stamp signed, and must not get the page for it.
	if asked, _ := p.Attempt(answer.Stamp); answer.ForOthers || asked.Bank != answer.Bank {
		return payment.ErrPaymentUnknown
	}
	return v.Redirect(topology.Fill(topology.PaymentPath, p.Key))
}

func (f function) verify(v *web.Visit) (payment.Answer, error) {
	bank, ok := f.Config.PaymentBank(v.Request.PathValue("bank"))
	if !ok {
		return payment.Answer{}, fault.NotFound.Saying("no payment bank has that id")
	}
	form := v.Request.PostForm
	if !form.Has("VK_SERVICE") {
		form = v.Request.URL.Query()
	}
	answer, err := bank.Merchant().VerifyPayment(form, bank.Certificates.Keys(), f.Now())
	if err != nil {
		kind := payment.ErrBankAnswerMalformed
		if errors.Is(err, banklink.ErrMAC) {
			kind = payment.ErrBankAnswerForged
		}
		return answer, &fault.Error{Kind: kind, Detail: err.Error(), Cause: fmt.Errorf("bank %s: %w", bank.ID, err)}
	}
	answer.Bank = bank.ID
	return answer, nil
}

// keepStray keeps what may be money that we cannot place. What the bank said to another of its
// merchants is not ours to keep.
func (f function) keepStray(v *web.Visit, answer payment.Answer) error {
	if answer.ForOthers || answer.Outcome == payment.Cancelled {
		return payment.ErrPaymentUnknown
	}
	if err := f.SQL.KeepStray(v.Context(), answer, f.Now()); err != nil {
		return err
	}
	if isBanksServer(v) {
		return acknowledge(v)
	}
	return payment.ErrPaymentUnknown.Saying("the bank's answer has been kept for an operator")
}

// isBanksServer only chooses the form of our reply. Anyone can set VK_AUTO.
func isBanksServer(v *web.Visit) bool { return v.Field("VK_AUTO") == "Y" }

func acknowledge(v *web.Visit) error {
	v.Writer.Header().Set("Content-Type", "text/plain; charset=utf-8")
	v.Writer.Header().Set("Cache-Control", "no-store")
	web.Send(v.Writer, http.StatusOK, []byte("OK"))
	return nil
}
