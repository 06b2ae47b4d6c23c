//go:build full

package faults

import (
	"context"
	"crypto/rsa"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

const (
	orders = 500
	payers = 16

	// Faults follow the count of finished orders, not the clock, so that a fast machine has as many.
	killEvery         = 8
	downFrom, downTo  = 150, 300
	slowestServiceLag = 300 * time.Millisecond

	publicURL       = "https://vartai.example"
	commissionCents = 29

	feesConfig = `payment_banks:
  - {id: bank, name: {en: Bank}, url: "https://bank.example/pay", code: BANK, client_id: VARTAI, commission: 0.29, key: platform.key, certificates: [bank.crt]}
payment_contracts:
  - {pid: PAY1, name: {en: Fees}, certificates: [service.crt], allowed_hosts: [%q], receiver: {name: Treasury, iban: LT029999900000000001}}
`
)

// step is something that the payer or the bank does once a bank has been chosen.
type step func(*order, context.Context) error

// story is how an order goes. The service may miss any of its states but the last.
type story struct {
	name   string
	steps  []step
	states []client.PaymentState
}

var (
	accept, pay, refuse = bankSays("1201"), bankSays("1111"), bankSays("1911")

	stories = []story{
		{"paid", []step{pay}, []client.PaymentState{client.Paid}},
		{"accepted, then paid", []step{accept, pay}, []client.PaymentState{client.Accepted, client.Paid}},
		{"accepted only", []step{accept}, []client.PaymentState{client.Accepted}},
		{"accepted, then refused", []step{accept, refuse}, []client.PaymentState{client.Accepted, client.Cancelled}},
		{"refused", []step{refuse}, []client.PaymentState{client.Cancelled}},
		{"cancelled", []step{(*order).cancel}, []client.PaymentState{client.Cancelled}},
		{"cancelled, yet paid", []step{(*order).cancel, pay}, []client.PaymentState{client.Cancelled, client.Paid}},
		{"repeated", []step{bankSays("1201", "1111", "1111"), accept, pay}, []client.PaymentState{client.Accepted, client.Paid}},
	}
)

// order is one fee, with the bank's and the service's own records of it.
type order struct {
	story
	id    string
	cents int64
	lag   time.Duration

	visitor
	page  *browse.Page
	asked banklink.Fields
	// booked is what the bank has paid.
	booked atomic.Int64

	mu        sync.Mutex
	told      []client.PaymentResult
	toldEarly bool
}

func (o *order) outcome() client.PaymentState { return o.states[len(o.states)-1] }

func (o *order) press(ctx context.Context, name, value string) (*browse.Page, error) {
	form, err := o.page.Press(name, value)
	if err != nil {
		return nil, err
	}
	return o.submit(ctx, form)
}

// leave presses a button that hands the payer over, and returns the fields that they take along.
func (o *order) leave(ctx context.Context, name, value string) (url.Values, error) {
	page, err := o.press(ctx, name, value)
	if err != nil {
		return nil, err
	}
	form, err := page.Press("", "")
	return form.Fields, err
}

func (o *order) cancel(ctx context.Context) error {
	_, err := o.press(ctx, "decision", "deny")
	return err
}

func bank() merchant.Merchant {
	m := merchant.Presets["standard"]
	m.BankID = "BANK"
	return m
}

// bankSays sends replies all at once, each from the bank's server and through the browser.
func bankSays(services ...banklink.Service) step {
	return func(o *order, ctx context.Context) error {
		var calls errgroup.Group
		for _, service := range services {
			if merchant.PaymentReplies[service] == payment.Paid {
				total, err := payment.ParseCents(o.asked["VK_AMOUNT"])
				if err != nil {
					return err
				}
				o.booked.Store(int64(total))
			}
			reply, err := bank().Sign(service, bank().PaymentReplyFields(o.asked, o.id, "ŽYDRŪNAS PAVYZDAITIS", time.Now()), rig.Key("bank"))
			if err != nil {
				return err
			}
			for _, auto := range []string{"Y", "N"} {
				form := browse.Form{Action: o.asked["VK_RETURN"], Fields: maps.Clone(reply)}
				form.Fields.Set("VK_AUTO", auto)
				calls.Go(func() error { _, err := o.submit(ctx, form); return err })
			}
		}
		return calls.Wait()
	}
}

// run takes the order from the service's request to the payer's return.
func (o *order) run(ctx context.Context, vartai *client.Client, serviceURL string) error {
	request, err := vartai.PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: serviceURL + "/back", WebServiceURL: serviceURL, Cents: o.cents, Correlation: o.id,
	})
	if err != nil {
		return err
	}
	var doubleClick errgroup.Group
	doubleClick.Go(func() error { _, err := o.submit(ctx, browse.Form(request)); return err })
	o.page, err = o.submit(ctx, browse.Form(request))
	if err := errors.Join(err, doubleClick.Wait()); err != nil {
		return err
	}
	toBank, err := o.leave(ctx, "provider", "bank")
	if err != nil {
		return err
	}
	asked, err := bank().Verify(toBank, []*rsa.PublicKey{&rig.Key("platform").PublicKey}, bank().Service)
	if err != nil {
		return err
	}
	o.asked = asked.Fields
	for _, step := range o.steps {
		if err := step(o, ctx); err != nil {
			return err
		}
	}

	if o.page, err = o.submit(ctx, browse.Form(request)); err != nil {
		return err
	}
	back, err := o.leave(ctx, "action", "return")
	if err != nil {
		return err
	}
	result, err := vartai.ReadPaymentResult(&http.Request{Form: url.Values{}, PostForm: back})
	if err == nil && result.State != o.outcome() {
		return fmt.Errorf("the browser carries %s", result.State)
	}
	return err
}

