package signinpages

import (
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

type exchangeEntry struct {
	listed
	At           moment        `json:"at"`
	Side         evidence.Side `json:"side"`
	State        string        `json:"state"`
	Country      string        `json:"country,omitempty"`
	Procedure    string        `json:"procedure,omitempty"`
	EvidenceType string        `json:"evidence_type,omitempty"`
	// Title is known only for the evidence that we provide.
	Title     lang.Text `json:"evidence_title,omitzero"`
	Requester string    `json:"requester,omitempty"`
	Issuer    string    `json:"issuer,omitempty"`
}

func (e exchangeEntry) CountryName() lang.Text { return evidence.Label(evidence.Countries, e.Country) }
func (e exchangeEntry) ProcedureName() lang.Text {
	return evidence.Label(evidence.Procedures, e.Procedure)
}

func (f *function) exchangesAbout(v *web.Visit, who signin.Identity) source[exchangeEntry] {
	titles := map[string]lang.Text{}
	return func(page sqlstore.Page) (entries []exchangeEntry, err error) {
		exchanges, err := f.exchanges.ExchangesAbout(v.Context(), who.Person[signin.PlatformID], page)
		for _, e := range exchanges {
			entry := exchangeEntry{
				listed: listed{e.ID}, At: momentOf(e.Created), Side: e.Side, State: e.State, Country: e.Country,
				Procedure: e.Procedure, EvidenceType: e.EvidenceType, Requester: e.Requester, Issuer: e.Issuer,
			}
			if e.Side == evidence.Providing {
				if entry.Title, err = f.evidenceTitle(v, e.EvidenceType, titles); err != nil {
					return nil, err
				}
			}
			entries = append(entries, entry)
		}
		return entries, err
	}
}

// evidenceTitle asks the catalogue once for each classification.
func (f *function) evidenceTitle(v *web.Visit, classification string, known map[string]lang.Text) (lang.Text, error) {
	if title, asked := known[classification]; asked {
		return title, nil
	}
	offers, err := f.exchanges.Offers(v.Context(), classification)
	if known[classification] = (lang.Text{}); len(offers) > 0 {
		known[classification] = offers[0].Type.Title
	}
	return known[classification], err
}
