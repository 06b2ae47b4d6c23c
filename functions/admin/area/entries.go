package area

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/refresh"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// What the screens of the catalogue's entries have in common.

// MaxEntryDescription is in characters.
const MaxEntryDescription = 2000

// The words and fields of those screens.
var (
	EntryDescription = console.T("Aprašymas", "Description")
	EntryCode        = console.T("Kodas", "Code")
	EntryFormat      = console.T("Formatas", "Format")
	EntryDelete      = console.T("Ištrinti", "Delete")
	EntryTest        = console.T("Testuoti", "Test")
	EntryIDOrName    = console.T("ID arba pavadinimas", "ID or name")

	EntryNameField        = console.Field{Name: "name", Label: console.WordName, Bilingual: true, Required: true}
	EntryDescriptionField = console.Field{Name: "description", Label: EntryDescription, Bilingual: true, Max: MaxEntryDescription}
	EntryLanguages        = console.Choices{
		{Value: string(lang.Lithuanian), Label: console.LanguageNames["lt"]}, {Value: string(lang.English), Label: console.LanguageNames["en"]},
	}
)

// SaveEntry is the end of most forms.
func (b *Base) SaveEntry(v *console.Visit, entry catalogue.Entry, revision int, then string) (console.Reply, error) {
	return console.Saved(then), b.EvidenceStore.SaveEntry(v.Context(), entry, revision, v.Record(entry.Key().ID))
}

// EntryDeletion asks before it deletes an entry.
func (b *Base) EntryDeletion(v *console.Visit, stored evidencestore.Revision, back, list console.Link) console.Confirmation {
	return console.Confirmation{
		Title: console.T("Ištrinti įrašą?", "Delete the entry?"),
		Text: console.T("Bus ištrinta ir visa jo istorija. Šio veiksmo atšaukti negalima. Naudojamas įrašas nebus ištrintas.",
			"All its history goes too, and this cannot be undone. An entry that is in use will not be deleted."),
		Submit: EntryDelete, Danger: true, Back: back, Revision: stored.Number,
		Do: func() (console.Reply, error) {
			key := stored.Entry.Key()
			return console.Saved(list.Path), b.EvidenceStore.DeleteEntry(v.Context(), key, stored.Number, v.Record(key.ID))
		},
	}
}

// EntriesWhere returns the entries of a kind that pass a filter.
func EntriesWhere[E catalogue.Entry](b *Base, v *console.Visit, passes func(E) bool) ([]evidencestore.Stored[E], error) {
	all, err := evidencestore.Every[E](v.Context(), b.EvidenceStore)
	return slices.DeleteFunc(all, func(s evidencestore.Stored[E]) bool { return !passes(s.Entry) }), err
}

// EntryChoices offers every entry of a kind.
func EntryChoices[E catalogue.Entry](b *Base, v *console.Visit, label func(E) lang.Text) (choices console.Choices, _ error) {
	all, err := evidencestore.Every[E](v.Context(), b.EvidenceStore)
	for _, s := range all {
		choices = append(choices, console.Choice{Value: s.Entry.Key().ID, Label: label(s.Entry)})
	}
	return choices, err
}

// EntryIDFields asks for an id only if the entry is new.
func EntryIDFields(revision int) []console.Field {
	if revision == 0 {
		return []console.Field{IDField}
	}
	return nil
}

// EntryFault puts a cause beside a field.
func EntryFault(entry catalogue.Entry, field string, cause error) error {
	return catalogue.Faults{{Key: entry.Key(), Field: field, Message: cause.Error()}}
}

// EntryAddressField asks for an address that the platform will call.
func (b *Base) EntryAddressField(name string) console.Field {
	origins := strings.Join(b.Exchanges.Evidence.DataServiceOrigins, ", ")
	return console.Field{
		Name: name, Label: console.T("URL adresas", "URL"), Max: MaxEntryDescription, Valid: b.Exchanges.Evidence.IsDataService,
		Hint: console.T("Leidžiami serveriai: "+origins, "Allowed servers: "+origins),
		Rule: console.T("Adresas turi būti viename iš leidžiamų serverių (evidence.data_service_origins).",
			"The address must be at an allowed server (evidence.data_service_origins)."),
	}
}

