package signinpages

import (
	_ "embed"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// How many entries of a list are shown beside the other lists, and on a page of its own.
const (
	overviewLength = 5
	listPageLength = 50
)

// ownRecord is what the platform can tell a person about themselves. The page and the file show the same one.
type ownRecord struct {
	Releases  []releaseEntry  `json:"releases,omitzero"`
	Acted     []releaseEntry  `json:"acted,omitzero"`
	Restores  []restoreEntry  `json:"restores,omitzero"`
	Payments  []paymentEntry  `json:"payments,omitzero"`
	Exchanges []exchangeEntry `json:"exchanges,omitzero"`
	Consents  []consentEntry  `json:"consents,omitzero"`
	Sessions  []sessionEntry  `json:"sessions,omitzero"`
	// RegisterDown means that names, and sign-ins with an employee card, may be missing from Acted.
	RegisterDown bool `json:"register_down,omitempty"`
	// Rest has the address at which each list that was cut goes on.
	Rest map[listName]string `json:"rest,omitempty"`
}

type recordView struct {
	ownRecord
	Menu menu
	// Only is the list that has the page to itself, if any.
	Only listName
	// Done is the change that was just made.
	Done string
}

// Shows reports whether a list is on the page.
func (r recordView) Shows(list listName) bool { return r.Only == "" || r.Only == list }

// Older returns the address of a list's next page, if it has one.
func (r recordView) Older(list listName) string { return r.Rest[list] }

var (
	//go:embed record.html
	recordHTML string
	//go:embed recordlists.html
	recordListsHTML string
)

var recordPage = web.NewPage[recordView](recordHTML + recordListsHTML + consentListHTML + menuHTML)

// inPerson guards the record. A restored session rests on another system's word and is held to one
// role, while the record tells of every role and every service.
func (f *function) inPerson(handle func(*web.Visit, signin.Identity) error) web.Handler {
	return f.signedIn(func(v *web.Visit, who signin.Identity) error {
		if who.IsRestored() {
			v.WayBack = topology.CataloguePath
			return signin.ErrSessionRestored
		}
		v.WayBack = topology.RecordPath
		return handle(v, who)
	})
}

func (f *function) recordOf(v *web.Visit, who signin.Identity, r *reading) (record ownRecord, err error) {
	if record.Releases, err = readList(r, releasesList, f.releasesAbout(v, who)); err != nil {
		return record, err
	}
	if r.wants(actedList) {
		var others represented
		if others, record.RegisterDown, err = f.representedBy(v, who); err != nil {
			return record, err
		}
		if record.Acted, err = readList(r, actedList, f.releasesBy(v, who, others)); err != nil {
			return record, err
		}
	}
	if record.Restores, err = readList(r, restoresList, f.restoresOf(v, who)); err != nil {
		return record, err
	}
	if record.Payments, err = readList(r, paymentsList, f.paymentsOf(v, who)); err != nil {
		return record, err
	}
	if record.Exchanges, err = readList(r, exchangesList, f.exchangesAbout(v, who)); err != nil {
		return record, err
	}
	if record.Rest = r.rest; r.only != "" {
		return record, nil
	}
	if record.Consents, err = f.consentsOf(v, who); err != nil {
		return record, err
	}
	record.Sessions, err = f.sessionsOf(v, who)
	return record, err
}

func (f *function) showRecord(v *web.Visit, who signin.Identity) error {
	r, err := newReading(v, listPageLength)
	if err != nil {
		return err
	}
	if r.only == "" {
		r.most = overviewLength
	}
	record, err := f.recordOf(v, who, r)
	if err != nil {
		return err
	}
	return recordPage.Show(v, recordView{record, menuOf(v, &who), r.only, v.Field("done")})
}

func (f *function) changeRecord(v *web.Visit, who signin.Identity) error {
	switch {
	case v.Field("end") != "":
		return f.endSession(v, who, signin.SessionID(v.Field("end")))
	case v.Field("withdraw") == "":
		return fault.BadRequest.Saying("the form must have withdraw or end")
	}
	if err := f.withdraw(v, who); err != nil {
		return err
	}
	return v.Redirect(topology.RecordPath + "?done=withdrawn")
}

// serviceName falls back on the pid of a service that has left the config.
func (f *function) serviceName(pid string) lang.Text {
	if service, ok := f.Config.Service(pid); ok {
		return service.Name
	}
	return lang.Text{LT: pid}
}

// moment is a time: in UTC in the file, and by the clock in Vilnius on a page.
type moment struct{ time.Time }

func momentOf(t time.Time) moment { return moment{t.UTC().Truncate(time.Second)} }

func (m moment) OnDay() string    { return m.In(vilnius.Zone()).Format(time.DateOnly) }
func (m moment) ToMinute() string { return m.In(vilnius.Zone()).Format("2006-01-02 15:04") }
