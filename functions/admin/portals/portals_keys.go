package portals

import (
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var portalNewKey = console.T("Sukurti naują raktą", "Make a new key")

func portalAccess(p catalogue.Portal, keyMadeAt time.Time) console.Section {
	section := console.Section{
		ID: "access", Title: console.T("API raktas", "API key"),
		Actions: []console.Link{{Label: console.T("API dokumentacija", "API reference"), Path: topology.APIDocsPaths[0], NewTab: true}},
		Facts: []console.Fact{
			console.FactOf("Naudotojo vardas", "User name", console.Code(p.ID)),
			console.FactOf("Raktas sukurtas", "Key made", console.Time(keyMadeAt)),
		},
	}
	if p.State != catalogue.Archived {
		section.Actions = append(section.Actions, console.Link{Label: portalNewKey, Path: toPortal(p).Path + "/api/key"})
	}
	return section
}

func (f *Screens) showPortalAccess(v *console.Visit) (console.Reply, error) {
	stored, err := f.portalIn(v)
	if err != nil {
		return nil, err
	}
	key, err := f.EvidenceStore.PortalKey(v.Context(), stored.Entry.ID)
	return portalScreen(v, stored.Entry, portalAccess(stored.Entry, key.MadeAt)), err
}

// renewPortalKey takes the key's generation as its revision, so that a reload does not end the key just shown.
func (f *Screens) renewPortalKey(v *console.Visit) (console.Confirmation, error) {
	stored, err := f.changeablePortal(v)
	if err != nil {
		return console.Confirmation{}, err
	}
	p := stored.Entry
	old, err := f.EvidenceStore.PortalKey(v.Context(), p.ID)
	return console.Confirmation{
		Title: console.T("Sukurti naują API raktą?", "Make a new API key?"),
		Text: console.T("Esamas raktas ir juo gauti prieigos žetonai iškart nustos galioti.",
			"The present key, and its tokens, will stop working at once."),
		Submit: portalNewKey, Danger: old.Generation > 0,
		Back: console.Link{Label: p.Name, Path: toPortal(p).Path + "/api"}, Revision: int(old.Generation),
		Do: func() (console.Reply, error) {
			key, now := uuid.NewString(), f.App.Now()
			section := portalAccess(p, now)
			section.Secret, section.Warning = key,
				console.T("Nukopijuokite raktą dabar. Daugiau jis nebus rodomas.", "Copy the key now. It will not be shown again.")
			return portalScreen(v, p, section), f.EvidenceStore.SetPortalKey(v.Context(), p.ID, key, now, v.Record(p.ID))
		},
	}, err
}
