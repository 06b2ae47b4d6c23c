// Package requests has the screens on which staff follow evidence exchanges and their messages.
package requests

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
)

// Screens are the area's.
type Screens struct {
	*area.Base
}

// New returns the area, with no routes yet.
func New(base *area.Base) *Screens { return &Screens{base} }
