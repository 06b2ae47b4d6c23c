package portals

import (
	"cmp"
	"fmt"
	"path"
	"slices"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/functions/admin/providing"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// procedureOffer is one of the Evidence Broker's procedures under one code, with all that it may require.
type procedureOffer struct {
	key string
	catalogue.Procedure
}

func (f *Screens) procedureOffers(v *console.Visit) (offers []procedureOffer, _ error) {
	known, err := f.directory.Requirements(v.Context(), "", evidence.Home)
	for _, r := range known {
		for _, p := range r.Procedures {
			for _, code := range p.Codes {
				if !slices.Contains(p.Countries, evidence.Home) || !slices.Contains(edm.Procedures(), code) {
					continue
				}
				key := code + "/" + p.ID
				i := slices.IndexFunc(offers, func(o procedureOffer) bool { return o.key == key })
				if i < 0 {
					i, offers = len(offers), append(offers, procedureOffer{key, catalogue.Procedure{Code: code, Name: area.BrokerText(p.Titles)}})
				}
				offers[i].Requirements = procedureNeeds(offers[i].Procedure, catalogue.Requirement{ID: r.ID, Name: area.BrokerText(r.Names)})
			}
		}
	}
	return offers, err
}

// procedureNeeds returns a procedure's requirements, and after them those others that it lacks.
func procedureNeeds(p catalogue.Procedure, others ...catalogue.Requirement) []catalogue.Requirement {
	return slices.Concat(p.Requirements, slices.DeleteFunc(slices.Clone(others), func(r catalogue.Requirement) bool {
		_, has := p.Requirement(r.ID)
		return has
	}))
}

func (f *Screens) newProcedure(v *console.Visit) (console.Form, error) {
	portal, err := f.changeablePortal(v)
	if err != nil {
		return console.Form{}, err
	}
	offers, err := f.procedureOffers(v)
	if err != nil {
		return console.Form{}, err
	}
	choice := console.Field{
		Name: "code", Label: console.T("Įrodymų tarpininko procedūra", "Procedure at the Evidence Broker"), Input: console.Radios, Required: true,
	}
	for _, o := range offers {
		choice.Choices = append(choice.Choices, console.Choice{Value: o.key, Label: o.Name, Hint: console.Plain(o.Code)})
	}
	id := console.Field{
		Name: "id", Label: console.WordID, Required: true,
		Hint: console.T("Šį ID portalas nurodys užklausose. Vėliau jo pakeisti nebus galima.",
			"The portal sends this ID in its requests. It cannot be changed later."),
	}
	name := console.Field{
		Name: "name", Label: console.WordName, Bilingual: true,
		Hint: console.T("Jei nenurodysite, bus naudojamas tarpininko pavadinimas.", "If it is empty, the broker's is used."),
	}
	p := linkedProcedure{portal: portal, place: len(portal.Entry.Procedures)}
	form, err := f.procedureWizard(v, p, []console.Field{choice, id, name}, func(in console.Values) catalogue.Procedure {
		if i := slices.IndexFunc(offers, func(o procedureOffer) bool { return o.key == in.Get("code") }); i >= 0 {
			return offers[i].Procedure
		}
		return catalogue.Procedure{}
	})
	form.Title, form.Back, form.Submit = console.T("Procedūros susiejimas", "Link a procedure"), p.list(), console.T("Susieti", "Link")
	return form, err
}

func (f *Screens) editProcedure(v *console.Visit) (console.Form, error) {
	p, err := procedureIn(v, f.changeablePortal)
	if err != nil {
		return console.Form{}, err
	}
	possible := p.Procedure
	offers, brokerDown := f.procedureOffers(v)
	for _, o := range offers {
		if o.Code == p.Code {
			possible.Requirements = procedureNeeds(possible, o.Requirements...)
		}
	}
	form, err := f.procedureWizard(v, p, []console.Field{area.EntryNameField}, func(console.Values) catalogue.Procedure { return possible })
	if form.Title, form.Back = console.T("Procedūros redagavimas", "Edit the procedure"), p.link(); brokerDown != nil {
		form.Warning = console.T("Įrodymų tarpininkas neatsako, todėl rodomi tik jau susieti reikalavimai.",
			"The Evidence Broker does not answer, so only the linked requirements are shown.")
	}
	return form, err
}

var procedureSERFields = []console.Field{
	{Name: "ser", Label: procedureSER, Input: console.Tick, Hint: console.T(
		"Asmuo ateina vieša nuoroda, o gautus įrodymus institucijos darbuotojai peržiūri šiame portale.",
		"People come by a public link, and the institution's staff see their evidence here.")},
	{Name: "ser.return_url", Label: procedureReturnURL, Max: area.MaxEntryDescription},
}

// procedureWizard is given the first step's own fields, and what that step's answers make possible.
func (f *Screens) procedureWizard(
	v *console.Visit, p linkedProcedure, first []console.Field, possible func(console.Values) catalogue.Procedure,
) (console.Form, error) {
	transformations, err := providing.TransformationChoices(f.Base, v)
	return console.Form{
		Kind: string(catalogue.Portals), Within: fmt.Sprintf("procedures[%d].", p.place),
		Revision: p.portal.Number, Values: procedureValues(p.Procedure),
		Steps: []console.Step{
			{Title: console.T("Procedūra", "Procedure"), Fields: console.Fixed(append(first, area.EntryDescriptionField)...)},
			{Title: procedureRequirements, Fields: func(in console.Values) ([]console.Field, error) {
				return procedureRequirementFields(possible(in), transformations), nil
			}},
			{Title: console.T("SER", "SER"), Fields: console.Fixed(procedureSERFields...)},
		},
		Save: func(in console.Values) (console.Reply, error) {
			p.Procedure = procedureOf(possible(in), in)
			return f.replaceProcedure(v, p, p.Procedure)
		},
	}, err
}

func procedureChainsField(r catalogue.Requirement) string {
	return "transformations." + path.Base(r.ID)
}

func procedureRequirementFields(possible catalogue.Procedure, transformations console.Choices) []console.Field {
	fields := []console.Field{{Name: "requirements", Label: procedureRequirements, Input: console.Checkboxes, Required: true}}
	for _, r := range possible.Requirements {
		fields[0].Choices = append(fields[0].Choices, console.Choice{Value: r.ID, Label: r.Name})
		if len(transformations) > 0 {
			fields = append(fields, console.Field{
				Name: procedureChainsField(r), Input: console.Checkboxes, Choices: transformations,
				Label: console.T(r.Name.LT+": gautų dokumentų transformacijos", r.Name.EN+": transformations of the documents received"),
			})
		}
	}
	return fields
}

func procedureValues(p catalogue.Procedure) console.Values {
	values := console.Values{}.SetText("name", p.Name).SetText("description", p.Description)
	for _, r := range p.Requirements {
		values.Set("requirements", append(values["requirements"], r.ID)...).Set(procedureChainsField(r), r.Transformations...)
	}
	if p.SER != nil {
		values.SetBool("ser", true).Set("ser.return_url", p.SER.ReturnURL)
	}
	return values
}

func procedureOf(possible catalogue.Procedure, in console.Values) catalogue.Procedure {
	p := catalogue.Procedure{
		ID: cmp.Or(possible.ID, in.Get("id")), Code: possible.Code, Description: in.Text("description"),
		Name: console.T(cmp.Or(in.Text("name").LT, possible.Name.LT), cmp.Or(in.Text("name").EN, possible.Name.EN)),
	}
	for _, r := range possible.Requirements {
		if r.Transformations = in[procedureChainsField(r)]; slices.Contains(in["requirements"], r.ID) {
			p.Requirements = append(p.Requirements, r)
		}
	}
	if in.Bool("ser") {
		p.SER = &catalogue.SER{ReturnURL: in.Get("ser.return_url")}
	}
	return p
}
