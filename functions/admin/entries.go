package admin

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/functions/admin/transformations/gitsync"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/refresh"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/directory"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/confine"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
	"github.com/vartai-gateway/vartai/shared/partners"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// What the screens of the catalogue's entries have in common.

const maxEntryDescription = 2000

var (
	entryDescription = console.T("Aprašymas", "Description")
	entryCode        = console.T("Kodas", "Code")
	entryFormat      = console.T("Formatas", "Format")
	entryDelete      = console.T("Ištrinti", "Delete")
	entryTest        = console.T("Testuoti", "Test")
	entryIDOrName    = console.T("ID arba pavadinimas", "ID or name")

	entryNameField        = console.Field{Name: "name", Label: wordName, Bilingual: true, Required: true}
	entryDescriptionField = console.Field{Name: "description", Label: entryDescription, Bilingual: true, Max: maxEntryDescription}
	entryLanguages        = console.Choices{{Value: string(lang.Lithuanian), Label: languageNames["lt"]}, {Value: string(lang.English), Label: languageNames["en"]}}
)

// catalogueTools are what those screens reach the outside with.
type catalogueTools struct {
	directory *directory.Directory
	refresher *refresh.Refresher
	services  dataservice.Client
	engine    *engine.Engine
	git       *gitsync.Remote
}

func newCatalogueTools(f *function) catalogueTools {
	settings, err := f.office.Evidence.Transformations.Settings(f.app.PartnerClient())
	f.app.Check(err)
	confine.Warn(f.app.Log)
	transformer, err := engine.New(settings)
	f.app.Check(err)
	return catalogueTools{directory.New(f.app, f.redis), refresh.New(f.app, f.sql), partners.DataServices(f.app), transformer, gitRemoteOf(f)}
}

// saveEntry is the end of most forms.
func (f *function) saveEntry(v *console.Visit, entry catalogue.Entry, revision int, then string) (console.Reply, error) {
	return console.Saved(then), f.sql.SaveEntry(v.Context(), entry, revision, v.Record(entry.Key().ID))
}

func (f *function) entryDeletion(v *console.Visit, stored sqlstore.Revision, back, list console.Link) console.Confirmation {
	return console.Confirmation{
		Title: console.T("Ištrinti įrašą?", "Delete the entry?"),
		Text: console.T("Bus ištrinta ir visa jo istorija. Šio veiksmo atšaukti negalima. Naudojamas įrašas nebus ištrintas.",
			"All its history goes too, and this cannot be undone. An entry that is in use will not be deleted."),
		Submit: entryDelete, Danger: true, Back: back, Revision: stored.Number,
		Do: func() (console.Reply, error) {
			key := stored.Entry.Key()
			return console.Saved(list.Path), f.sql.DeleteEntry(v.Context(), key, stored.Number, v.Record(key.ID))
		},
	}
}

// entriesWhere returns the entries of a kind that pass a filter.
func entriesWhere[E catalogue.Entry](f *function, v *console.Visit, passes func(E) bool) ([]sqlstore.Stored[E], error) {
	all, err := sqlstore.Every[E](v.Context(), f.sql)
	return slices.DeleteFunc(all, func(s sqlstore.Stored[E]) bool { return !passes(s.Entry) }), err
}

// entryChoices offers every entry of a kind.
func entryChoices[E catalogue.Entry](f *function, v *console.Visit, label func(E) lang.Text) (choices console.Choices, _ error) {
	all, err := sqlstore.Every[E](v.Context(), f.sql)
	for _, s := range all {
		choices = append(choices, console.Choice{Value: s.Entry.Key().ID, Label: label(s.Entry)})
	}
	return choices, err
}

// entryIDFields asks for an id only if the entry is new.
func entryIDFields(revision int) []console.Field {
	if revision == 0 {
		return []console.Field{idField}
	}
	return nil
}

