package retrieve

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// answered returns the open query, if the reply is to that. An invalid request's error may name none.
func (r *Retrieval) answered(h ebms.Header, reply edm.Message) (*Query, error) {
	var id string
	switch m := reply.(type) {
	case edm.Response:
		id = m.RequestID
	case edm.Failure:
		id = m.RequestID
	default:
		return nil, ErrUnasked
	}
	i := slices.IndexFunc(r.Queries, func(q Query) bool {
		return id == "" && q.Verdict == nil || slices.ContainsFunc(q.Requests, func(ours string) bool { return strings.EqualFold(ours, id) })
	})
	switch {
	case i < 0:
		return nil, ErrUnasked
	case !r.Queries[i].isFrom(h):
		return nil, ErrParty
	case r.Queries[i].Verdict != nil:
		return nil, ErrLate
	}
	// The link again, in another message, must not end the preview that it began.
	if refusal, ok := reply.(edm.Failure); ok {
		if preview, invited := invitation(refusal); invited && preview.PreviewLocation == r.Queries[i].Link {
			return nil, ErrLate
		}
	}
	return &r.Queries[i], nil
}

func (r *Retrieval) take(response edm.Response, m evidence.Message, now time.Time) error {
	subject, _ := r.Order.parties(r.Open().Country)
	documents, err := r.Open().documentsIn(response, m, subject)
	if err != nil {
		return err
	}
	for i, d := range documents {
		d.Query = len(r.Queries) - 1
		d.ID = strconv.Itoa(d.Query+1) + "-" + strconv.Itoa(i+1)
		r.Documents = append(r.Documents, d)
	}
	switch {
	case !response.Available.IsZero():
		r.close(&evidence.Verdict{Outcome: evidence.Unavailable, Available: response.Available}, now)
	case len(documents) == 0:
		r.close(&evidence.Verdict{Outcome: evidence.NotFound}, now)
	default:
		r.close(&evidence.Verdict{Outcome: evidence.Provided}, now)
	}
	return nil
}

// request sends the open query's first request, or its second if it has a link.
func (r *Retrieval) request(now time.Time) edm.Request {
	q, name := r.Open(), fmt.Sprint("query ", len(r.Queries))
	this := fmt.Sprint(name, " request ", len(q.Requests))
	requirement, _ := r.Order.Procedure.Requirement(q.Requirement)
	requester := evidence.AgentOf(r.Order.Institution, edm.Requester)
	language := strings.ToUpper(cmp.Or(append(slices.Clone(q.Distribution.Languages), r.Order.Language)...))
	body := edm.Request{
		Version: q.Version, ID: "urn:uuid:" + r.Derive(this+" body"), Language: language, Issued: now, Procedure: r.Order.Procedure.Code,
		PreviewLocation: q.Link, PreviewPossible: r.Order.PreviewPossible, ExplicitRequest: true,
		Requirements: []edm.Requirement{{ID: requirement.ID, Names: evidence.Texts(requirement.Name)}},
		Requesters:   []edm.Agent{requester, r.Terms.Operator},
		Provider:     q.Provider, Classifications: q.Classifications, TypeID: q.TypeID, Type: q.Type, Distribution: q.Distribution,
	}
	body.Subject, body.Representative = r.Order.parties(q.Country)
	header := ebms.Header{
		MessageID: r.Derive(this) + evidence.IDDomain, Time: now, Conversation: r.ID,
		Action: ebms.Request, From: r.Terms.AccessPoint, To: q.AccessPoint,
		Sender:    ebms.Party{ID: requester.ID.Value, Type: requester.ID.Scheme},
		Recipient: ebms.Party{ID: q.Provider.ID.Value, Type: q.Provider.ID.Scheme},
	}
	if q.Version.ReturnsByMessage() {
		if header.Exchange, header.Specification = r.Derive(name), string(q.Version); q.Link != "" {
			body.ReturnLocation = r.Address()
		}
	}
	q.Requests, q.Message, q.Sent, r.Touched = append(q.Requests, body.ID), header.MessageID, now, now
	r.Send = append(r.Send, evidence.Outgoing{Header: header, Body: body, Stale: now.Add(r.Terms.Answer)})
	return body
}
