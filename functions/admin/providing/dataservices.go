package providing

import (
	"cmp"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	dataServicesPath = topology.AdminPath + "data-services"
	dataServicePath  = dataServicesPath + "/{dataservice}"

	dataServiceOn      = "available"
	dataServiceOff     = "unavailable"
	dataServicePlanned = "interval"
)

type storedDataService = evidencestore.Stored[catalogue.DataService]

var (
	toDataServices = console.Link{Label: console.T("Duomenų servisai", "Data services"), Path: dataServicesPath}

	dataServiceComment = console.T("Komentaras", "Comment")
	dataServiceFrom    = console.T("Išjungimo pradžia", "Off from")
	dataServiceUntil   = console.T("Išjungimo pabaiga", "Off until")
	dataServiceChange  = console.T("Keisti būseną", "Change the state")
	dataServiceStates  = console.Choices{
		{Value: dataServiceOn, Label: console.T("Įjungtas", "Available")},
		{Value: dataServiceOff, Label: console.T("Išjungtas neribotam laikui", "Off until further notice")},
		{Value: dataServicePlanned, Label: console.T("Suplanuotas išjungimas", "Planned outage")},
	}
)

// AddDataServices is UC-ADM-DATASERV-01 and 02.
func (f *Screens) AddDataServices() {
	view, manage := console.Rights{staff.IntDataServiceView}, console.Rights{staff.IntDataServiceManage}
	f.Menu(console.Configuration, toDataServices.Label, dataServicesPath)

	r := f.Resource("DATA_SERVICE")
	r.Get(dataServicesPath, view, f.listDataServices)
	r.Get(dataServicePath, view, f.showDataService)
	r.Form(dataServicesPath+area.NewSuffix, manage, audit.Create, func(v *console.Visit) (console.Form, error) {
		return f.dataServiceForm(v, console.Screen{
			Title: console.T("Naujas duomenų servisas", "New data service"), Back: toDataServices,
		}, storedDataService{}), nil
	})
	r.Form(dataServicePath+"/edit", manage, audit.Update, func(v *console.Visit) (console.Form, error) {
		stored, err := f.dataServiceIn(v)
		return f.dataServiceForm(v, console.Screen{
			Title: console.T("Duomenų serviso redagavimas", "Edit the data service"), Back: toDataService(stored.Entry),
		}, stored), err
	})
	r.Form(dataServicePath+"/state", manage, audit.Update, f.dataServiceOutageForm)
}

func (f *Screens) dataServiceIn(v *console.Visit) (storedDataService, error) {
	return evidencestore.Find[catalogue.DataService](v.Context(), f.EvidenceStore, v.Wildcard("dataservice"))
}

func toDataService(s catalogue.DataService) console.Link {
	return console.Link{Label: s.Name, Path: console.At(dataServicePath, s.ID)}
}

// dataServiceOutage returns the outage that is on or ahead, if any, and the state that it makes.
func (f *Screens) dataServiceOutage(s catalogue.DataService) (catalogue.Outage, string) {
	switch o := s.Outage; {
	case o == nil, !o.Until.IsZero() && !f.App.Now().Before(o.Until):
		return catalogue.Outage{}, dataServiceOn
	case o.From.IsZero() && o.Until.IsZero():
		return *o, dataServiceOff
	default:
		return *o, dataServicePlanned
	}
}

func (f *Screens) dataServiceState(s catalogue.DataService) console.Cell {
	switch _, state := f.dataServiceOutage(s); {
	case state == dataServicePlanned && s.Outage.Covers(f.App.Now()):
		return console.Badge(console.Bad, console.T("Laikinai išjungtas", "Off for now"))
	case state == dataServicePlanned:
		return console.Badge(console.Caution, dataServiceStates.Label(state))
	case state == dataServiceOff:
		return console.Badge(console.Bad, dataServiceStates.Label(state))
	default:
		return console.Badge(console.Good, dataServiceStates.Label(state))
	}
}

func (f *Screens) listDataServices(v *console.Visit) (console.Reply, error) {
	types, err := evidencestore.Every[catalogue.EvidenceType](v.Context(), f.EvidenceStore)
	if err != nil {
		return nil, err
	}
	uses := map[string]int{}
	for _, t := range types {
		uses[t.Entry.DataService]++
	}
	return console.List[storedDataService]{
		Screen: console.Screen{Title: toDataServices.Label, Actions: []console.Link{
			{Label: console.T("Pridėti duomenų servisą", "Add a data service"), Path: dataServicesPath + area.NewSuffix, Primary: true},
		}},
		Filters: []console.Field{{Name: "q", Label: console.T("Pavadinimas arba URL", "Name or URL")}},
		Columns: []console.Column[storedDataService]{
			{Key: "name", Label: console.WordName, Cell: func(s storedDataService) console.Cell {
				return console.Phrase(s.Entry.Name).To(toDataService(s.Entry).Path)
			}},
			{
				Key: "uses", Label: console.T("Įrodymai", "Evidence types"),
				Cell: func(s storedDataService) console.Cell { return console.Number(uses[s.Entry.ID]) },
			},
			{Key: "comment", Label: dataServiceComment, Cell: func(s storedDataService) console.Cell {
				outage, _ := f.dataServiceOutage(s.Entry)
				return console.Text(outage.Comment)
			}},
			{Key: "state", Label: console.WordState, Cell: func(s storedDataService) console.Cell { return f.dataServiceState(s.Entry) }},
			{Key: "changed", Label: console.WordChanged, Cell: func(s storedDataService) console.Cell { return console.Time(s.At) }},
		},
		Sort: "-name", Export: "data-services",
		All: func(q console.Query) ([]storedDataService, error) {
			return area.EntriesWhere(f.Base, v, func(s catalogue.DataService) bool { return q.Matches("q", s.Name.LT, s.Name.EN, s.URL, s.ID) })
		},
	}.Show(v)
}

