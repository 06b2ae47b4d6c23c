// Package commonservices asks the EU's Evidence Broker and Data Service Directory what evidence
// there is and who provides it. It reads the 1.x and 2.0 shapes of their replies.
//
// Exchanges store these types as JSON, so renaming a field changes a stored format.
package commonservices

import (
	"errors"
	"fmt"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// Registry is one of the two services, by its label in DNS.
type Registry string

// The registries.
const (
	Broker    Registry = "eb"
	Directory Registry = "dsd"
)

// The values of queryId.
const (
	RequirementsQuery  = "urn:fdc:oots:eb:ebxml-regrep:queries:requirements-by-procedure-and-jurisdiction"
	EvidenceTypesQuery = "urn:fdc:oots:eb:ebxml-regrep:queries:evidence-types-by-requirement-and-jurisdiction"
	DataServicesQuery  = "urn:fdc:oots:dsd:ebxml-regrep:queries:dataservices-by-evidencetype-and-jurisdiction"
)

const (
	// MediaType is that of a reply.
	MediaType = "application/x-ebrs+xml"
	// Version2 is the Accept-Version that asks for the 2.0 shape.
	Version2 = "oots-cs:v2.0"
	// MaxSize is many times the whole catalogue of requirements.
	MaxSize = 8 << 20
)

// Requirement is a fact that procedures need to have proved.
type Requirement struct {
	edm.Requirement
	Procedures []Procedure
}

// Procedure is a country's own procedure. Codes, such as R1, are those of the EU's that it carries out.
type Procedure struct {
	ID               string
	Titles           []edm.Text
	Codes, Countries []string
}

// EvidenceType is a kind of document that meets a requirement. Those with the same List do so together.
type EvidenceType struct {
	edm.EvidenceType
	Countries []string
	List      string
}

// Query asks who provides a type of evidence in a country.
type Query struct {
	Classification, Country string
	Answers                 Answers
}

// Answers are all that the person has said so far. TypeID and ContextID repeat the questions' own.
type Answers struct {
	TypeID, ContextID string
	NUTS, LAU         string
	// Classifications are by the question's UUID.
	Classifications map[string]string
}

// Result has services, or questions, or neither.
type Result struct {
	Services  []Service
	Questions *Questions
}

// Service is one provider of one type, behind one access point.
type Service struct {
	TypeID        string
	Type          edm.EvidenceType
	Distributions []edm.Distribution
	AccessPoint   edm.Identifier
	// Versions are as declared, so they may include some that we do not speak.
	Versions []edm.Version
	Provider edm.Agent
	// Assurance is empty if none is stated.
	Assurance edm.Assurance
}

// Questions are what the directory must know to choose a provider. TypeID is empty in the 2.0 shape.
type Questions struct {
	TypeID string
	Region *RegionQuestion
	// Classifications have their Type in lower case, and any values that the directory listed.
	Classifications []edm.Classification
}

// RegionQuestion asks for a place. Context says which, such as the place of birth.
type RegionQuestion struct {
	ContextID string
	Context   []edm.Text
	// Level is NUTS1, NUTS2, NUTS3 or LAU.
	Level string
}

// ErrBadAnswer says that the directory does not take one of the person's answers.
var ErrBadAnswer = errors.New("the directory does not accept an answer")

// Refusal is the code of an exception. Its message is dropped, since it may quote a person's answer.
type Refusal string

// The refusals that mean something other than a faulty query.
const (
	NothingFound       Refusal = "EB:ERR:0001"
	UnknownRequirement Refusal = "EB:ERR:0002"
	NoService          Refusal = "DSD:ERR:0001"
	UnknownType        Refusal = "DSD:ERR:0002"
	AnswersNeeded      Refusal = "DSD:ERR:0005"
	BadAnswer          Refusal = "DSD:ERR:0006"
)

func (r Refusal) Error() string { return fmt.Sprintf("the query was refused with %.40q", string(r)) }

// Is makes BadAnswer an ErrBadAnswer.
func (r Refusal) Is(target error) bool { return r == BadAnswer && target == ErrBadAnswer }
