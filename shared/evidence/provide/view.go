package provide

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
)

// Requester returns the authority that asks.
func (p *Provision) Requester() edm.Agent { return edm.Principal(p.Request.Requesters, edm.Requester) }

// Summary describes the provision to the store.
func (p *Provision) Summary() evidence.Summary {
	s := evidence.Summary{
		Side: evidence.Providing, Key: p.Preview.Key, Header: p.First.Header, State: string(p.State), Country: p.Requester().Address.Country,
		Procedure: p.Request.Procedure, EvidenceType: p.Request.Type.Classification,
		Requester: p.Requester().ID.Value, Issuer: p.Request.Provider.ID.Value,
	}
	if p.State == Answered {
		s.State = string(p.Verdict.Outcome)
	} else {
		s.Wake = p.Work.Wake(p.deadline())
	}
	return s
}

// NeedsSignIn reports whether the requester's word for who is asking is not enough.
func (p *Provision) NeedsSignIn() bool {
	least := p.Offer.Type.MinAssurance
	return p.needsProof() || !evidence.IsAssured(p.Request.Subject, least) || !evidence.IsAssured(p.Request.Representative, least)
}

// needsProof reports whether only a sign-in can show whose a personal code is. A request from our
// own access point rests on a portal's word at best, whatever level it states: no other state vouches for it.
func (p *Provision) needsProof() bool {
	return p.Offer.Type.SignIn || strings.EqualFold(p.First.Header.From.ID, p.First.Header.To.ID)
}

// NeedsCode reports whether the register cannot be asked until the personal code is known.
func (p *Provision) NeedsCode() bool { return p.Code == "" && (!p.Offer.Type.ByName || p.Namesakes) }

// NeedsCheck reports whether the population register has yet to say whose Code is.
func (p *Provision) NeedsCheck() bool {
	return p.Code != "" && !p.Checked && !p.Offer.Type.AboutCompany
}

// Names reports whether the request names a person whom a code has singled out.
func (p *Provision) Names(resident evidence.Name) bool {
	return p.Request.Subject.Natural != nil && evidence.NameOf(p.Request.Subject.Natural).Fits(resident)
}

// Question is what to ask the data service now.
func (p *Provision) Question() dataservice.Question {
	q := dataservice.Question{List: p.preselects(catalogue.ByList) && len(p.Chosen) == 0, Records: p.Chosen, Parameter: p.Parameter}
	if person := p.Request.Subject.Natural; person != nil {
		q.Subject = dataservice.Subject{
			PersonalCode: p.Code, EIDASCode: person.EIDAS, FirstName: person.GivenName, LastName: person.FamilyName, Birthday: string(person.Born),
		}
	} else {
		q.Subject = dataservice.Subject{CompanyCode: p.Code, CompanyName: p.Request.Subject.Legal.Name}
	}
	return q
}

// owns reports whether a record is the subject's, if they have that code. Among namesakes, a name
// shows nothing. Where a sign-in must prove who they are, a record that has a code needs that code proven.
func (p *Provision) owns(r Record, code string) bool {
	switch about := r.Subject; {
	case !evidence.Belongs(about, p.Request.Subject, code):
		return false
	case p.Offer.Type.AboutCompany:
		return true
	case p.Namesakes || p.needsProof() && about.PersonalCode != "":
		return about.PersonalCode == code
	case p.needsProof() && about.EIDASCode != "":
		return strings.EqualFold(about.EIDASCode, p.Preview.VisitorEIDAS)
	}
	return true
}

// MostToShare is how many of the records fit in one answer.
func (p *Provision) MostToShare() int {
	most := cmp.Or(p.Terms.Documents, len(p.Records))
	if slices.ContainsFunc(p.Records, func(r Record) bool { return r.Readable.Key != "" }) {
		most /= 2
	}
	return most
}

func (p *Provision) preselects(by catalogue.PreselectionKind) bool {
	return p.Offer.Type.Preselection != nil && p.Offer.Type.Preselection.By == by
}

func (p *Provision) isInvited() bool { return !p.Preview.Invited.IsZero() }

func (p *Provision) among(ids []string) []Record {
	return slices.DeleteFunc(slices.Clone(p.Records), func(r Record) bool { return !slices.Contains(ids, r.ID) })
}

func idsOf(records []Record) (ids []string) {
	for _, r := range records {
		ids = append(ids, r.ID)
	}
	return ids
}

func (p *Provision) discard(records []Record) {
	for _, r := range records {
		for _, file := range []evidence.File{r.Source, r.Document, r.Readable} {
			if file.Key != "" {
				p.Discard = append(p.Discard, file.Key)
			}
		}
	}
}

func (p *Provision) requester() audit.Actor { return audit.Authority(p.Requester().ID.Value) }

// visitor is whoever decides: the person in the preview, or without one the requester.
func (p *Provision) visitor() audit.Actor {
	if p.Preview.Admitted {
		return audit.Person(p.Preview.Visitor)
	}
	return p.requester()
}

// Refusal starts the audit record of a visitor who was not let in. visitor is empty if they had not signed in.
func (p *Provision) Refusal(visitor string) audit.Record {
	record := p.Summary().Record(events.SignInFailed, audit.Person(visitor))
	record.Details.Provider = "preview"
	return record
}

func (p *Provision) record(action events.Type, actor audit.Actor) {
	record := p.Summary().Record(action, actor)
	if action == events.EvidenceAnswered {
		record.Details.Outcome = p.Verdict.String()
		for _, r := range p.Records {
			if record.Details.Documents = append(record.Details.Documents, r.Document.SHA256); r.Readable.Key != "" {
				record.Details.Documents = append(record.Details.Documents, r.Readable.SHA256)
			}
		}
	}
	p.Audit = append(p.Audit, record)
}