// entryFault puts a cause beside a field.
func entryFault(entry catalogue.Entry, field string, cause error) error {
	return catalogue.Faults{{Key: entry.Key(), Field: field, Message: cause.Error()}}
}

// entryAddressField asks for an address that the platform will call.
func (f *function) entryAddressField(name string) console.Field {
	origins := strings.Join(f.office.Evidence.DataServiceOrigins, ", ")
	return console.Field{
		Name: name, Label: console.T("URL adresas", "URL"), Max: maxEntryDescription, Valid: f.office.Evidence.IsDataService,
		Hint: console.T("Leidžiami serveriai: "+origins, "Allowed servers: "+origins),
		Rule: console.T("Adresas turi būti viename iš leidžiamų serverių (evidence.data_service_origins).", "The address must be at an allowed server (evidence.data_service_origins)."),
	}
}

// entryTexts shows a name and a description in both languages.
func entryTexts(name, description lang.Text) console.Section {
	title := console.T("Lokalizacijos", "Localisations")
	return console.Section{ID: "texts", Title: title, Table: &console.Table{
		Title: title, Columns: []lang.Text{wordLanguage, wordName, entryDescription},
		Rows: [][]console.Cell{
			{console.Phrase(languageNames["lt"]), console.Text(name.LT), console.Text(description.LT)},
			{console.Phrase(languageNames["en"]), console.Text(name.EN), console.Text(description.EN)},
		},
	}}
}

// brokerText gives the Evidence Broker's wording both our languages, whichever it came in.
func brokerText(theirs []edm.Text) lang.Text {
	if len(theirs) == 0 {
		return lang.Text{}
	}
	text, first := refresh.Overlaid(lang.Text{}, theirs), strings.Join(strings.Fields(theirs[0].Value), " ")
	return console.T(cmp.Or(text.LT, text.EN, first), cmp.Or(text.EN, text.LT, first))
}

// entryMove is a change of state, for portals and evidence types alike.
type entryMove struct {
	to     catalogue.State
	suffix string
	action audit.Action
	verb   lang.Text
	badge  console.Cell
}

var entryMoves = []entryMove{
	{catalogue.Enabled, "/enable", audit.Enable, console.T("Įjungti", "Enable"), console.Badge(console.Good, console.T("Įjungta", "Enabled"))},
	{catalogue.Disabled, "/disable", audit.Disable, console.T("Išjungti", "Disable"), console.Badge(console.Caution, console.T("Išjungta", "Disabled"))},
	{catalogue.Archived, "/archive", audit.Archive, wordArchive, console.Badge(console.Neutral, console.T("Archyvuota", "Archived"))},
}

func entryState(state catalogue.State) console.Cell {
	return entryMoves[slices.IndexFunc(entryMoves, func(m entryMove) bool { return m.to == state })].badge
}

// entryActions are the buttons of an entry in a state.
func entryActions(here string, state catalogue.State) []console.Link {
	if state == catalogue.Archived {
		return nil
	}
	links := []console.Link{{Label: wordEdit, Path: here + "/edit", Primary: true}}
	for _, m := range entryMoves {
		if m.to != state {
			links = append(links, console.Link{Label: m.verb, Path: here + m.suffix, Danger: m.to == catalogue.Archived})
		}
	}
	return links
}

// confirmMove asks before it stores an entry in its new state.
func (f *function) confirmMove(v *console.Visit, m entryMove, moved catalogue.Entry, revision int, effect lang.Text, back, list console.Link) console.Confirmation {
	then := back
	if m.to == catalogue.Archived {
		then = list
	}
	return console.Confirmation{
		Title: console.T(m.verb.LT+" „"+back.Label.LT+"“?", m.verb.EN+" “"+back.Label.EN+"”?"),
		Text:  effect, Submit: m.verb, Danger: m.to != catalogue.Enabled, Back: back, Revision: revision,
		Do: func() (console.Reply, error) { return f.saveEntry(v, moved, revision, then.Path) },
	}
}
