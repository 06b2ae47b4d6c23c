package providing

import (
	"cmp"
	"path"
	"slices"
	"sync"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var (
	evidenceTypeIdentityFields = []console.Field{
		{
			Name: "min_assurance", Label: console.T("Minimalus eIDAS lygis", "Lowest eIDAS level"),
			Input: console.Select, Required: true, Choices: console.Choices{
				{Value: string(signin.Low), Label: console.T("Žemas", "Low")},
				{Value: string(signin.Substantial), Label: console.T("Pakankamas", "Substantial")},
				{Value: string(signin.High), Label: console.T("Aukštas", "High")},
			},
		},
		{Name: "sign_in", Label: area.PortalSignIn, Input: console.Tick},
		{Name: "about_company", Label: console.T("Įrodymas apie juridinį asmenį", "It is about a legal person"), Input: console.Tick},
		{
			Name: "by_name", Label: console.T("Leisti ieškoti pagal vardą, pavardę ir gimimo datą", "Allow a search by name and date of birth"),
			Input: console.Tick,
		},
	}
	evidenceTypePrivacyFields = []console.Field{
		{
			Name: "skip_preview",
			Label: console.T("Leisti teikti be peržiūros, jei užklausa jos nereikalauja",
				"Allow it to go unseen, if the request asks for no preview"),
			Input: console.Tick,
		},
		{Name: "preselection.by", Label: console.T("Išankstinis pasirinkimas", "Preselection"), Input: console.Select, Choices: console.Choices{
			{Value: string(catalogue.ByList), Label: console.T("Pasirinkimas iš sąrašo", "From a list")},
			{Value: string(catalogue.ByParameter), Label: console.T("Parametro įvedimas", "By a parameter")},
		}},
		{Name: "preselection.label", Label: console.T("Pasirinkimo antraštė", "Preselection's label"), Bilingual: true},
		{
			Name: "preselection.hint", Label: console.T("Pasirinkimo paaiškinimas", "Preselection's hint"),
			Bilingual: true, Max: area.MaxEntryDescription,
		},
	}
	distributionFormats = console.Choices{
		{Value: transform.PDF.MediaType(), Label: console.Plain("PDF")},
		{Value: transform.XML.MediaType(), Label: console.Plain("XML")},
		{Value: transform.JSON.MediaType(), Label: console.Plain("JSON")},
	}
)

func (f *Screens) evidenceTypeWizard(v *console.Visit, screen console.Screen, stored storedEvidenceType) (console.Form, error) {
	_, institutions, errInstitutions := f.Institutions(v)
	services, errServices := area.EntryChoices(f.Base, v, func(s catalogue.DataService) lang.Text { return s.Name })
	transformations, errTransformations := TransformationChoices(f.Base, v)
	described := append(area.EntryIDFields(stored.Number),
		console.Field{Name: "institution", Label: console.WordInstitution, Input: console.Select, Choices: institutions, Required: true},
		console.Field{Name: "classification", Label: evidenceTypeClassification, Required: true},
		console.Field{Name: "title", Label: console.WordName, Bilingual: true, Required: true}, area.EntryDescriptionField)
	service := console.Field{Name: "data_service", Label: evidenceTypeService, Input: console.Select, Choices: services, Required: true}
	fromBroker := f.evidenceTypeBrokerFields(v)
	return console.Form{
		Screen: screen, Kind: string(catalogue.EvidenceTypes), Revision: stored.Number, Values: evidenceTypeValues(stored.Entry),
		Steps: []console.Step{
			{
				Title:  console.T("Įrodymas", "Evidence"),
				Fields: func(in console.Values) ([]console.Field, error) { return slices.Concat(fromBroker(in), described), nil },
			},
			{
				Title:  console.T("Autentifikacija", "Authentication"),
				Fields: console.Fixed(slices.Concat([]console.Field{service}, evidenceTypeIdentityFields)...),
			},
			{Title: console.T("Duomenų apsauga", "Data protection"), Fields: console.Fixed(evidenceTypePrivacyFields...)},
			{
				Title:  evidenceTypeDistributions,
				Fields: func(in console.Values) ([]console.Field, error) { return distributionFields(in, transformations), nil },
			},
		},
		Save: func(in console.Values) (console.Reply, error) {
			return f.SaveEntry(v, evidenceTypeOf(stored.Entry, in), stored.Number, evidenceTypesPath)
		},
	}, cmp.Or(errInstitutions, errServices, errTransformations)
}

// evidenceTypeBrokerFields offers to fill the first step from the Evidence Broker. Without that, it is typed in.
func (f *Screens) evidenceTypeBrokerFields(v *console.Visit) func(console.Values) []console.Field {
	requirements := sync.OnceValues(func() ([]commonservices.Requirement, error) {
		return f.tools.directory.Requirements(v.Context(), "", "")
	})
	return func(in console.Values) []console.Field {
		known, err := requirements()
		choice := console.Field{
			Name: "requirement", Label: console.T("Įrodymų tarpininko reikalavimas", "Requirement at the Evidence Broker"), Input: console.Select,
		}
		for _, r := range known {
			choice.Choices = append(choice.Choices, console.Choice{Value: r.ID, Label: area.BrokerText(r.Names)})
		}
		var types []commonservices.EvidenceType
		asked := slices.ContainsFunc(known, func(r commonservices.Requirement) bool { return r.ID == in.Get(choice.Name) })
		if asked {
			types, err = f.tools.directory.EvidenceTypes(v.Context(), in.Get(choice.Name), evidence.Home)
		}
		fields := []console.Field{
			choice,
			{
				Name: "ask-broker", Label: console.T("Rodyti jį atitinkančius Lietuvos įrodymus", "Show Lithuania's evidence for it"),
				Input: console.Button,
			},
		}
		rest := console.Field{Name: "details", Label: console.T("Įrodymo duomenys", "Details"), Input: console.Heading}
		if err != nil {
			rest.Hint = console.T("Įrodymų tarpininkas neatsako. Įveskite duomenis patys.",
				"The Evidence Broker does not answer. Enter the details yourself.")
			return []console.Field{rest}
		} else if asked && len(types) == 0 {
			rest.Hint = console.T("Tarpininkas tokių Lietuvos įrodymų neturi. Įveskite duomenis patys.",
				"The broker has no such evidence of Lithuania's. Enter the details yourself.")
		}
		for _, t := range types {
			fields = append(fields, evidenceTypeFiller(t))
		}
		return append(fields, rest)
	}
}

func evidenceTypeFiller(t commonservices.EvidenceType) console.Field {
	title := area.BrokerText(t.Titles)
	return console.Field{
		Name:  "use-" + path.Base(t.Classification),
		Label: console.T("Užpildyti pagal: "+title.LT, "Fill in from: "+title.EN), Input: console.Button,
		Press: func(in console.Values) {
			in.Set("classification", t.Classification).SetText("title", title).SetText("description", area.BrokerText(t.Descriptions))
		},
	}
}

func distributionFields(in console.Values, transformations console.Choices) []console.Field {
	return console.Repeat(in, "distributions", console.T("Distribucija", "Distribution"), func(at string) []console.Field {
		return []console.Field{
			{Name: at + ".format", Label: area.EntryFormat, Input: console.Select, Choices: distributionFormats, Required: true},
			{Name: at + ".language", Label: console.WordLanguage, Input: console.Select, Choices: area.EntryLanguages},
			{Name: at + ".transformation", Label: evidenceTypeChain, Input: console.Select, Choices: transformations, Hint: console.T(
				"Be jos registro duomenys teikiami tokie, kokie gauti.", "Without one, the register's data goes as it came.")},
			{
				Name: at + ".conforms_to", Label: console.T("Duomenų modelio adresas", "Address of the data model"),
				Hint: console.T("Privalomas XML ir JSON formatams.", "XML and JSON need one."),
			},
			{Name: at + ".profile", Label: console.T("Profilio adresas", "Address of the profile")},
		}
	})
}

func evidenceTypeValues(t catalogue.EvidenceType) console.Values {
	values := console.Values{}.Set("institution", t.Institution).Set("classification", t.Classification).SetText("title",
		t.Title).SetText("description", t.Description).
		Set("data_service", t.DataService).Set("min_assurance", string(t.MinAssurance)).SetBool("sign_in",
		t.SignIn).SetBool("about_company", t.AboutCompany).
		SetBool("by_name", t.ByName).SetBool("skip_preview", t.SkipPreview).SetInt("distributions", len(t.Distributions))
	if p := t.Preselection; p != nil {
		values.Set("preselection.by", string(p.By)).SetText("preselection.label", p.Label).SetText("preselection.hint", p.Hint)
	}
	for i, at := range values.Rows("distributions") {
		d := t.Distributions[i]
		values.Set(at+".format", d.Format).Set(at+".language", string(d.Language)).Set(at+".transformation", d.Transformation).Set(at+
			".conforms_to", d.ConformsTo).Set(at+".profile", d.Profile)
	}
	return values
}

func evidenceTypeOf(was catalogue.EvidenceType, in console.Values) catalogue.EvidenceType {
	t := catalogue.EvidenceType{
		ID: cmp.Or(was.ID, in.Get("id")), State: was.State, Institution: in.Get("institution"), Classification: in.Get("classification"),
		Title: in.Text("title"), Description: in.Text("description"),
		DataService: in.Get("data_service"), MinAssurance: signin.Assurance(in.Get("min_assurance")),
		SignIn: in.Bool("sign_in"), AboutCompany: in.Bool("about_company"), ByName: in.Bool("by_name"), SkipPreview: in.Bool("skip_preview"),
	}
	if by := in.Get("preselection.by"); by != "" {
		t.Preselection = &catalogue.Preselection{
			By: catalogue.PreselectionKind(by), Label: in.Text("preselection.label"), Hint: in.Text("preselection.hint"),
		}
	}
	for _, at := range in.Rows("distributions") {
		t.Distributions = append(t.Distributions, catalogue.Distribution{
			Format: in.Get(at + ".format"), Language: lang.Language(in.Get(at + ".language")), Transformation: in.Get(at + ".transformation"),
			ConformsTo: in.Get(at + ".conforms_to"), Profile: in.Get(at + ".profile"),
		})
	}
	return t
}