// feeService takes the notices.
type feeService struct {
	vartai *client.Client
	orders map[string]*order
	down   atomic.Bool
	// failed counts the notices that came while it was down, and abandoned those whose sender died.
	failed, abandoned atomic.Int64
}

func (s *feeService) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if !s.down.Load() {
		s.vartai.PaymentHandler(s.record).ServeHTTP(w, r)
		return
	}
	switch s.failed.Add(1) % 3 {
	case 0:
		panic(http.ErrAbortHandler)
	case 1:
		w.WriteHeader(http.StatusServiceUnavailable)
	default: // FAILURE, with status 200
		s.vartai.PaymentHandler(func(context.Context, client.PaymentResult) error { return errors.New("down") }).ServeHTTP(w, r)
	}
}

// record is slowest with a state that is not the last, so that a newer one sent too soon overtakes it.
func (s *feeService) record(ctx context.Context, result client.PaymentResult) error {
	o := s.orders[result.Correlation]
	early := result.State == client.Paid && o.booked.Load() == 0
	if result.State != o.outcome() {
		time.Sleep(o.lag)
	}
	if ctx.Err() != nil {
		s.abandoned.Add(1)
	}
	o.hear(result, early)
	return nil
}

func (o *order) hear(result client.PaymentResult, early bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.told, o.toldEarly = append(o.told, result), o.toldEarly || early
}

// requireSettled compares what the service was told with the story, and with the stored payment.
func (o *order) requireSettled(t testing.TB, p paymentstore.Payment) {
	o.mu.Lock()
	defer o.mu.Unlock()
	var told []client.PaymentState
	var places []int
	for _, result := range o.told {
		told, places = append(told, result.State), append(places, slices.Index(o.states, result.State))
	}
	about := fmt.Sprintf("order %s (%s) was told %v", o.id, o.name, told)
	require.False(t, o.toldEarly, "paid before the bank paid: %s", about)
	require.NotContains(t, places, -1, "a state that it never had: %s", about)
	require.True(t, slices.IsSorted(places), "an older state after a newer one: %s", about)
	require.Contains(t, told, o.outcome(), about)

	require.EqualValues(t, o.outcome(), p.State, about)
	require.True(t, p.Delivery.Acknowledged, about)
	require.Len(t, p.Attempts, 1, about)
	require.Empty(t, p.Flags, about)
	if last := o.told[len(o.told)-1]; last.State == client.Paid {
		require.Equal(t, o.cents+commissionCents, last.Cents, about)
	}
}