// EntryTexts shows a name and a description in both languages.
func EntryTexts(name, description lang.Text) console.Section {
	title := console.T("Lokalizacijos", "Localisations")
	return console.Section{ID: "texts", Title: title, Table: &console.Table{
		Title: title, Columns: []lang.Text{console.WordLanguage, console.WordName, EntryDescription},
		Rows: [][]console.Cell{
			{console.Phrase(console.LanguageNames["lt"]), console.Text(name.LT), console.Text(description.LT)},
			{console.Phrase(console.LanguageNames["en"]), console.Text(name.EN), console.Text(description.EN)},
		},
	}}
}

// BrokerText gives the Evidence Broker's wording both our languages, whichever it came in.
func BrokerText(theirs []edm.Text) lang.Text {
	if len(theirs) == 0 {
		return lang.Text{}
	}
	text, first := refresh.Overlaid(lang.Text{}, theirs), strings.Join(strings.Fields(theirs[0].Value), " ")
	return console.T(cmp.Or(text.LT, text.EN, first), cmp.Or(text.EN, text.LT, first))
}

// entryMove is a change of state, for portals and evidence types alike.
type entryMove struct {
	To     catalogue.State
	Suffix string
	Action audit.Action
	verb   lang.Text
	badge  console.Cell
}

// EntryMoves has one for each state.
var EntryMoves = []entryMove{
	{catalogue.Enabled, "/enable", audit.Enable, console.T("Įjungti", "Enable"), console.Badge(console.Good, console.T("Įjungta", "Enabled"))},
	{
		catalogue.Disabled, "/disable", audit.Disable, console.T("Išjungti", "Disable"),
		console.Badge(console.Caution, console.T("Išjungta", "Disabled")),
	},
	{catalogue.Archived, "/archive", audit.Archive, console.WordArchive, console.Badge(console.Neutral, console.T("Archyvuota", "Archived"))},
}

// EntryState shows a state.
func EntryState(state catalogue.State) console.Cell {
	return EntryMoves[slices.IndexFunc(EntryMoves, func(m entryMove) bool { return m.To == state })].badge
}

// EntryActions are the buttons of an entry in a state.
func EntryActions(here string, state catalogue.State) []console.Link {
	if state == catalogue.Archived {
		return nil
	}
	links := []console.Link{{Label: console.WordEdit, Path: here + "/edit", Primary: true}}
	for _, m := range EntryMoves {
		if m.To != state {
			links = append(links, console.Link{Label: m.verb, Path: here + m.Suffix, Danger: m.To == catalogue.Archived})
		}
	}
	return links
}

// ConfirmMove asks before it stores an entry in its new state.
func (b *Base) ConfirmMove(
	v *console.Visit, m entryMove, moved catalogue.Entry, revision int, effect lang.Text, back, list console.Link,
) console.Confirmation {
	then := back
	if m.To == catalogue.Archived {
		then = list
	}
	return console.Confirmation{
		Title: console.T(m.verb.LT+" „"+back.Label.LT+"“?", m.verb.EN+" “"+back.Label.EN+"”?"),
		Text:  effect, Submit: m.verb, Danger: m.To != catalogue.Enabled, Back: back, Revision: revision,
		Do: func() (console.Reply, error) { return b.SaveEntry(v, moved, revision, then.Path) },
	}
}

// PortalSignIn labels the setting of portals and evidence types alike.
var PortalSignIn = console.T("Reikalauti pakartotinės autentifikacijos", "Make everyone sign in again")

// Explain puts the catalogue's errors in the console's terms.
func Explain(err error) error {
	if errors.Is(err, catalogue.ErrUnknown) {
		return fault.NotFound
	}
	faults, ok := errors.AsType[catalogue.Faults](err)
	if !ok {
		return err
	}
	objections := make(console.Objections, len(faults))
	for i, f := range faults {
		objections[i] = console.Objection{Kind: string(f.Key.Kind), Field: f.Field, Message: f.Message, InFull: f.Error()}
	}
	return objections
}
