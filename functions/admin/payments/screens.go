// Package payments has the screens on which staff find, correct and reconcile payments.
package payments

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
)

// Screens are the area's.
type Screens struct {
	*area.Base
	payments *paymentstore.Updater
}

// New returns the area, with no routes yet.
func New(base *area.Base) *Screens {
	return &Screens{base, paymentstore.NewUpdater(base.App, base.SQL)}
}
