package evidenceapi

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// endings are the stages that are not pending. A portal cannot tell a person who declined from
// one who found nothing, or left.
var endings = map[retrieve.Stage]struct {
	state     portalapi.State
	documents portalapi.Availability
}{
	retrieve.Ready:     {portalapi.Success, portalapi.Retrieved},
	retrieve.Lapsed:    {portalapi.Success, portalapi.Expired},
	retrieve.Withheld:  {state: portalapi.Failed},
	retrieve.Abandoned: {state: portalapi.Failed},
}

var messages = map[portalapi.State]string{
	portalapi.Pending: "Evidence retrieval is still pending",
	portalapi.Success: "Evidence retrieval successful",
	portalapi.Failed:  "Evidence retrieval failed",
}

// own finds a portal's retrieval. Another portal's is as unknown as none.
func (a *api) own(ctx context.Context, portal caller, number string, unknown error) (*retrieve.Retrieval, error) {
	retrieval, err := a.Retrievals.Find(ctx, strings.ToLower(number))
	if errors.Is(err, sqlstore.ErrMissing) || err == nil && retrieval.Order.Portal.ID != portal.ID {
		return nil, unknown
	}
	return retrieval, err
}

func (a *api) status(w http.ResponseWriter, r *http.Request, portal caller) error {
	retrieval, err := a.own(r.Context(), portal, r.PathValue("number"), evidence.ErrRetrievalUnknown)
	if err != nil {
		return err
	}
	retrieval.Expire(a.Now()) // the tick that stores this may be late
	return host.SendJSON(w, http.StatusOK, report{retrieval, a.Config.PublicURL}.status())
}

// report describes a retrieval to its portal.
type report struct {
	*retrieve.Retrieval
	publicURL string
}

func (r report) status() portalapi.Status {
	state, procedure := cmp.Or(endings[r.Stage].state, portalapi.Pending), r.Order.Procedure
	s := portalapi.Status{
		ID: r.Number, State: state, Message: messages[state], SessionID: r.Order.Session,
		ProcedureID: procedure.ID, RequirementID: procedure.Requirements[0].ID,
	}
	if state != portalapi.Success || len(r.Documents) == 0 { // it has none once it is anonymised
		return s
	}
	e := &portalapi.Evidence{Transformed: []portalapi.Document{}}
	for _, d := range r.Documents {
		original := r.original(d)
		e.Originals = append(e.Originals, original)
		for _, made := range d.Made {
			e.Transformed = append(e.Transformed, r.transformed(original, made))
		}
	}
	first := e.Originals[0]
	e.Type, e.Parties = first.Type, first.Parties
	s.Evidence, s.Parties, s.RequirementID = e, first.Parties, first.RequirementID
	return s
}

func (r report) original(d retrieve.Document) portalapi.Document {
	main, form := r.mainOf(d), d.Evidence.Distribution
	metadata := portalapi.Metadata{
		MediaType: d.Original.MediaType, ConformsTo: form.ConformsTo, TransformationID: form.Transformation,
		Description: map[string]string{"EN": "Original document", "LT": "Originalus dokumentas"},
		IssuingDate: string(main.Issued), Validity: portalapi.Period{Start: string(main.ValidFrom), End: string(main.ValidUntil)},
	}
	if len(form.Languages) > 0 {
		metadata.Language = form.Languages[0]
	}
	return portalapi.Document{
		URL: r.address(d.ID, d.Original), Availability: endings[r.Stage].documents, Metadata: metadata, SHA256: d.Original.SHA256,
		RequirementID: r.Queries[d.Query].Requirement,
		Type: portalapi.EvidenceType{
			Classification: main.Type.Classification, Title: texts(main.Type.Titles), Description: texts(main.Type.Descriptions),
		},
		Parties: portalapi.Parties{Provider: agent(d.Provider), Issuer: agent(main.Issuer), About: about(main.About)},
	}
}

// mainOf returns what describes a document. An annex has no description of its own, and if the
// person has kept its main document back, all that is left is what was asked for.
func (r report) mainOf(d retrieve.Document) edm.Evidence {
	if d.Evidence.Role == edm.Main {
		return d.Evidence
	}
	isMain := func(other retrieve.Document) bool {
		return other.Query == d.Query && other.Evidence.ObjectID == d.Evidence.BelongsTo
	}
	if i := slices.IndexFunc(r.Documents, isMain); i >= 0 {
		return r.Documents[i].Evidence
	}
	return edm.Evidence{Type: r.Queries[d.Query].Type, Issuer: d.Provider, About: r.Order.Subject()}
}

func (r report) transformed(original portalapi.Document, made retrieve.Rendition) portalapi.Document {
	d := original
	d.URL, d.OriginalURL, d.SHA256 = r.address(made.ID, made.Part), original.URL, made.SHA256
	d.Metadata.Language, d.Metadata.MediaType, d.Metadata.ConformsTo = strings.ToUpper(made.Language), made.MediaType, ""
	d.Metadata.TransformationID, d.Metadata.Description = made.Transformation, map[string]string{"EN": made.Name, "LT": made.Name}
	return d
}

func (r report) address(id string, part evidence.Part) string {
	return r.publicURL + topology.Fill(topology.APIDocumentPath, fileName(r.Number, id, part.MediaType))
}

func texts(all []edm.Text) []portalapi.Text {
	converted := make([]portalapi.Text, len(all))
	for i, t := range all {
		converted[i] = portalapi.Text{Language: cmp.Or(t.Language, "EN"), Value: t.Value}
	}
	return converted
}

func agent(a edm.Agent) portalapi.Agent {
	return portalapi.Agent{Identifier: portalapi.Identifier(a.ID), Name: texts(a.Names), Address: portalapi.Address(a.Address)}
}

func about(p edm.Party) (named portalapi.About) {
	if company := p.Legal; company != nil {
		named.LegalPerson = &portalapi.NamedCompany{Identifier: eidas(company.EIDAS), LegalName: company.Name}
	} else if person := p.Natural; person != nil {
		named.NaturalPerson = &portalapi.NamedPerson{
			Identifier: eidas(person.EIDAS), FirstName: person.GivenName, LastName: person.FamilyName, DateOfBirth: string(person.Born),
		}
	}
	return named
}

func eidas(identifier string) portalapi.Identifier {
	if identifier == "" {
		return portalapi.Identifier{}
	}
	return portalapi.Identifier{Scheme: "eidas", Value: identifier}
}
