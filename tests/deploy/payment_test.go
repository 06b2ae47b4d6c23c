//go:build deploy

package deploy

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"net/http"
	"net/url"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const feeCents, commissionCents = 1250, 29

// fees plays the service and the bank of the cluster's payment contract.
type fees struct {
	*cluster
	vartai   *client.Client
	bank     merchant.Merchant
	told     chan client.PaymentResult
	pageKeys []string
}

func (c *cluster) startFees(t *testing.T) *fees {
	f := &fees{cluster: c, vartai: c.For(t).ClientOf("PAY1", "service"), bank: merchant.Presets["standard"], told: make(chan client.PaymentResult, 100)}
	f.bank.BankID = "BANK"
	c.service.Handle("/fee", f.vartai.PaymentHandler(func(_ context.Context, r client.PaymentResult) error {
		f.told <- r
		return nil
	}))
	return f
}

func (f *fees) request(t *testing.T, order, webServiceURL string) browse.Form {
	form, err := f.vartai.PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: "https://service.example/back", WebServiceURL: webServiceURL, Cents: feeCents, Language: "en", Correlation: order,
	})
	require.NoError(t, err)
	return browse.Form(form)
}

// fee is a payment whose payer is at the bank.
type fee struct {
	*fees
	t       *testing.T
	order   string
	form    browse.Form
	browser *rig.Browser
	asked   banklink.Fields
}

func (f *fees) atBank(t *testing.T) *fee {
	order := rand.Text()
	form := f.request(t, order, f.serviceURL+"/fee")
	b := f.For(t).Browser().Submit(form)
	require.Equal(t, []string{"bank"}, b.Buttons("provider"), b.Text())
	f.pageKeys = append(f.pageKeys, path.Base(b.URL.Path))
	toBank := b.Press("provider", "bank").Form("", "")
	require.Equal(t, "https://bank.example/pay", toBank.Action)
	asked, err := f.bank.Verify(toBank.Fields, []*rsa.PublicKey{&rig.Key("other").PublicKey}, f.bank.Service)
	require.NoError(t, err, "it is signed with the key from the partners' Secret")
	return &fee{f, t, order, form, b, asked.Fields}
}

// answer sends the bank's reply from its server, and then through the browser.
func (f *fee) answer(service banklink.Service) {
	reply, err := f.bank.Sign(service, f.bank.PaymentReplyFields(f.asked, "1", "ŽYDRŪNAS PAVYZDAITIS", time.Now()), rig.Key("bank"))
	require.NoError(f.t, err)
	reply.Set("VK_AUTO", "Y")
	require.Equal(f.t, "OK", f.For(f.t).Browser().Open(f.asked["VK_RETURN"]+"?"+reply.Encode()).Source)
	reply.Set("VK_AUTO", "N")
	f.browser.Submit(browse.Form{Action: f.asked["VK_RETURN"], Fields: reply})
}

// requireTold checks that the service has the state from the server, through the browser and by asking.
func (f *fee) requireTold(want client.PaymentState) {
	if f.broker.Wait(); len(f.told) == 0 {
		f.tick("housekeeping-relay") // a function waits only a second for the broker
	}
	require.Len(f.t, f.told, 1)
	byServer := <-f.told
	require.Equal(f.t, f.order, byServer.Correlation)
	require.Equal(f.t, want, byServer.State)
	require.EqualValues(f.t, feeCents+commissionCents, byServer.Cents)

	id := f.browser.TextOf("payment-id")
	back := f.browser.Press("action", "return").Form("", "")
	require.Equal(f.t, "https://service.example/back", back.Action)
	byBrowser, err := f.vartai.ReadPaymentResult(&http.Request{Form: url.Values{}, PostForm: back.Fields})
	require.NoError(f.t, err)
	require.Equal(f.t, byServer, byBrowser)

	require.Equal(f.t, id, f.browser.Submit(f.form).TextOf("payment-id"), "the same request is the same payment")
	statuses, err := f.vartai.PaymentStatuses(f.t.Context(), f.order)
	require.NoError(f.t, err)
	require.Len(f.t, statuses, 1)
	require.Equal(f.t, want, statuses[0].State)
}

func (f *fees) passWithReplicasKilled(t *testing.T) {
	for _, function := range []topology.Function{topology.Gateway, topology.PaymentStart, topology.PaymentCallback, topology.PaymentNotify} {
		for _, r := range f.replicas[function.Name] {
			before := f.atBank(t)
			r.Kill()
			before.answer("1111")
			before.requireTold(client.Paid)
			during := f.atBank(t)
			during.answer("1201")
			during.requireTold(client.Accepted)
			r.Start()
			during.answer("1111")
			during.requireTold(client.Paid)
		}
	}
}

func (f *fees) outlastTheBroker(t *testing.T) {
	fee := f.atBank(t)
	f.brokerDown.Store(true)
	defer f.brokerDown.Store(false)
	fee.answer("1111")
	f.broker.Wait()
	require.Empty(t, f.told)
	f.tick("payment-notify-sweep")
	fee.requireTold(client.Paid)

	f.brokerDown.Store(false)
	f.tick("housekeeping-relay")
	waiting, err := f.For(t).SQL().OldestNotice(t.Context())
	require.NoError(t, err)
	require.Zero(t, waiting)
	require.Empty(t, f.told, "the late event repeats nothing")
}

func (f *fees) keepToAllowedHosts(t *testing.T) {
	for address, want := range map[string]string{
		strings.Replace(f.serviceURL, "127.0.0.1", "localhost", 1): "webServiceUrl is not on one of the contract's allowed_hosts",
		strings.Replace(f.serviceURL, "https", "http", 1):          "webServiceUrl must be https",
	} {
		order := rand.Text()
		b := f.For(t).Browser().Submit(f.request(t, order, address+"/fee"))
		require.Equal(t, http.StatusBadRequest, b.Status)
		require.Contains(t, b.Text(), want)
		statuses, err := f.vartai.PaymentStatuses(t.Context(), order)
		require.NoError(t, err)
		require.Empty(t, statuses)
	}
}
