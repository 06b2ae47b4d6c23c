package eudirectory

import (
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// The requirements that the simulated Evidence Broker knows. No country serves the last.
const (
	UnservedRequirement = sandbox.Repository + "requirements/00000000-0000-4000-8000-0000000000f1"
)

// The ids of Germany's questions. The first takes a code of BirthPlaces, and the last refuses digits.
const (
	PlaceQuestion    = "00000000-0000-4000-8000-0000000000a1"
	ResidentQuestion = "00000000-0000-4000-8000-0000000000a2"
	TownQuestion     = "00000000-0000-4000-8000-0000000000a3"

	// BirthPlaces is the source of the sandbox's classifier birth_place.
	BirthPlaces = sandbox.Repository + "codelists/DE/sandbox-birth-places"
)

// Requirements each have one Lithuanian procedure.
var Requirements = []commonservices.Requirement{
	requirement(sandbox.BirthRequirement, inBoth("Proof of birth", "Gimimo įrodymas"),
		"R1", inBoth("Registering a birth", "Gimimo registravimas")),
	requirement(sandbox.DiplomaRequirement, inBoth("Proof of a diploma", "Diplomo įrodymas"),
		"T2", inBoth("Applying to a university", "Stojimas į aukštąją mokyklą")),
	requirement(sandbox.CompanyRequirement, inBoth("Proof of a company's registration", "Įmonės registracijos įrodymas"),
		"X1", inBoth("Notifying a business activity", "Pranešimas apie verslo veiklą")),
	requirement(UnservedRequirement, inBoth("Proof of residence", "Gyvenamosios vietos įrodymas"),
		"S1", inBoth("Declaring a residence", "Gyvenamosios vietos deklaravimas")),
}

// Listing is an entry of the simulated Data Service Directory.
type Listing struct {
	commonservices.Service
	Requirement string
	// Region is the NUTS or LAU code that the provider serves, where its country asks for one.
	Region string
}

// Country is the provider's.
func (l Listing) Country() string { return l.Provider.Address.Country }

var (
	birthCertificate = inBoth("Birth certificate", "Gimimo liudijimas")

	// ForeignListings are those of the simulated states. Every authority is fictional.
	ForeignListings = []Listing{
		foreign("EE", sandbox.BirthRequirement, birthCertificate, "Example Population Office", "", edm.Current),
		foreign("EE", sandbox.DiplomaRequirement, inBoth("University diploma", "Aukštojo mokslo diplomas"),
			"Example Education Board", "", edm.Current),
		foreign("EE", sandbox.CompanyRequirement, inBoth("Business register extract", "Įmonių registro išrašas"),
			"Example Business Register", "", edm.Current),
		foreign("FI", sandbox.BirthRequirement, birthCertificate, "Example Population Agency", "", edm.V2),
		foreign("FI", sandbox.BirthRequirement, birthCertificate, "Example Parish Register", "", edm.V2),
		foreign("FI", sandbox.BirthRequirement, inBoth("Population register extract", "Gyventojų registro išrašas"),
			"Example Population Agency", "", edm.V2),
		foreign("DE", sandbox.BirthRequirement, birthCertificate, "Example Registry of Upper Bavaria", "DE21", edm.Current, edm.V2),
		foreign("DE", sandbox.BirthRequirement, birthCertificate, "Example Registry of Berlin", "DE30", edm.Current, edm.V2),
		foreign("ES", sandbox.BirthRequirement, birthCertificate, "Example Registry of Madrid", "28079", edm.Current),
		foreign("ES", sandbox.BirthRequirement, birthCertificate, "Example Registry of Barcelona", "08019", edm.Current),
		foreign("FR", sandbox.BirthRequirement, birthCertificate, "Example Civil Status Office", "", "oots-edm:v9.9"),
	}
)

// Listings are Lithuania's own, and then ForeignListings.
var Listings = sync.OnceValues(func() (own []Listing, err error) {
	offers, err := edelivery.Offers()
	meets := map[string]string{
		"birth": sandbox.BirthRequirement, "tertiary-diploma": sandbox.DiplomaRequirement, "company-extract": sandbox.CompanyRequirement,
	}
	for _, offer := range offers {
		if requirement, listed := meets[offer.Type.ID]; listed {
			own = append(own, Listing{Service: ownService(offer), Requirement: requirement})
		}
	}
	return slices.Concat(own, ForeignListings), err
})

// countryQuestions are asked in two rounds: the region, and then the rest.
var countryQuestions = map[string]commonservices.Questions{
	"ES": {Region: placeOfBirth("LAU")},
	"DE": {Region: placeOfBirth("NUTS2"), Classifications: []edm.Classification{
		{
			ID: edm.Identifier{Scheme: BirthPlaces, Value: PlaceQuestion}, Type: "codelist",
			Expression: BirthPlaces, Descriptions: inBoth("Where did the birth take place?", "Kur įvyko gimimas?"),
		},
		{
			ID: edm.Identifier{Value: ResidentQuestion}, Type: "boolean",
			Descriptions: inBoth("Have you ever lived in Germany?", "Ar kada nors gyvenote Vokietijoje?"),
		},
		{ID: edm.Identifier{Value: TownQuestion}, Type: "string", Descriptions: inBoth("Town of birth", "Gimimo miestas")},
	}},
}

func inBoth(english, lithuanian string) []edm.Text {
	return []edm.Text{{Language: "EN", Value: english}, {Language: "LT", Value: lithuanian}}
}

// uuidOf gives a name the same UUID in every run.
func uuidOf(name string) string { return uuid.NewSHA1(uuid.NameSpaceURL, []byte(name)).String() }

func requirement(id string, names []edm.Text, code string, titles []edm.Text) commonservices.Requirement {
	return commonservices.Requirement{
		Requirement: edm.Requirement{ID: id, Names: names},
		Procedures:  []commonservices.Procedure{{ID: uuidOf(code), Titles: titles, Codes: []string{code}, Countries: []string{"LT"}}},
	}
}

func placeOfBirth(level string) *commonservices.RegionQuestion {
	return &commonservices.RegionQuestion{ContextID: uuidOf(level), Context: inBoth("Place of birth", "Gimimo vieta"), Level: level}
}

func accessPointOf(country string) edm.Identifier {
	party := abroad.AccessPoint(country)
	return edm.Identifier{Scheme: party.Type, Value: party.ID}
}

func foreign(country, requirement string, titles []edm.Text, provider, region string, versions ...edm.Version) Listing {
	id, access := uuidOf(country+titles[0].Value), accessPointOf(country)
	return Listing{Requirement: requirement, Region: region, Service: commonservices.Service{
		TypeID: id,
		Type:   edm.EvidenceType{Classification: sandbox.Repository + "evidencetypeclassifications/" + country + "/" + id, Titles: titles},
		Distributions: []edm.Distribution{
			{Format: "application/pdf"}, {Format: "application/xml", ConformsTo: sandbox.Repository + "distributions/" + id},
		},
		AccessPoint: access, Versions: versions, Assurance: "Substantial",
		Provider: edm.Agent{
			ID:    edm.Identifier{Scheme: access.Scheme, Value: strings.ToLower(strings.ReplaceAll(provider, " ", "-"))},
			Names: []edm.Text{{Language: "EN", Value: provider}}, Address: edm.Address{Country: country}, Role: edm.Provider,
		},
	}}
}

func ownService(offer catalogue.Offer) commonservices.Service {
	texts := func(t lang.Text) []edm.Text { return inBoth(t.EN, t.LT) }
	level := string(offer.Type.MinAssurance)
	s := commonservices.Service{
		TypeID: uuidOf(offer.Type.ID), Type: edm.EvidenceType{Classification: offer.Type.Classification, Titles: texts(offer.Type.Title)},
		AccessPoint: accessPointOf("LT"), Versions: []edm.Version{edm.Current, edm.V2},
		Assurance: edm.Assurance(strings.ToUpper(level[:1]) + level[1:]),
		Provider: edm.Agent{
			ID:    edm.Identifier{Scheme: "urn:cef.eu:names:identifier:EAS:0200", Value: offer.Institution.Code},
			Names: texts(offer.Institution.Name), Address: edm.Address{Country: "LT"}, Role: edm.Provider,
		},
	}
	for _, d := range offer.Type.Distributions {
		s.Distributions = append(s.Distributions, edm.Distribution{
			Format: d.Format, Languages: strings.Fields(strings.ToUpper(string(d.Language))), ConformsTo: d.ConformsTo, Transformation: d.Profile,
		})
	}
	return s
}
