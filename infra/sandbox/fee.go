package sandbox

import (
	"context"
	"crypto/rand"
	_ "embed"
	"net/http"
	"net/url"
	"sync"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

const feePath = servicePath + "fee/"

// PaymentsEntry describes the example service's payment contract, and the bank that takes its fee.
type PaymentsEntry struct {
	PID           string `json:"pid"`
	IBAN          string `json:"iban"`
	FeeURL        string `json:"fee_url"`
	ReturnURL     string `json:"return_url"`
	WebServiceURL string `json:"web_service_url"`
	KeyFiles
	// The bank's LoginURL is its payment page.
	Bank         ContractEntry `json:"bank"`
	OrdersURL    string        `json:"bank_orders_url"`
	StatementURL string        `json:"statement_url"`
}

func newPaymentsEntry(dir string, sites Sites) PaymentsEntry {
	const bankID = "sandbox"
	return PaymentsEntry{
		PID: "PAY000000000999", IBAN: "LT029999900000000001", KeyFiles: keyFiles(dir, "service"),
		FeeURL: sites.Service + feePath, ReturnURL: sites.Service + feePath + "back", WebServiceURL: sites.Service + feePath + "soap",
		OrdersURL: sites.Bank + ordersPath, StatementURL: sites.Bank + statementPath,
		Bank: ContractEntry{ClientID: "VARTAI", BankEntry: BankEntry{
			ID: bankID, Code: "SANDBOX", LoginURL: sites.Bank + payPath, KeyFiles: keyFiles(dir, "bank"),
			CallbackURL: sites.Platform + topology.Fill(topology.PaymentCallbackPath, bankID),
		}},
	}
}

// PaymentClient returns a client that calls the platform at url under the example service's contract.
func (m Manifest) PaymentClient(url string, via *http.Client) (*client.Client, error) {
	return m.clientOf(ServiceEntry{PID: m.Payments.PID, KeyFiles: m.Payments.KeyFiles}, url, via)
}

// feeOrder is what the service has been told of one order, by each way.
type feeOrder struct {
	ID                  string
	ByBrowser, ByServer client.PaymentState
}

//go:embed fee.html
var feeHTML string

var feePage = web.NewPage[feeOrder](feeHTML)

// feeDesk is the part of the example service that takes a fee.
type feeDesk struct {
	PaymentsEntry
	vartai *client.Client

	mu     sync.Mutex
	orders map[string]feeOrder
}

func addFee(mux *pages) error {
	vartai, err := mux.PaymentClient(mux.URL, mux.via)
	if err != nil {
		return err
	}
	d := &feeDesk{PaymentsEntry: mux.Payments, vartai: vartai, orders: map[string]feeOrder{}}
	mux.page("GET "+feePath+"{$}", func(v *web.Visit) error { return feePage.Show(v, d.note(v.Field("order"), nil)) })
	mux.page("POST "+feePath+"{$}", d.ask)
	mux.page("POST "+feePath+"back", d.back)
	mux.api("fee-service", "POST "+feePath+"soap", vartai.PaymentHandler(func(_ context.Context, r client.PaymentResult) error {
		d.note(r.Correlation, func(o *feeOrder) { o.ByServer = later(o.ByServer, r.State) })
		return nil
	}).ServeHTTP)
	return nil
}

func (d *feeDesk) ask(v *web.Visit) error {
	form, err := d.vartai.PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: d.ReturnURL, WebServiceURL: d.WebServiceURL, Cents: 1250, Language: string(v.Language),
		Message: "Valstybės rinkliava už leidimą", PaymentCode: "5740", Correlation: rand.Text()[:10],
	})
	if err != nil {
		return err
	}
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: form.Action, Fields: form.Fields})
}

func (d *feeDesk) back(v *web.Visit) error {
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
func (d *feeDesk) note(id string, change func(*feeOrder)) feeOrder {
	d.mu.Lock()
	defer d.mu.Unlock()
	order := d.orders[id]
	if change != nil {
		if len(d.orders) >= maxOrders {
			clear(d.orders)
		}
		order.ID = id
		change(&order)
		d.orders[id] = order
	}
	return order
}
