// Package cashier changes payments for the functions that people, banks and administrators call.
package cashier

import (
	"context"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/publish"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Cashier is the payment store with its way to the broker.
type Cashier struct {
	Config *config.Config
	Now    func() time.Time
	SQL    *sqlstore.Store
	broker *publish.Publisher
}

// New connects to the store.
func New(app *host.App) *Cashier {
	return NewOn(app, host.Connect(app, topology.Database, sqlstore.Open))
}

// NewOn is New for a function that has connected already.
func NewOn(app *host.App, sql *sqlstore.Store) *Cashier {
	return &Cashier{app.Config, app.Now, sql, publish.New(app)}
}

// Update changes a payment, and announces any new result so that the service need not wait for a tick.
func (c *Cashier) Update(ctx context.Context, p sqlstore.Payment, change func(*payment.Payment) error, records ...audit.Record) (sqlstore.Payment, error) {
	p, err := c.SQL.UpdatePayment(ctx, p, change, records...)
	if err == nil && p.Notice != nil {
		c.broker.Announce(ctx, c.SQL, *p.Notice)
	}
	return p, err
}
