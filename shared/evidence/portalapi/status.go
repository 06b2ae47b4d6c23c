package portalapi

// State is all that a portal learns of how a retrieval goes.
type State string

// The states.
const (
	Pending State = "pending"
	Success State = "success"
	Failed  State = "failed"
)

// Status describes a retrieval.
type Status struct {
	ID            string    `json:"evidenceRequestId"`
	State         State     `json:"status"`
	Message       string    `json:"message"`
	ProcedureID   string    `json:"procedureId"`
	RequirementID string    `json:"requirementId"`
	SessionID     string    `json:"sessionId,omitempty"`
	Evidence      *Evidence `json:"evidence,omitempty"`
	// The specification's table has the parties inside Evidence, and its examples beside it.
	Parties
}

// Evidence is what the person has handed over. Its Type and Parties are those of the first document.
type Evidence struct {
	Type        EvidenceType `json:"isConformantTo"`
	Originals   []Document   `json:"originalDocuments"`
	Transformed []Document   `json:"transformedDocuments"`
	Parties
}

// Parties say where a document is from, and whom it is about.
type Parties struct {
	Provider Agent `json:"evidenceProvider,omitzero"`
	Issuer   Agent `json:"issuingAuthority,omitzero"`
	About    About `json:"isAbout,omitzero"`
}

// Availability says whether a document can still be downloaded.
type Availability string

// The availabilities.
const (
	Retrieved Availability = "retrieved"
	Expired   Availability = "expired"
)

// Document is one file.
type Document struct {
	URL          string       `json:"url"`
	Availability Availability `json:"retrievalState"`
	Metadata     Metadata     `json:"metadata"`

	SHA256 string `json:"sha256"`
	// OriginalURL is that of the document which a transformed one was made from.
	OriginalURL   string       `json:"originalUrl,omitempty"`
	RequirementID string       `json:"requirementId"`
	Type          EvidenceType `json:"isConformantTo"`
	Parties
}

// Metadata describes a file. Description is by language, in capitals.
type Metadata struct {
	Language         string            `json:"language,omitempty"`
	MediaType        string            `json:"mimeType"`
	ConformsTo       string            `json:"conformsTo,omitempty"`
	TransformationID string            `json:"transformationId,omitempty"`
	Description      map[string]string `json:"description"`
	IssuingDate      string            `json:"issuingDate,omitempty"`
	Validity         Period            `json:"validityPeriod,omitzero"`
}

// Period is two days, written 2006-01-02.
type Period struct {
	Start string `json:"startDate"`
	End   string `json:"endDate"`
}

// EvidenceType is a kind of document.
type EvidenceType struct {
	Classification string `json:"evidenceTypeClassification"`
	Title          []Text `json:"title"`
	Description    []Text `json:"description"`
}

// Text is a text in one language.
type Text struct {
	Language string `json:"lang"`
	Value    string `json:"value"`
}

// Identifier is a value in a scheme.
type Identifier struct {
	Scheme string `json:"schemeID"`
	Value  string `json:"value"`
}

// Agent is an authority.
type Agent struct {
	Identifier Identifier `json:"identifier"`
	Name       []Text     `json:"name"`
	Address    Address    `json:"address,omitzero"`
}

// About is one of its two, as the provider names them.
type About struct {
	NaturalPerson *NamedPerson  `json:"naturalPerson,omitempty"`
	LegalPerson   *NamedCompany `json:"legalPerson,omitempty"`
}

// NamedPerson is a natural person in a document.
type NamedPerson struct {
	Identifier  Identifier `json:"identifier,omitzero"`
	FirstName   string     `json:"firstName"`
	LastName    string     `json:"lastName"`
	DateOfBirth string     `json:"dateOfBirth"`
}

// NamedCompany is a legal person in a document.
type NamedCompany struct {
	Identifier Identifier `json:"identifier,omitzero"`
	LegalName  string     `json:"legalName"`
}