func TestNoPaymentIsLostOrDoubled(t *testing.T) {
	service := &feeService{vartai: (&rig.Platform{Manifest: sandbox.Manifest{URL: publicURL}}).ClientOf("PAY1", "service"), orders: map[string]*order{}}
	server := fleet.NewServer(t, service)
	platform := fleet.Start(t, fleet.Options{
		Functions: []topology.Function{topology.PaymentStart, topology.PaymentCallback, topology.PaymentNotify}, Replicas: 2,
		Config: "public_url: " + publicURL + "\n" + fmt.Sprintf(feesConfig, server.Listener.Addr()), Chaos: chaos,
	})

	random, queue := rand.New(rand.NewPCG(seed, 0)), make(chan *order, orders)
	for i := range orders {
		o := &order{
			story: stories[random.IntN(len(stories))], id: strconv.Itoa(i + 1), visitor: visitor{browse.New(platform)},
			cents: 1 + random.Int64N(100<<random.IntN(23)), lag: time.Duration(random.Int64N(int64(slowestServiceLag))),
		}
		service.orders[o.id] = o
		queue <- o
	}
	close(queue)
	server.StartTLS()

	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	finished, started := make(chan error), time.Now()
	for range payers {
		go func() {
			for o := range queue {
				err := o.run(ctx, service.vartai, server.URL)
				if err != nil {
					err = fmt.Errorf("order %s (%s): %w", o.id, o.name, err)
				}
				select {
				case finished <- err:
				case <-t.Context().Done():
				}
			}
		}()
	}
	for n := 1; n <= orders; n++ {
		require.NoError(t, <-finished)
		service.down.Store(n >= downFrom && n < downTo)
		if n%killEvery == 0 {
			process := platform.Replicas[n/killEvery%len(platform.Replicas)]
			process.Kill()
			process.Start()
		}
	}
	t.Logf("%d orders and %d kills took %v", orders, orders/killEvery, time.Since(started).Round(time.Second))

	store := platform.SQL()
	assert.Eventually(t, func() bool {
		due, err := store.OldestDuePayment(t.Context())
		return err == nil && due.IsZero()
	}, 3*time.Minute, 200*time.Millisecond, "some payment still waits")
	platform.Broker.Wait()
	server.Close()
	requireBooksAgree(t, store, service.orders)

	platform.RequireTrouble()
	t.Logf("%d notices failed, and the sender of %d died", service.failed.Load(), service.abandoned.Load())
	require.Greater(t, service.failed.Load(), int64(downTo-downFrom)/3)
}

func requireBooksAgree(t *testing.T, store *allstores.Stores, all map[string]*order) {
	stored := map[string]paymentstore.Payment{}
	for p, err := range store.Payments(t.Context(), paymentstore.PaymentFilter{}) {
		require.NoError(t, err)
		require.NotContains(t, stored, p.Order.Correlation, "an order has two payments")
		stored[p.Order.Correlation] = p
	}
	require.Len(t, stored, orders)

	var atBank, atService int64
	mix, notices := map[string]int{}, 0
	for id, o := range all {
		o.requireSettled(t, stored[id])
		if last := o.told[len(o.told)-1]; last.State == client.Paid {
			atService += last.Cents
		}
		atBank += o.booked.Load()
		mix[o.name]++
		notices += len(o.told)
	}
	require.Len(t, mix, len(stories))

	var inDatabase, paid int64
	require.NoError(t, store.DB.QueryRowContext(t.Context(),
		`SELECT sum(cents + $1), count(*) FROM payments WHERE state = 'paid'`, commissionCents).Scan(&inDatabase, &paid))
	t.Logf("%v: %d notices taken, %d orders paid, %d cents", mix, notices, paid, atBank)
	require.Equal(t, atBank, inDatabase)
	require.Equal(t, atBank, atService)
}
