package provide

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

func unidentified() *evidence.Verdict {
	return evidence.Failure(edm.AuthenticationFailed, "the person in the preview could not be identified as the subject")
}

func (p *Provision) sendInvitation(link string, now time.Time) {
	p.send("invitation", p.First, ebms.Exception, now, func(reply edm.Reply) edm.Message {
		return p.exception(reply, edm.Exception{
			Code: edm.NotAuthorized, Time: now, PreviewLocation: link, PreviewMethod: http.MethodGet,
			PreviewDescriptions: evidence.Texts(lang.Text{
				LT: "Peržiūrėkite dokumentus Lietuvoje ir nuspręskite, ar juos perduoti.",
				EN: "View your documents in Lithuania, and decide whether to send them.",
			}),
		})
	})
}

// sendVerdict answers the latest request, and returns the message's id.
func (p *Provision) sendVerdict(now time.Time) string {
	ask := *cmp.Or(p.Second, &p.First)
	if v := p.Verdict; v.Outcome == evidence.Failed {
		return p.send(map[bool]string{false: "answer", true: "apology"}[p.Unsent], ask, ebms.Exception, now, func(reply edm.Reply) edm.Message {
			return p.exception(reply, edm.Exception{Code: v.Code, Detail: v.Detail, Time: now})
		})
	}
	var items []edm.Evidence
	var parts []evidence.Part
	for _, r := range p.Records {
		item := p.describe(r, now)
		items, parts = append(items, item), append(parts, evidence.Part{ID: item.Payload, MediaType: p.Form.Format, File: r.Document})
		if id := p.Derive("readable " + r.ID); r.Readable.Key != "" {
			readable := edm.Evidence{
				ObjectID: "urn:uuid:" + p.Derive("readable object "+r.ID), ID: id, Payload: "cid:" + id + evidence.IDDomain, Title: item.Title,
				Role: edm.HumanReadable, BelongsTo: item.ObjectID, Distribution: described(p.ReadableForm, p.Request.Version),
			}
			items, parts = append(items, readable), append(parts, evidence.Part{ID: readable.Payload, MediaType: PDF, File: r.Readable})
		}
	}
	return p.send("answer", ask, ebms.Response, now, func(reply edm.Reply) edm.Message {
		providers := []edm.Agent{evidence.AgentOf(p.Offer.Institution, edm.Provider), p.Terms.Operator}
		return edm.Response{Reply: reply, Issued: now, Providers: providers, Available: p.Verdict.Available, Evidence: items}
	}, parts...)
}

func (p *Provision) send(
	name string, ask Ask, action ebms.Action, now time.Time, body func(edm.Reply) edm.Message, documents ...evidence.Part,
) string {
	ask.Reply.ID = p.Derive(name + " body")
	header := ask.Header.Reply(p.Derive(name)+evidence.IDDomain, action, now)
	// The header goes by our body's version, whatever the request's header said.
	if header.Exchange, header.Specification = "", ""; ask.Reply.Version.ReturnsByMessage() {
		if header.Exchange, header.Specification = ask.Header.Exchange, string(ask.Reply.Version); !ebms.IsUUID(header.Exchange) {
			header.Exchange = p.Derive("exchange")
		}
	}
	p.Send = append(p.Send, evidence.Outgoing{Header: header, Body: body(ask.Reply), Documents: documents})
	return header.MessageID
}

func (p *Provision) exception(reply edm.Reply, e edm.Exception) edm.Failure {
	speaker := p.Terms.Operator
	if speaker.Role = edm.ErrorProvider; p.Offer.Institution.Code != "" {
		speaker = evidence.AgentOf(p.Offer.Institution, edm.ErrorProvider)
	}
	return edm.Failure{Reply: reply, Provider: speaker, Exceptions: []edm.Exception{e}}
}

func (p *Provision) describe(r Record, now time.Time) edm.Evidence {
	id, kind := p.Derive("document "+r.ID), p.Offer.Type
	item := edm.Evidence{
		ObjectID: "urn:uuid:" + p.Derive("object "+r.ID), ID: id,
		Payload: "cid:" + id + evidence.IDDomain, Title: r.Title.In(cmp.Or(p.Form.Language, lang.English)),
		About: brief(p.Request.Subject), Issuer: evidence.AgentOf(p.Offer.Institution, ""),
		Type: edm.EvidenceType{
			Classification: kind.Classification, Titles: evidence.Texts(kind.Title), Descriptions: evidence.Texts(kind.Description),
		},
		Issued:       edm.Date(cmp.Or(r.Issued, now.In(vilnius.Zone()).Format(time.DateOnly))),
		Distribution: described(p.Form, p.Request.Version),
		ValidFrom:    edm.Date(r.ValidFrom), ValidUntil: edm.Date(r.ValidUntil),
	}
	item.Issuer.Address = edm.Address{}
	return item
}

func described(form catalogue.Distribution, v edm.Version) edm.Distribution {
	d := named(form, v)
	if form.Language != "" {
		d.Languages = []string{strings.ToUpper(string(form.Language))}
	}
	return d
}

// brief repeats no more of a subject than identifies them.
func brief(subject edm.Party) edm.Party {
	if company := subject.Legal; company != nil {
		return edm.Party{Legal: &edm.LegalPerson{EIDAS: company.EIDAS, Name: company.Name}}
	}
	person := subject.Natural
	return edm.Party{Natural: &edm.Person{EIDAS: person.EIDAS, FamilyName: person.FamilyName, GivenName: person.GivenName, Born: person.Born}}
}
