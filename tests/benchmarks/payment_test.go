//go:build full && linux

package benchmarks

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const payments = 800

// till is a service that takes fees, with the server that takes its notices.
type till struct {
	*installation
	service *client.Client
	url     string
	// paid and noticed count payments.
	paid, noticed atomic.Int64
}

func newTill(b *testing.B, in *installation) *till {
	t := &till{installation: in, service: in.ClientOf(in.Payments.PID, "service")}
	server := httptest.NewServer(t.service.PaymentHandler(func(_ context.Context, r client.PaymentResult) error {
		if r.State == client.Paid {
			t.noticed.Add(1)
		}
		return nil
	}))
	b.Cleanup(server.Close)
	t.url = server.URL
	return t
}

// pay takes one fee from the request to the hand-back. It plays the bank, whose work is not the platform's.
func (t *till) pay(b *testing.B) {
	p, service := t.Platform, t.service
	request, err := service.PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: t.url, WebServiceURL: t.url, Cents: 1250,
		Message: "Valstybės rinkliava už leidimą", PaymentCode: "5740", Correlation: rand.Text(),
	})
	require.NoError(b, err)
	browser := p.Browser().Submit(browse.Form(request)).Press("provider", p.Payments.Bank.ID)

	bank := merchant.Presets["standard"]
	bank.BankID = p.Payments.Bank.Code
	asked, err := bank.Verify(browser.Form("", "").Fields, []*rsa.PublicKey{&rig.Key("platform").PublicKey}, bank.Service)
	require.NoError(b, err)
	fields, err := bank.Sign("1111", bank.PaymentReplyFields(asked.Fields, "1", "ŽYDRŪNAS PAVYZDAITIS", time.Now()), rig.Key("bank"))
	require.NoError(b, err)
	reply := browse.Form{Action: asked.Fields["VK_RETURN"], Fields: fields}
	fields.Set("VK_AUTO", "Y")
	require.Equal(b, "OK", p.Browser().Submit(reply).Source)
	fields.Set("VK_AUTO", "N")

	back := browser.Submit(reply).Press("action", "return").Form("", "")
	result, err := service.ReadPaymentResult(&http.Request{Form: url.Values{}, PostForm: back.Fields})
	require.NoError(b, err)
	require.Equal(b, client.Paid, result.State)
	t.paid.Add(1)
}

// awaitNotices waits until every acknowledgement is stored, so that storing them is counted too.
func (t *till) awaitNotices(b *testing.B) {
	require.Eventually(b, func() bool {
		due, err := t.store.OldestDuePayment(b.Context())
		return err == nil && due.IsZero()
	}, time.Minute, 50*time.Millisecond)
	require.Equal(b, t.paid.Load(), t.noticed.Load(), "the floor counts one notice for each payment")
}

// BenchmarkPayment measures as BenchmarkSignIn does. The platform signs the bank's order, the result
// for the browser and the result for the server. It checks the request, and the bank's reply each time that it comes.
func BenchmarkPayment(b *testing.B) {
	t, least := newTill(b, oneProcess(b)), &floor{signatures: 3, checks: 3}
	together(10*clients, func() { t.pay(b) }) // warms up
	t.awaitNotices(b)
	each := t.cost(b, payments, func() {
		together(payments, func() { t.pay(b); least.sample(b) })
		t.awaitNotices(b)
	})
	require.LessOrEqual(b, least.report(b, "payment", each), maxFloorRatio)
}
