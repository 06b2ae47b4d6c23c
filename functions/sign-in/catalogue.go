package signinpages

import (
	_ "embed"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

type catalogueView struct {
	Menu     menu
	Query    string
	Services []catalogueEntry
}

type catalogueEntry struct {
	PID               string
	Name, Institution lang.Text
}

//go:embed catalogue.html
var catalogueHTML string

var cataloguePage = web.NewPage[catalogueView](catalogueHTML + menuHTML)

func (f *function) showCatalogue(v *web.Visit) error {
	who, err := f.Sessions.Current(v)
	if err != nil {
		return err
	}
	view := catalogueView{Menu: menuOf(v, who), Query: v.Field("q")}
	words := strings.Fields(lang.Fold(view.Query))
	for i := range f.Config.Services {
		service := &f.Config.Services[i]
		entry := catalogueEntry{PID: service.PID, Name: service.Name}
		if service.Institution != "" {
			entry.Institution = f.Config.InstitutionOf(service).Name
		}
		text := lang.Fold(entry.Name.In(v.Language) + " " + entry.Institution.In(v.Language))
		if service.PostbackURL != "" && !service.Unlisted &&
			!slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) }) {
			view.Services = append(view.Services, entry)
		}
	}
	slices.SortFunc(view.Services, func(a, b catalogueEntry) int {
		return strings.Compare(lang.Fold(a.Name.In(v.Language)), lang.Fold(b.Name.In(v.Language)))
	})
	return cataloguePage.Show(v, view)
}

func (f *function) pickService(v *web.Visit) error {
	if v.Field("action") == "sign-in" {
		return f.startSignIn(v, signinconfig.Portal(), topology.CataloguePath)
	}
	return f.goToService(v, v.Field("service"))
}

// followOldLink serves the catalogue links that services have put in their pages and e-mails.
func (f *function) followOldLink(v *web.Visit) error { return f.goToService(v, v.Field("service_id")) }

func (f *function) goToService(v *web.Visit, id string) error {
	service, ok := f.Config.PortalService(id)
	if !ok {
		v.WayBack = topology.CataloguePath
		return fault.NotFound.Saying("no service in the catalogue has that id")
	}
	return f.startSignIn(v, service, "")
}
