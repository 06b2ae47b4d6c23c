package signinpages

import (
	_ "embed"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
)

type consentsView struct {
	Menu     menu
	Consents []consentEntry
}

type consentEntry struct {
	ID         string    `json:"institution"`
	Name       lang.Text `json:"institution_name"`
	Since      moment    `json:"granted_at"`
	Additional bool      `json:"additional"`
}

var (
	//go:embed consents.html
	consentsHTML string
	//go:embed consentlist.html
	consentListHTML string
)

var consentsPage = web.NewPage[consentsView](consentsHTML + consentListHTML + menuHTML)

func (f *function) showConsents(v *web.Visit, who signin.Identity) error {
	if !who.SpeaksForSelf() {
		v.WayBack = topology.CataloguePath
		return signin.ErrRoleRefused
	}
	consents, err := f.consentsOf(v, who)
	if err != nil {
		return err
	}
	return consentsPage.Show(v, consentsView{menuOf(v, &who), consents})
}

func (f *function) standingConsents(v *web.Visit, who signin.Identity) (standing []signinstore.StandingConsent, _ error) {
	id := who.Person[signin.PlatformID]
	stored, err := f.SQL.Consents(v.Context(), id)
	for _, c := range stored {
		if kept, err := f.Sessions.Links.Keeps(v.Context(), who, id, c.Institution, c.Consent); err != nil {
			return nil, err
		} else if kept {
			standing = append(standing, c)
		}
	}
	return standing, err
}

func (f *function) consentsOf(v *web.Visit, who signin.Identity) ([]consentEntry, error) {
	consents, err := f.standingConsents(v, who)
	entries := make([]consentEntry, 0, len(consents))
	for _, c := range consents {
		// An institution that has left the config is shown by its id, so that it can still be withdrawn.
		entry := consentEntry{c.Institution, lang.Text{LT: c.Institution}, momentOf(c.Granted), c.Additional}
		for i := range f.Config.Services {
			if institution := f.Config.InstitutionOf(&f.Config.Services[i]); institution.ID == c.Institution {
				entry.Name = institution.Name
			}
		}
		entries = append(entries, entry)
	}
	return entries, err
}

func (f *function) withdrawConsent(v *web.Visit, who signin.Identity) error {
	if err := f.withdraw(v, who); err != nil {
		return err
	}
	return v.Redirect(topology.ConsentsPath)
}

func (f *function) withdraw(v *web.Visit, who signin.Identity) error {
	id := who.Person[signin.PlatformID]
	consents, err := f.standingConsents(v, who)
	for _, c := range consents {
		if err == nil && c.Institution == v.Field("withdraw") {
			err = mayChange(v, who, c.Author)
		}
	}
	if err != nil {
		return err
	}
	return f.SQL.WithdrawConsent(v.Context(), f.record(v, events.ConsentWithdrawn, id, id, audit.Details{Institution: v.Field("withdraw")}))
}