func (f *Screens) showDataService(v *console.Visit) (console.Reply, error) {
	stored, err := f.dataServiceIn(v)
	if err != nil {
		return nil, err
	}
	s, here := stored.Entry, toDataService(stored.Entry).Path
	facts := []console.Fact{
		{Label: console.WordID, Value: console.Code(s.ID)}, console.FactOf("URL adresas", "URL", console.Code(s.URL)),
		{Label: area.EntryFormat, Value: transformationFormat(s.Format)},
	}
	if outage, state := f.dataServiceOutage(s); state != dataServiceOn {
		facts = append(facts, console.Fact{Label: dataServiceFrom, Value: console.Time(outage.From)},
			console.Fact{Label: dataServiceUntil, Value: console.Time(outage.Until)},
			console.Fact{Label: dataServiceComment, Value: console.Text(outage.Comment)})
	}
	uses, err := f.evidenceTypesUsing(v, func(t catalogue.EvidenceType) bool { return t.DataService == s.ID })
	return console.Screen{
		Title: s.Name, Back: toDataServices, State: f.dataServiceState(s),
		Actions: []console.Link{
			{Label: dataServiceChange, Path: here + "/state", Primary: true}, {Label: console.WordEdit, Path: here + "/edit"},
		},
		Sections: []console.Section{{Facts: append(facts, console.ChangedFact(stored.At, stored.By))}, uses},
	}, err
}

func (f *Screens) dataServiceForm(v *console.Visit, screen console.Screen, stored storedDataService) console.Form {
	s, address := stored.Entry, f.EntryAddressField("url")
	address.Required = true
	return console.Form{
		Screen: screen, Kind: string(catalogue.DataServices), Revision: stored.Number,
		Values: console.Values{}.SetText("name", s.Name).Set("url", s.URL).Set("format", string(s.Format)),
		Fields: append(area.EntryIDFields(stored.Number), area.EntryNameField, address, console.Field{
			Name: "format", Label: console.T("Atsakymo formatas", "Format of its answers"),
			Input: console.Select, Required: true, Choices: transformationFormats(transform.XML, transform.JSON),
		}),
		Save: func(in console.Values) (console.Reply, error) {
			s.ID, s.Name, s.URL, s.Format = cmp.Or(s.ID, in.Get("id")), in.Text("name"), in.Get("url"), transform.Format(in.Get("format"))
			return f.SaveEntry(v, s, stored.Number, toDataService(s).Path)
		},
	}
}

func (f *Screens) dataServiceOutageForm(v *console.Visit) (console.Form, error) {
	stored, err := f.dataServiceIn(v)
	s, hint := stored.Entry, console.T("Tik suplanuotam išjungimui, Lietuvos laiku.", "Only for a planned outage, in Lithuanian time.")
	outage, state := f.dataServiceOutage(s)
	return console.Form{
		Screen: console.Screen{Title: dataServiceChange, Back: toDataService(s), Sections: []console.Section{
			{
				Text: console.T("Kol servisas išjungtas, su juo susiję įrodymai neteikiami.",
					"While the service is off, its evidence is not provided."),
			},
		}},
		Kind: string(catalogue.DataServices), Within: "outage.", Revision: stored.Number,
		Values: console.Values{}.Set("state", state).SetTime("from", outage.From).SetTime("until", outage.Until).Set("comment", outage.Comment),
		Fields: []console.Field{
			{Name: "state", Label: console.WordState, Input: console.Radios, Choices: dataServiceStates, Required: true},
			{Name: "from", Label: dataServiceFrom, Hint: hint, Input: console.DateTime},
			{Name: "until", Label: dataServiceUntil, Hint: hint, Input: console.DateTime},
			{Name: "comment", Label: dataServiceComment},
		},
		Save: func(in console.Values) (_ console.Reply, err error) {
			if s.Outage, err = f.dataServiceOutageOf(in); err != nil {
				return nil, err
			}
			return f.SaveEntry(v, s, stored.Number, toDataService(s).Path)
		},
	}, err
}

func (f *Screens) dataServiceOutageOf(in console.Values) (*catalogue.Outage, error) {
	switch state, from, until := in.Get("state"), in.Time("from"), in.Time("until"); {
	case state == dataServiceOn:
		return nil, nil
	case state == dataServiceOff:
		return &catalogue.Outage{Comment: in.Get("comment")}, nil
	case from.IsZero():
		return nil, console.Problems{"from": console.T("Nurodykite, kada išjungimas prasidės.", "Say when the outage starts.")}
	case !until.After(from) || !until.After(f.App.Now()):
		return nil, console.Problems{
			"until": console.T("Pabaiga turi būti ateityje ir vėlesnė už pradžią.", "The end must be in the future, and after the start."),
		}
	default:
		return &catalogue.Outage{From: from.UTC(), Until: until.UTC(), Comment: in.Get("comment")}, nil
	}
}
