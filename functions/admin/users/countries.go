package users

import (
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const countriesPath = topology.AdminPath + "countries"

// AddCountries is the country catalogue of UC-ADM-INST-01. The EU sets the list, so nobody edits it here.
func (f *Screens) AddCountries() {
	title := console.T("Šalys", "Countries")
	f.Menu(console.Entities, title, countriesPath)
	f.Resource("COUNTRY").Get(countriesPath, console.Rights{staff.IntEntitiesView}, func(v *console.Visit) (console.Reply, error) {
		return console.List[string]{
			Screen:  console.Screen{Title: title},
			Filters: []console.Field{{Name: "q", Label: console.T("Pavadinimas arba kodas", "Name or code")}},
			Columns: []console.Column[string]{
				{Key: "code", Label: console.T("Kodas", "Code"), Cell: console.Code},
				{
					Key: "lt", Label: console.T("Lietuviškai", "In Lithuanian"),
					Cell: func(code string) console.Cell { return console.Text(evidence.Countries[code].LT) },
				},
				{
					Key: "en", Label: console.T("Angliškai", "In English"),
					Cell: func(code string) console.Cell { return console.Text(evidence.Countries[code].EN) },
				},
			},
			Sort: "code", Export: "countries",
			All: func(q console.Query) ([]string, error) {
				return slices.DeleteFunc(slices.Sorted(maps.Keys(evidence.Countries)), func(code string) bool {
					return !q.Matches("q", code, evidence.Countries[code].LT, evidence.Countries[code].EN)
				}), nil
			},
		}.Show(v)
	})
}
