package paymentstart

import (
	"crypto/rand"
	_ "embed"
	"fmt"
	"math/big"
	"slices"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// maxTotal is the most that paymentSuccess can say.
const maxTotal payment.Cents = 9999999_99

type pageView struct {
	*payment.Payment
	Service lang.Text
	Path    string
	Banks   []*paymentconfig.PaymentBank
	// Total is what a bank has taken, or zero.
	Total    payment.Cents
	language lang.Language
}

// Money writes an amount in the payment's currency.
func (p pageView) Money(cents payment.Cents) string {
	return cents.Written(p.Order.Currency).In(p.language)
}

// With returns the amount with a commission.
func (p pageView) With(commission payment.Cents) payment.Cents { return p.Order.Amount + commission }

//go:embed page.html
var pageHTML string

var page = web.NewPage[pageView](pageHTML)

// onPage finds the payment in the page's address. Whoever has that address is its payer.
func (f *function) onPage(handle func(*web.Visit, *paymentconfig.Contract, paymentstore.Payment) error) web.Handler {
	return func(v *web.Visit) error {
		p, err := f.SQL.PaymentByKey(v.Context(), v.Request.PathValue("key"))
		if err != nil {
			return err
		}
		contract, ok := f.Config.Contract(p.Order.Contract)
		if !ok {
			return payment.ErrPaymentUnknown
		}
		v.WayBack = topology.Fill(topology.PaymentPath, p.Key)
		if p.IsOpen() && !f.Now().Before(p.Expires) {
			if p, err = f.Update(v.Context(), p, func(p *payment.Payment) error { p.Expire(f.Now()); return nil }); err != nil {
				return err
			}
		}
		return handle(v, contract, p)
	}
}

func (f *function) banksFor(contract *paymentconfig.Contract, order payment.Order) []*paymentconfig.PaymentBank {
	return slices.DeleteFunc(f.Config.BanksFor(contract, order.Currency),
		func(b *paymentconfig.PaymentBank) bool { return order.Amount+b.Commission > maxTotal })
}

func (f *function) show(v *web.Visit, contract *paymentconfig.Contract, p paymentstore.Payment) error {
	v.PreferLanguage(p.Order.Language)
	return page.Show(v, pageView{
		&p.Payment, contract.Name, v.WayBack, f.banksFor(contract, p.Order), paymentbroker.ResultOf(&p.Payment).Amount, v.Language,
	})
}

func (f *function) act(v *web.Visit, contract *paymentconfig.Contract, p paymentstore.Payment) error {
	v.PreferLanguage(p.Order.Language)
	switch {
	case v.Field("provider") != "" && p.IsOpen():
		return f.goToBank(v, contract, p)
	case v.Field("action") == "return" && !p.IsOpen():
		return f.handBack(v, contract, p)
	case v.Field("decision") == "deny":
		if _, err := f.Update(v.Context(), p, func(p *payment.Payment) error { p.Cancel(f.Now()); return nil }); err != nil {
			return err
		}
	}
	return v.Redirect(v.WayBack)
}

func (f *function) goToBank(v *web.Visit, contract *paymentconfig.Contract, p paymentstore.Payment) error {
	banks := f.banksFor(contract, p.Order)
	i := slices.IndexFunc(banks, func(b *paymentconfig.PaymentBank) bool { return b.ID == v.Field("provider") })
	if i < 0 {
		return payment.ErrBankRefused
	}
	bank := banks[i]
	stamp, err := newStamp()
	if err != nil {
		return err
	}
	// The attempt is stored before the bank can hear of it.
	var attempt payment.Attempt
	merchant := bank.Merchant()
	kept, cut := merchant.Purpose(p.Order.Message)
	p, err = f.Update(v.Context(), p, func(p *payment.Payment) (err error) {
		attempt, err = p.Choose(payment.Attempt{Bank: bank.ID, Stamp: stamp, Total: p.Order.Amount + bank.Commission}, f.Now())
		if err == nil {
			p.SendPurpose(kept, cut, f.Now())
		}
		return err
	})
	if err != nil {
		return err
	}
	if cut {
		f.log.WarnContext(v.Context(), "a payment's message was cut to fit the bank", "payment",
			p.ID, "contract", contract.PID, "bank", bank.ID, "room", merchant.PurposeRoom())
	}
	form, err := merchant.SignPayment(&p.Payment, attempt,
		v.URL+topology.Fill(topology.PaymentCallbackPath, bank.ID), v.Language, f.Now(), f.bankKeys[bank.ID])
	if err != nil {
		return fmt.Errorf("bank %s: %w", bank.ID, err)
	}
	return v.HandOver(web.HandOver{To: bank.Name, Action: bank.URL, Fields: form, Charset: bank.Charset})
}

// newStamp returns random digits. The first is not zero, which some banks would drop.
func newStamp() (string, error) {
	least := new(big.Int).Exp(big.NewInt(10), big.NewInt(payment.StampLength-1), nil)
	n, err := rand.Int(rand.Reader, new(big.Int).Mul(least, big.NewInt(9)))
	if err != nil {
		return "", err
	}
	return n.Add(n, least).String(), nil
}

// handBack signs the result only as the payer leaves, so that a page left open cannot carry an old one.
func (f *function) handBack(v *web.Visit, contract *paymentconfig.Contract, p paymentstore.Payment) error {
	result, err := f.signer.Sign(contract.Signing(), p.Hash, paymentbroker.ResultOf(&p.Payment).Element())
	if err != nil {
		return err
	}
	return v.HandOver(web.HandOver{To: contract.Name, Action: p.Order.ReturnURL, Fields: paymentbroker.Form(result)})
}
