package paymentstore

import (
	"context"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/publish"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Updater is the payment store with its way to the broker.
type Updater struct {
	Config *paymentconfig.Config
	Now    func() time.Time
	SQL    *Store
	broker *publish.Publisher
}

// ConnectUpdater connects to the store.
func ConnectUpdater(app *host.App) *Updater {
	return NewUpdater(app, host.Connect(app, topology.Database, sqlstore.Open))
}

// NewUpdater is New for a function that has connected already.
func NewUpdater(app *host.App, sql *sqlstore.Store) *Updater {
	return &Updater{paymentconfig.Of(app.Config), app.Now, New(sql), publish.New(app)}
}

// Update changes a payment, and announces any new result so that the service need not wait for a tick.
func (u *Updater) Update(ctx context.Context, p Payment, change func(*payment.Payment) error, records ...audit.Record) (Payment, error) {
	p, err := u.SQL.UpdatePayment(ctx, p, change, records...)
	if err == nil && p.Notice != nil {
		u.broker.Announce(ctx, u.SQL, *p.Notice)
	}
	return p, err
}
