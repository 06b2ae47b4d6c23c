package sandbox

import (
	"crypto/rand"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// The ids of what the portals name in the catalogue.
const (
	genericPDF    = "generic-pdf"
	ExampleAgency = "example-agency"
)

// PortalEntry describes a portal that asks other states for evidence. Its names are the API's.
type PortalEntry struct {
	Username      string `json:"username"`
	APIKey        string `json:"apiKey"`
	ProcedureID   string `json:"procedureId"`
	RequirementID string `json:"requirementId"`
	URL           string `json:"url"`
	// SERURL is the static link of the procedure in ProcedureID.
	SERURL string `json:"serUrl,omitempty"`
}

// Procedures are those of both portals. Each has one requirement.
var Procedures = []catalogue.Procedure{
	procedure("birth", "R1", lang.Text{LT: "Užsienyje įregistruoto gimimo apskaita", EN: "Recording a birth registered abroad"},
		catalogue.Requirement{
			ID: BirthRequirement, Name: lang.Text{LT: "Gimimo įrodymas", EN: "Proof of birth"}, Transformations: []string{genericPDF},
		}),
	procedure("admission", "T2", lang.Text{LT: "Stojimas į aukštąją mokyklą", EN: "Applying to a university"},
		catalogue.Requirement{ID: DiplomaRequirement, Name: lang.Text{LT: "Diplomo įrodymas", EN: "Proof of a diploma"}}),
	procedure("business", "X1", lang.Text{LT: "Pranešimas apie verslo veiklą", EN: "Notifying a business activity"},
		catalogue.Requirement{
			ID: CompanyRequirement, Name: lang.Text{LT: "Įmonės registracijos įrodymas", EN: "Proof of a company's registration"},
		}),
}

func procedure(id, code string, name lang.Text, requirement catalogue.Requirement) catalogue.Procedure {
	return catalogue.Procedure{ID: id, Code: code, Name: name, Requirements: []catalogue.Requirement{requirement}}
}

// PreparePortals makes the two portals' API keys.
func PreparePortals(dir string, sites Sites) (example, other PortalEntry, err error) {
	secret := func(name string) string {
		file := filepath.Join(dir, name)
		notWritten := EnsureFile(file, []byte(rand.Text()))
		text, notRead := os.ReadFile(file) //nolint:gosec // the user names the folder
		err = errors.Join(err, notWritten, notRead)
		return strings.TrimSpace(string(text))
	}
	entry := func(id string) PortalEntry {
		return PortalEntry{
			Username: id, APIKey: secret(id + ".apikey"), ProcedureID: Procedures[0].ID,
			RequirementID: BirthRequirement, URL: sites.Service + PortalPath,
		}
	}
	example, other = entry("example-portal"), entry("other-portal")
	example.SERURL = sites.Platform + topology.Fill(topology.SERPath, secret(example.Username+".ser"))
	return example, other, err
}

// PortalCatalogue returns the two portals, with what they name. The other one makes everyone sign
// in, and takes callbacks only at its own site.
func (m Manifest) PortalCatalogue() catalogue.Catalogue {
	agency := catalogue.Institution{
		ID: ExampleAgency, Code: "188600001", Name: lang.Text{LT: "Pavyzdžių agentūra", EN: "Example Agency"},
		Address: catalogue.Address{City: "Vilnius"},
	}
	example := catalogue.Portal{
		ID: m.Portal.Username, Name: lang.Text{LT: "Pavyzdinis portalas", EN: "Example portal"},
		Institution: agency.ID, State: catalogue.Enabled, Procedures: slices.Clone(Procedures),
	}
	example.Procedures[0].SER = &catalogue.SER{ReturnURL: m.Portal.URL}
	other := catalogue.Portal{
		ID: m.OtherPortal.Username, Name: lang.Text{LT: "Kitas portalas", EN: "Another portal"},
		Institution: agency.ID, State: catalogue.Enabled, Procedures: Procedures,
		SignIn: true, CallbackOrigins: []string{strings.TrimSuffix(m.OtherPortal.URL, PortalPath)},
	}
	return catalogue.Of(agency, example, other, catalogue.Transformation{
		ID: genericPDF, Name: "PDF", Chain: transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.GenericPDF}}},
	})
}

// Client returns a client that calls the platform at url as the portal.
func (e PortalEntry) Client(url string, via *http.Client) (*client.Portal, error) {
	return client.NewPortal(client.PortalConfig{URL: url, Username: e.Username, APIKey: e.APIKey, HTTPClient: via})
}

// Request asks for a requirement of one of Procedures, and leads back to the example portal's first page.
func (e PortalEntry) Request(requirement string, subject client.EvidenceSubject) client.EvidenceRequest {
	request := client.EvidenceRequest{RequirementID: requirement, CallbackURL: e.URL, Subject: subject}
	for _, p := range Procedures {
		if _, found := p.Requirement(requirement); found {
			request.ProcedureID = p.ID
		}
	}
	return request
}

// PortalSubject returns the person as a portal names them. With no eIDAS identifier, they have to sign in.
func (p Person) PortalSubject(withEIDAS bool) client.EvidenceSubject {
	person := &client.NaturalPerson{LTPersonalCode: p.PersonalCode, FirstName: p.FirstName, LastName: p.LastName, DateOfBirth: p.Birthday()}
	if withEIDAS {
		person.EIDASIdentifier, person.LevelOfAssurance = "LT/LT/"+p.PersonalCode, "High"
	}
	return client.EvidenceSubject{NaturalPerson: person}
}

// CompanySubject is PortalSubject for the Company, with its head.
func CompanySubject(withEIDAS bool) client.EvidenceSubject {
	subject := People[0].PortalSubject(withEIDAS)
	subject.LegalPerson = &client.LegalPerson{LTCompanyCode: Company.Code, LegalName: Company.Name}
	if withEIDAS {
		subject.LegalPerson.EIDASIdentifier, subject.LegalPerson.LevelOfAssurance = "LT/LT/"+Company.Code, "High"
	}
	return subject
}

// Repository starts every address in the EU's Semantic Repository.
const Repository = "https://sr.oots.tech.ec.europa.eu/"

// The requirements that the simulated Evidence Broker knows. No country serves the last.
const (
	BirthRequirement   = Repository + "requirements/00000000-0000-4000-8000-0000000000b1"
	DiplomaRequirement = Repository + "requirements/00000000-0000-4000-8000-0000000000d1"
	CompanyRequirement = Repository + "requirements/00000000-0000-4000-8000-0000000000c1"
)

// PortalPath is the example portal's first page.
const PortalPath = StartPath + "portal/"
