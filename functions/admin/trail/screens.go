// Package trail has the screens of the audit trail.
package trail

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
)

// Screens are the area's.
type Screens struct {
	*area.Base
}

// New returns the area, with no routes yet.
func New(base *area.Base) *Screens { return &Screens{base} }
