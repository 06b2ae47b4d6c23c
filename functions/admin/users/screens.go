// Package users has the screens of administrators, their institutions and the countries.
package users

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
)

// Screens are the area's.
type Screens struct {
	*area.Base
}

// New returns the area, with no routes yet.
func New(base *area.Base) *Screens { return &Screens{base} }
