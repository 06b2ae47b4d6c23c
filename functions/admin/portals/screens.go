// Package portals has the screens of the portals that ask other states for evidence, and of their procedures.
package portals

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence/directory"
)

// Screens are the area's.
type Screens struct {
	*area.Base
	directory *directory.Directory
}

// New returns the area, with no routes yet.
func New(base *area.Base) *Screens { return &Screens{base, directory.New(base.App, base.Redis)} }
