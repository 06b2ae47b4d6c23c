//go:build full && linux

package benchmarks

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/wire/banklink"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	payments = 800

	// The platform signs the bank's order, the result for the browser and the result for the
	// server. It checks the request, and the bank's reply each time that it comes.
	paymentSignatures, paymentChecks = 3, 3
)

// pay takes one fee from the request to the hand-back. It plays the bank, whose work is not the platform's.
func pay(b *testing.B, p *rig.Platform, service *client.Client, serviceURL string) {
	request, err := service.PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: serviceURL, WebServiceURL: serviceURL, Cents: 1250,
		Message: "Valstybės rinkliava už leidimą", PaymentCode: "5740", Correlation: rand.Text(),
	})
	require.NoError(b, err)
	browser := p.Browser().Submit(browse.Form(request)).Press("provider", p.Payments.Bank.ID)

	bank := banklink.Presets["standard"]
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
}

// awaitNotices waits until every acknowledgement is stored, so that storing them is counted too.
func awaitNotices(b *testing.B, store *sqlstore.Store) {
	require.Eventually(b, func() bool {
		due, err := store.OldestDuePayment(b.Context())
		return err == nil && due.IsZero()
	}, time.Minute, 50*time.Millisecond)
}

// BenchmarkPayment measures as BenchmarkSignIn does. The service that takes the notices is in this process.
func BenchmarkPayment(b *testing.B) {
	p, process := startPlatform(b)
	service, store := p.ClientOf(p.Payments.PID, "service"), p.SQL()
	var notices, floors atomic.Int64
	server := httptest.NewServer(service.PaymentHandler(func(_ context.Context, r client.PaymentResult) error {
		if r.State == client.Paid {
			notices.Add(1)
		}
		return nil
	}))
	defer server.Close()

	round := func(count int) {
		notices.Store(0)
		floors.Store(0)
		var group sync.WaitGroup
		for range clients {
			group.Go(func() {
				for range count / clients {
					pay(b, p, service, server.URL)
					floors.Add(int64(floor(b, paymentSignatures, paymentChecks)))
				}
			})
		}
		group.Wait()
		awaitNotices(b, store)
		require.EqualValues(b, count, notices.Load(), "the floor counts one notice for each payment")
	}
	round(10 * clients) // warms up
	before := cpu(b, process.PID())
	round(payments)

	each, least := (cpu(b, process.PID())-before)/payments, time.Duration(floors.Load())/payments
	ratio := float64(each) / float64(least)
	report(b, "payment_cpu_ms", milliseconds(each))
	report(b, "payment_floor_ms", milliseconds(least))
	report(b, "payment_floor_ratio", ratio)
	require.LessOrEqual(b, ratio, maxFloorRatio)
}
