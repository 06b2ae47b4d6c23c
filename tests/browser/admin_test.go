//go:build full

package browser

import (
	"testing"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// screen is a page of the portal. If press is set, it is the page to which that element leads.
type screen struct{ name, path, press string }

// auditScreens signs in as the sandbox's internal administrator, and audits each screen.
func (b *tab) auditScreens(p *rig.Platform, language string, screens ...screen) {
	b.open(p.Admin.URL + "sign-in")
	b.audit("admin-sign-in", language, "#email")
	b.fillIn("#email", p.Admin.Internal.Email)
	b.fillIn("#password", p.Admin.Internal.Password)
	b.click("#submit")
	b.await("#who")
	for _, s := range screens {
		if b.open(p.Admin.URL + s.path); s.press != "" {
			b.click(s.press)
		}
		b.audit("admin-"+s.name, language, "#who")
	}
}

func TestUsersAndInstitutions(t *testing.T) {
	inBothLanguages(t, "", func(_ *testing.T, p *rig.Platform, b *tab, language string) {
		b.auditScreens(p, language, []screen{
			{"users", "users", ""}, {"user-new", "users/_new", "#submit"}, {"user-edit", "users/egle/edit", ""}, {"user-block", "users/egle/block", ""},
			{"institution", "institutions/nsa", ""}, {"institution-names", "institutions/nsa/names", ""}, {"countries", "countries", ""},
		}...)
	})
}
