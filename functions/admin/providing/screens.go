// Package providing has the screens that say what evidence we provide, and how its documents are made.
package providing

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
)

// Screens are the area's.
type Screens struct {
	*area.Base
	tools tools
}

// New returns the area, with no routes yet.
func New(base *area.Base) *Screens { return &Screens{base, newTools(base)} }
