package signinpages

import (
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

type restoreEntry struct {
	listed
	At     moment    `json:"at"`
	System string    `json:"service"`
	Name   lang.Text `json:"service_name"`
}

func (f *function) restoresOf(v *web.Visit, who signin.Identity) source[restoreEntry] {
	return func(page sqlstore.Page) (entries []restoreEntry, err error) {
		restores, err := f.SQL.RestoresOf(v.Context(), who.Person[signin.PlatformID], page)
		for _, r := range restores {
			entries = append(entries, restoreEntry{listed{r.ID}, momentOf(r.Restored), r.System, f.serviceName(r.System)})
		}
		return entries, err
	}
}
