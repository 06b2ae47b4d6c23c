package signin

import (
	_ "embed"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/vilnius"
	"github.com/vartai-gateway/vartai/shared/web"
)

type consentsView struct {
	Menu     menu
	Consents []consentEntry
}

type consentEntry struct {
	ID, Since  string
	Name       lang.Text
	Additional bool
}

//go:embed consents.html
var consentsHTML string

var consentsPage = web.NewPage[consentsView](consentsHTML + menuHTML)

func (f *function) showConsents(v *web.Visit, who identity.Identity) error {
	if !who.SpeaksForSelf() {
		v.WayBack = topology.CataloguePath
		return fault.RoleRefused
	}
	consents, err := f.SQL.Consents(v.Context(), who.Person[identity.PlatformID])
	if err != nil {
		return err
	}
	view := consentsView{Menu: menuOf(v, &who)}
	for _, c := range consents {
		// An institution that has left the config is shown by its id, so that it can still be withdrawn.
		entry := consentEntry{c.Institution, c.Granted.In(vilnius.Zone()).Format(time.DateOnly), lang.Text{LT: c.Institution}, c.Additional}
		for i := range f.Config.Services {
			if institution := f.Config.InstitutionOf(&f.Config.Services[i]); institution.ID == c.Institution {
				entry.Name = institution.Name
			}
		}
		view.Consents = append(view.Consents, entry)
	}
	return consentsPage.Show(v, view)
}

func (f *function) withdrawConsent(v *web.Visit, who identity.Identity) error {
	id := who.Person[identity.PlatformID]
	if err := f.SQL.WithdrawConsent(v.Context(), f.record(v, events.ConsentWithdrawn, id, id, audit.Details{Institution: v.Field("withdraw")})); err != nil {
		return err
	}
	return v.Redirect(topology.ConsentsPath)
}
