package retrieve

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Source is where the person has chosen to ask, as the EU's directory describes it.
type Source struct {
	Country         string               `json:"country"`
	Requirement     string               `json:"requirement"`
	AccessPoint     ebms.Party           `json:"access_point"`
	Version         edm.Version          `json:"version"`
	Provider        edm.Agent            `json:"provider"`
	TypeID          string               `json:"type_id"`
	Type            edm.EvidenceType     `json:"type"`
	Distribution    edm.Distribution     `json:"distribution"`
	Classifications []edm.Classification `json:"classifications,omitempty"`
}

// Query is one request to a provider, with its repeat after a preview link.
type Query struct {
	Source
	// Requests are the EDM ids of the one or two requests, and Message the ebMS id of the latest.
	Requests []string  `json:"requests"`
	Message  string    `json:"message"`
	Sent     time.Time `json:"sent"`
	// Link is the other state's preview. Post says that the browser must post to it.
	Link     string `json:"link,omitempty"`
	Post     bool   `json:"post,omitempty"`
	Followed bool   `json:"followed,omitempty"`
	// Verdict is nil while the query is open.
	Verdict *evidence.Verdict `json:"verdict,omitempty"`
}

// Document is one that came from another state.
type Document struct {
	ID string `json:"id"`
	// Query is the number of the one that it answers.
	Query    int           `json:"query"`
	Provider edm.Agent     `json:"provider"`
	Evidence edm.Evidence  `json:"evidence"`
	Original evidence.Part `json:"original"`
	Made     []Rendition   `json:"made,omitempty"`
	// Transformed is true once every transformation has been tried.
	Transformed bool `json:"transformed,omitempty"`
}

// Rendition is what a transformation made of a document.
type Rendition struct {
	evidence.Part
	Transformation string `json:"transformation"`
	Name           string `json:"name"`
	Language       string `json:"language,omitempty"`
}

func (q *Query) deadline(terms evidence.Terms) time.Time {
	switch {
	case q.Link == "":
		return q.Sent.Add(terms.Answer)
	case !q.Followed:
		return q.Sent.Add(terms.Link)
	}
	return q.Sent.Add(terms.Preview)
}

// The reasons for which a reply changes nothing.
var (
	ErrUnasked = errors.New("it answers no request of ours")
	ErrLate    = errors.New("it came after its request had ended")
	ErrParty   = errors.New("it is not from the party that we asked")
)

// isFrom compares what eDelivery has authenticated. Gateways differ in the letter case of a party.
func (q *Query) isFrom(h ebms.Header) bool {
	return strings.EqualFold(h.From.ID, q.AccessPoint.ID) && strings.EqualFold(h.From.Type, q.AccessPoint.Type)
}

// invitation returns the preview that a failure leads to, if it does.
func invitation(failure edm.Failure) (edm.Exception, bool) {
	i := slices.IndexFunc(failure.Exceptions, func(e edm.Exception) bool { return e.Code == edm.NotAuthorized && e.PreviewLocation != "" })
	if i < 0 {
		return edm.Exception{}, false
	}
	return failure.Exceptions[i], true
}

func postsTo(preview edm.Exception) bool {
	return cmp.Or(preview.PreviewMethod, http.MethodGet) != http.MethodGet
}

// refusalIn reads a failure. Some states say "not found" as an error, and others as an empty answer.
func refusalIn(f edm.Failure) *evidence.Verdict {
	if first := f.Exceptions[0]; first.Code != edm.NotFound {
		return evidence.Failure(first.Code, first.Detail)
	}
	return &evidence.Verdict{Outcome: evidence.NotFound, Code: edm.NotFound}
}

const maxDocuments = 100

// documentsIn pairs a response's items with the message's parts. What we asked for stands in for a description that they lack.
func (q *Query) documentsIn(response edm.Response, m evidence.Message, subject edm.Party) ([]Document, error) {
	if len(response.Evidence) > maxDocuments {
		return nil, fmt.Errorf("it has more than %d documents", maxDocuments)
	}
	if len(response.Evidence) == 0 && len(m.Attachments()) > 0 {
		return nil, errors.New("it has attachments, and lists none")
	}
	provider := edm.Principal(response.Providers, edm.Provider)
	if provider.ID.Value == "" || evidence.Phrase(provider.Names) == (lang.Text{}) {
		provider = q.Provider
	}
	var documents []Document
	for _, item := range response.Evidence {
		i := slices.IndexFunc(m.Parts, func(p evidence.Part) bool {
			return strings.TrimPrefix(p.ID, "cid:") == strings.TrimPrefix(item.Payload, "cid:") && p.MediaType != ebms.BodyType
		})
		switch {
		case i < 0:
			return nil, errors.New("a document that it lists is not attached")
		case slices.ContainsFunc(documents, func(d Document) bool { return d.Original.ID == m.Parts[i].ID }):
			return nil, errors.New("it lists one attachment twice")
		case isAboutAnother(item.About, subject):
			return nil, errors.New("a document is about someone else")
		}
		if item.Role == edm.Main && item.Type.Classification == "" {
			item.Type = q.Type
		}
		original := m.Parts[i]
		item.Title, original.MediaType = cmp.Or(item.Title, evidence.Phrase(q.Type.Titles).In(lang.English)),
			cmp.Or(original.MediaType, strings.ToLower(item.Distribution.Format))
		documents = append(documents, Document{Provider: provider, Evidence: item, Original: original})
	}
	return documents, nil
}

// isAboutAnother goes by the birth date, since the other state may write a name in its own alphabet. So another
// name counts only together with another identifier.
func isAboutAnother(about, subject edm.Party) bool {
	if subject.Legal != nil {
		code := func(company *edm.LegalPerson) string { return company.EIDAS[len(evidence.CountriesOf(company.EIDAS)):] }
		return about.Natural != nil ||
			about.Legal != nil && code(about.Legal) != code(subject.Legal) && !strings.EqualFold(about.Legal.Name, subject.Legal.Name)
	}
	named, asked := about.Natural, subject.Natural
	return about.Legal != nil || named != nil &&
		(named.Born != asked.Born || evidence.AreOtherPeople(named.EIDAS, asked.EIDAS) && !evidence.NameOf(asked).Fits(evidence.NameOf(named)))
}
