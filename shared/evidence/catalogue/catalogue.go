// Package catalogue describes what evidence the platform provides, whose it is, where its data
// comes from and how its documents are made, and which portals ask other states for theirs.
package catalogue

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Institution is a Lithuanian authority.
type Institution struct {
	ID string `json:"id"`
	// Code is its company code.
	Code    string    `json:"code"`
	Name    lang.Text `json:"name"`
	Address Address   `json:"address,omitzero"`
	// OtherNames are its names in the OtherLanguages, which messages carry too.
	OtherNames map[string]string `json:"other_names,omitempty"`
	// Archived is final. It can be so only once its portals and evidence types are.
	Archived bool `json:"archived,omitempty"`
}

// OtherLanguages are the official languages of the EU, but for Lithuanian and English.
var OtherLanguages = []string{
	"bg", "cs", "da", "de", "el", "es", "et", "fi", "fr", "ga", "hr", "hu", "it", "lv", "mt", "nl", "pl", "pt", "ro", "sk", "sl", "sv",
}

// Address is a place in Lithuania.
type Address struct {
	Street   string `json:"street,omitempty"`
	Number   string `json:"number,omitempty"`
	PostCode string `json:"post_code,omitempty"`
	City     string `json:"city,omitempty"`
}

// DataService is an address at which a register answers.
type DataService struct {
	ID     string           `json:"id"`
	Name   lang.Text        `json:"name"`
	URL    string           `json:"url"`
	Format transform.Format `json:"format"`
	Outage *Outage          `json:"outage,omitempty"`
}

// Outage is a time in which a data service is off. A zero From is always, and a zero Until is for good.
type Outage struct {
	From    time.Time `json:"from,omitzero"`
	Until   time.Time `json:"until,omitzero"`
	Comment string    `json:"comment,omitempty"`
}

// Covers reports whether the service is off at a time.
func (o *Outage) Covers(now time.Time) bool {
	return o != nil && !now.Before(o.From) && (o.Until.IsZero() || now.Before(o.Until))
}

// State says whether an entry is in use.
type State string

// The states. Archived is final.
const (
	Enabled  State = "enabled"
	Disabled State = "disabled"
	Archived State = "archived"
)

// EvidenceType is a kind of document that one institution provides.
type EvidenceType struct {
	ID string `json:"id"`
	// Classification is its address in the Semantic Repository, by which requests name it.
	Classification string    `json:"classification"`
	Title          lang.Text `json:"title"`
	Description    lang.Text `json:"description,omitzero"`
	State          State     `json:"state"`
	Institution    string    `json:"institution"`
	DataService    string    `json:"data_service"`

	// AboutCompany is true if its subject is a legal person.
	AboutCompany bool `json:"about_company,omitempty"`
	// MinAssurance is the level below which the person must sign in again, and with which.
	MinAssurance signin.Assurance `json:"min_assurance"`
	// SignIn makes everyone sign in again.
	SignIn bool `json:"sign_in,omitempty"`
	// SkipPreview lets a document go unseen, if the request and the data allow that too.
	SkipPreview bool `json:"skip_preview,omitempty"`
	// ByName lets the register search by name and birth date, with no personal code.
	ByName       bool          `json:"by_name,omitempty"`
	Preselection *Preselection `json:"preselection,omitempty"`

	Distributions []Distribution `json:"distributions"`
}

// Preselection has the person say which records they mean, before any is fetched.
type Preselection struct {
	By PreselectionKind `json:"by"`
	// Label names the list, or the parameter's field.
	Label lang.Text `json:"label"`
	Hint  lang.Text `json:"hint,omitzero"`
}

// PreselectionKind is how the person says it.
type PreselectionKind string

// The kinds of preselection.
const (
	ByList      PreselectionKind = "list"
	ByParameter PreselectionKind = "parameter"
)

// Distribution is a form in which evidence is offered.
type Distribution struct {
	// Format is a media type.
	Format   string        `json:"format"`
	Language lang.Language `json:"language,omitempty"`
	// ConformsTo and Profile are addresses in the Semantic Repository. Messages call Profile Transformation.
	ConformsTo string `json:"conforms_to,omitempty"`
	Profile    string `json:"profile,omitempty"`
	// Transformation makes the document. Without one, it is the register's data as it came.
	Transformation string `json:"transformation,omitempty"`
}

// Transformation is a named chain. Each change of the chain is a new version.
type Transformation struct {
	ID       string        `json:"id"`
	Name     string        `json:"name"`
	Language lang.Language `json:"language,omitempty"`
	Version  int           `json:"version,omitempty" yaml:"-"`
	// Note says what the version changed.
	Note string   `json:"note,omitempty" yaml:"-"`
	Git  *GitCopy `json:"git,omitempty" yaml:"-"`
	transform.Chain
}

// Classifier is a list of codes with their names.
type Classifier struct {
	ID   string    `json:"id"`
	Name lang.Text `json:"name"`
	// Source is the address of the published list, by which another state's question names it.
	Source string `json:"source,omitempty"`
	// OtherSources are the further addresses that the list gives for itself.
	OtherSources []string `json:"other_sources,omitempty"`
	// Sync, if set, says where the values are fetched from.
	Sync *Sync `json:"sync,omitempty"`
	// Uploaded is true if an administrator's file gave the values.
	Uploaded bool                 `json:"uploaded,omitempty"`
	Values   map[string]lang.Text `json:"values"`
}

// IsSystem reports whether it is kept in files, and so is only shown to administrators.
func (c Classifier) IsSystem() bool { return c.Sync == nil && !c.Uploaded }

// Sync is where and how often a classifier is synchronised.
type Sync struct {
	URL string `json:"url"`
	// Minutes is the period. Zero leaves it to an administrator.
	Minutes int `json:"minutes,omitempty"`
}

// Offer is an evidence type with the entries that it names.
type Offer struct {
	Type        EvidenceType `json:"type"`
	Institution Institution  `json:"institution"`
	DataService DataService  `json:"data_service"`
}
