package bank

import (
	"context"
	_ "embed"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"text/template"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// The payment bank's pages.
const (
	PayPath       = sandbox.StartPath + "banklink/pay"
	OrdersPath    = sandbox.StartPath + "banklink/orders"
	StatementPath = sandbox.StartPath + "banklink/statement.xml"
)

var (
	//go:embed paybank.html
	payHTML string
	//go:embed payorders.html
	ordersHTML string
	//go:embed statement.xml.tmpl
	statementXML string

	payPage    = web.NewPage[url.Values](payHTML)
	ordersPage = web.NewPage[[]*bankOrder](ordersHTML)
	statement  = template.Must(template.New("").Parse(statementXML))
)

// payBank takes payment orders in the standard dialect, and behaves as it is told.
type payBank struct {
	loginForm
	merchant merchant.Merchant
	via      *http.Client

	mu     sync.Mutex
	orders []*bankOrder
}

type bankOrder struct {
	Request banklink.Fields
	Number  string
	Time    time.Time
	// Paid is false while the order is only accepted.
	Paid bool
}

func addPayBank(mux *sandbox.Server, t loginForm) {
	b := &payBank{loginForm: t, merchant: merchant.Presets["standard"], via: mux.HTTP}
	b.merchant.BankID, b.merchant.ClientID = mux.Payments.Bank.Code, mux.Payments.Bank.ClientID
	mux.Page("POST "+PayPath, b.serve)
	mux.Page("GET "+OrdersPath, func(v *web.Visit) error { return ordersPage.Show(v, b.list()) })
	mux.Page("POST "+OrdersPath, b.confirm)
	mux.Page("GET "+StatementPath, func(v *web.Visit) error {
		v.Writer.Header().Set("Content-Type", "application/xml")
		return statement.Execute(v.Writer, struct {
			Account string
			Orders  []*bankOrder
		}{mux.Payments.IBAN, b.list()})
	})
}

func (b *payBank) serve(v *web.Visit) error {
	request, err := b.merchant.Verify(v.Request.PostForm, b.clientKeys, b.merchant.Service)
	if err != nil {
		return fault.BadRequest.Saying(err.Error())
	}
	if v.Language = lang.Lithuanian; v.Field("VK_LANG") == banklink.Languages[lang.English] {
		v.Language = lang.English
	}
	order, service, calls := &bankOrder{Request: request.Fields, Time: b.now()}, banklink.Service("1111"), 1
	switch v.Field("outcome") {
	case "pay":
		order = b.take(order, true)
	case "repeat":
		order, calls = b.take(order, true), 3
	case "accept":
		order, service = b.take(order, false), "1201"
	case "refuse":
		service = "1911"
	case "silent":
		b.take(order, true)
		return v.Redirect(OrdersPath)
	default:
		return payPage.Show(v, v.Request.PostForm)
	}
	reply, err := b.tell(v.Context(), order, service, calls)
	if err != nil {
		return err
	}
	reply.Set("VK_AUTO", "N")
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: order.Request["VK_RETURN"], Fields: reply})
}

// take books an order. Like a real bank, it takes one stamp only once.
func (b *payBank) take(order *bankOrder, paid bool) *bankOrder {
	b.mu.Lock()
	defer b.mu.Unlock()
	booked := *order
	booked.Paid, booked.Number = paid, strconv.FormatInt(order.Time.UnixMicro()%1e10, 10)
	if i := slices.IndexFunc(b.orders, func(o *bankOrder) bool { return o.Request["VK_STAMP"] == order.Request["VK_STAMP"] }); i >= 0 {
		booked.Paid, booked.Number, booked.Time = paid || b.orders[i].Paid, b.orders[i].Number, b.orders[i].Time
		b.orders[i] = &booked
		return &booked
	}
	b.orders = slices.Insert(b.orders[:min(len(b.orders), sandbox.MaxOrders-1)], 0, &booked)
	return &booked
}

func (b *payBank) list() []*bankOrder {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.orders)
}

// confirm pays an accepted order, or at last reports one that it kept silent about.
func (b *payBank) confirm(v *web.Visit) error {
	for _, order := range b.list() {
		if order.Request["VK_STAMP"] != v.Field("confirm") {
			continue
		}
		if _, err := b.tell(v.Context(), b.take(order, true), "1111", 1); err != nil {
			return err
		}
	}
	return v.Redirect(OrdersPath)
}

// tell signs a reply, and sends it from the bank's server so many times.
func (b *payBank) tell(ctx context.Context, order *bankOrder, service banklink.Service, calls int) (url.Values, error) {
	payer := sandbox.People[0].FirstName + " " + sandbox.People[0].LastName
	reply, err := b.merchant.Sign(service, b.merchant.PaymentReplyFields(order.Request, order.Number, payer, order.Time), b.key)
	if err != nil {
		return nil, err
	}
	reply.Set("VK_AUTO", "Y")
	for range calls {
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, order.Request["VK_RETURN"], strings.NewReader(reply.Encode()))
		if err != nil {
			return nil, err
		}
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		response, err := b.via.Do(request)
		if err != nil {
			return nil, fmt.Errorf("calling the platform: %w", err)
		}
		_ = response.Body.Close()
	}
	return reply, nil
}
