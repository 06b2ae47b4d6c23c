// Package payments has the screens on which staff find, correct and reconcile payments.
package payments

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/cashier"
)

// Screens are the area's.
type Screens struct {
	*area.Base
	cashier *cashier.Cashier
}

// New returns the area, with no routes yet.
func New(base *area.Base) *Screens { return &Screens{base, cashier.NewOn(base.App, base.SQL)} }
