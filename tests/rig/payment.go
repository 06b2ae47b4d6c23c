package rig

import (
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// PayFee takes a fee of 12.50 to the sandbox's bank, and presses one of its outcomes there.
func (p *Platform) PayFee(correlation, message, outcome string) (id, stamp string) {
	p.T.Helper()
	form, err := p.ClientOf(p.Payments.PID, "service").PaymentForm(client.Payment{
		SenderID: "1", ReturnURL: p.Payments.ReturnURL, WebServiceURL: p.Payments.WebServiceURL, Cents: 1250, Correlation: correlation, Message: message,
	})
	require.NoError(p.T, err)
	b := p.Browser().Submit(browse.Form(form))
	id = b.TextOf("payment-id")
	toBank := b.Press("provider", "sandbox").Form("", "")
	b.Submit(toBank).Press("outcome", outcome)
	return id, toBank.Fields.Get("VK_STAMP")
}

// TellServices has every result that is due sent.
func (p *Platform) TellServices() {
	p.Runtime.Settle()
	p.Runtime.Tick(topology.PaymentNotify, topology.Sweep)
}

// Mismatch flags a payment with the bank's word that another amount was paid, and returns that answer.
func (p *Platform) Mismatch(stamp, amount string) payment.Answer {
	p.T.Helper()
	store, wrong := p.SQL(), payment.Answer{Bank: "sandbox", Stamp: stamp, Outcome: payment.Paid, Amount: amount, Message: "m"}
	stored, err := store.PaymentByStamp(p.T.Context(), stamp)
	require.NoError(p.T, err)
	_, err = store.UpdatePayment(p.T.Context(), stored, func(y *payment.Payment) error { y.Hear(wrong, p.Now()); return nil })
	require.NoError(p.T, err)
	return wrong
}
