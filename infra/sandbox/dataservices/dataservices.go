// Package dataservices simulates the sources of evidence: data services, a code list and a translator.
package dataservices

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/unicode/norm"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// DataServicesPath is the base address of the simulated data services.
const DataServicesPath = sandbox.StartPath + "data-services"

//go:embed records.yaml
var recordsYAML []byte

var readDataServices = sync.OnceValues(func() (all []dataService, err error) {
	err = yaml.Unmarshal(recordsYAML, &all)
	return all, err
})

// dataService is what one address answers with.
type dataService struct {
	Path string
	JSON bool
	// Head starts each record's content.
	Head    fields
	Records []record
}

type record struct {
	About      about
	ID, Issued string
	ValidFrom  string `yaml:"valid_from"`
	ValidUntil string `yaml:"valid_until"`
	Title      lang.Text
	// Keywords are what a typed parameter is looked for in.
	Keywords []string
	Content  fields
}

type about dataservice.Subject

// UnmarshalText finds a subject by their login.
func (a *about) UnmarshalText(login []byte) error {
	p := sandbox.Namesake
	switch i := slices.IndexFunc(sandbox.People, func(p sandbox.Person) bool { return p.Login == string(login) }); {
	case string(login) == "company":
		*a = about{CompanyCode: sandbox.Company.Code, CompanyName: sandbox.Company.Name}
		return nil
	case i >= 0:
		p = sandbox.People[i]
	case string(login) != "namesake":
		return fmt.Errorf("%q is nobody's login", login)
	}
	*a = about{PersonalCode: p.PersonalCode, FirstName: p.FirstName, LastName: p.LastName, Birthday: p.Birthday()}
	return nil
}

// Add serves the data services.
func Add(mux *sandbox.Server) error {
	services, err := readDataServices()
	for _, service := range services {
		mux.API("data-services", "POST "+DataServicesPath+service.Path, sandbox.InJSON(service.answer))
	}
	return err
}

func (s dataService) answer(q dataservice.Question) []dataservice.Record {
	found := []dataservice.Record{}
	for _, r := range s.Records {
		if !r.About.fits(q.Subject) || !r.isChosen(q) {
			continue
		}
		one := dataservice.Record{
			ID: r.ID, Title: r.Title, Subject: dataservice.Subject(r.About), Issued: r.Issued, ValidFrom: r.ValidFrom, ValidUntil: r.ValidUntil,
		}
		if !q.List {
			one.Content = dataservice.Content(s.content(r))
		}
		found = append(found, one)
	}
	return found
}

// fits searches as generously as a register may. To tell namesakes apart is the platform's duty.
func (a about) fits(asked dataservice.Subject) bool {
	switch {
	case a.CompanyCode != "":
		return a.CompanyCode == asked.CompanyCode
	case asked.PersonalCode != "":
		return a.PersonalCode == asked.PersonalCode
	}
	return a.Birthday == asked.Birthday && plain(a.LastName) == plain(asked.LastName) &&
		strings.Contains(plain(asked.FirstName), plain(strings.Fields(a.FirstName)[0]))
}

func (r record) isChosen(q dataservice.Question) bool {
	typed := plain(q.Parameter)
	return (len(q.Records) == 0 || slices.Contains(q.Records, r.ID)) &&
		(q.Parameter == "" ||
			typed != "" && slices.ContainsFunc(r.Keywords, func(word string) bool { return strings.Contains(plain(word), typed) }))
}

// plain keeps only letters and digits, in lower case and without their marks.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(text))
}

// madeUp keeps a document that looks official from passing for one.
var madeUp = field{name: "remark", fields: fields{
	{name: "lt", text: "Bandomosios aplinkos pavyzdys. Duomenys išgalvoti, dokumentas teisinės galios neturi."},
	{name: "en", text: "A sample from the sandbox. The data is made up, and the document has no legal force."},
}}

func (s dataService) content(r record) string {
	all := slices.Concat(s.Head, fields{{name: "number", text: r.ID}, {name: "issued", text: r.Issued}})
	if a := r.About; a.PersonalCode != "" {
		all = append(all, field{name: "person", fields: fields{
			{name: "first_name", text: a.FirstName}, {name: "last_name", text: a.LastName},
			{name: "personal_code", text: a.PersonalCode}, {name: "birthday", text: a.Birthday},
		}})
	}
	if all = slices.Concat(all, r.Content, fields{madeUp}); s.JSON {
		return all.json()
	}
	return all.xml()
}
