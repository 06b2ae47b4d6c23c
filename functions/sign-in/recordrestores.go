package signin

import (
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/web"
)

type restoreEntry struct {
	listed
	At     moment    `json:"at"`
	System string    `json:"service"`
	Name   lang.Text `json:"service_name"`
}

func (f *function) restoresOf(v *web.Visit, who identity.Identity) source[restoreEntry] {
	return func(page sqlstore.Page) (entries []restoreEntry, err error) {
		restores, err := f.SQL.RestoresOf(v.Context(), who.Person[identity.PlatformID], page)
		for _, r := range restores {
			entries = append(entries, restoreEntry{listed{r.ID}, momentOf(r.Restored), r.System, f.serviceName(r.System)})
		}
		return entries, err
	}
}
