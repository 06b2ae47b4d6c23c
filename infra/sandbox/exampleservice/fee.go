package exampleservice

import (
	"context"
	"crypto/rand"
	_ "embed"
	"net/url"
	"sync"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/bank"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

const feePath = ServicePath + "fee/"

// NewPaymentsEntry describes the service that takes a fee, and its bank.
func NewPaymentsEntry(dir string, sites sandbox.Sites) sandbox.PaymentsEntry {
	const bankID = "sandbox"
	return sandbox.PaymentsEntry{
		PID: "PAY000000000999", IBAN: "LT029999900000000001", KeyFiles: sandbox.KeyFilesOf(dir, "service"),
		FeeURL: sites.Service + feePath, ReturnURL: sites.Service + feePath + "back", WebServiceURL: sites.Service + feePath + "soap",
		OrdersURL: sites.Bank + bank.OrdersPath, StatementURL: sites.Bank + bank.StatementPath,
		Bank: sandbox.ContractEntry{ClientID: "VARTAI", BankEntry: sandbox.BankEntry{
			ID: bankID, Code: "SANDBOX", LoginURL: sites.Bank + bank.PayPath, KeyFiles: sandbox.KeyFilesOf(dir, "bank"),
			CallbackURL: sites.Platform + topology.Fill(topology.PaymentCallbackPath, bankID),
		}},
	}
}

// feeOrder is what the service has been told of one order, by each way.
type feeOrder struct {
	ID                  string
	ByBrowser, ByServer client.PaymentState
}

//go:embed fee.html
var feeHTML string

var feePage = web.NewPage[feeOrder](feeHTML)

// feeService is the part of the example service that takes a fee.
type feeService struct {
	sandbox.PaymentsEntry
	vartai *client.Client

	mu     sync.Mutex
	orders map[string]feeOrder
}

// AddFee serves that service.
func AddFee(mux *sandbox.Server) error {
	vartai, err := mux.PaymentClient(mux.URL, mux.HTTP)
	if err != nil {
		return err
	}
	d := &feeService{PaymentsEntry: mux.Payments, vartai: vartai, orders: map[string]feeOrder{}}
	mux.Page("GET "+feePath+"{$}", func(v *web.Visit) error { return feePage.Show(v, d.note(v.Field("order"), nil)) })
	mux.Page("POST "+feePath+"{$}", d.ask)
	mux.Page("POST "+feePath+"back", d.back)
	mux.API("fee-service", "POST "+feePath+"soap", vartai.PaymentHandler(func(_ context.Context, r client.PaymentResult) error {
		d.note(r.Correlation, func(o *feeOrder) { o.ByServer = later(o.ByServer, r.State) })
		return nil
	}).ServeHTTP)
	return nil
}

func (d *feeService) ask(v *web.Visit) error {
	form, err := d.vartai.PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: d.ReturnURL, WebServiceURL: d.WebServiceURL, Cents: 1250, Language: string(v.Language),
		Message: "Valstybės rinkliava už leidimą", PaymentCode: "5740", Correlation: rand.Text()[:10],
	})
	if err != nil {
		return err
	}
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: form.Action, Fields: form.Fields})
}

func (d *feeService) back(v *web.Visit) error {
	r, err := d.vartai.ReadPaymentResult(v.Request)
	if err != nil {
		return fault.BadRequest.Saying(err.Error())
	}
	d.note(r.Correlation, func(o *feeOrder) { o.ByBrowser = later(o.ByBrowser, r.State) })
	return v.Redirect(feePath + "?order=" + url.QueryEscape(r.Correlation))
}

// later lets nothing replace Paid, as every service should.
func later(known, told client.PaymentState) client.PaymentState {
	if known == client.Paid {
		return known
	}
	return told
}

// note returns an order, after any change.
func (d *feeService) note(id string, change func(*feeOrder)) feeOrder {
	d.mu.Lock()
	defer d.mu.Unlock()
	order := d.orders[id]
	if change != nil {
		if len(d.orders) >= sandbox.MaxOrders {
			clear(d.orders)
		}
		order.ID = id
		change(&order)
		d.orders[id] = order
	}
	return order
}
