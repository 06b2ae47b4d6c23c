package admin

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// What many screens say.
var (
	wordID          = console.T("ID", "ID")
	wordName        = console.T("Pavadinimas", "Name")
	wordState       = console.T("Būsena", "State")
	wordInstitution = console.T("Institucija", "Institution")
	wordChanged     = console.T("Paskutinis atnaujinimas", "Last updated")
	wordActions     = console.T("Veiksmai", "Actions")
	wordEdit        = console.T("Redaguoti", "Edit")
	wordArchive     = console.T("Archyvuoti", "Archive")
)

func changedFact(at time.Time, by string) console.Fact {
	when := console.Time(at)
	when.Hint = console.Plain(by)
	return console.Fact{Label: wordChanged, Value: when}
}
