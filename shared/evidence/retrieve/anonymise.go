package retrieve

import (
	"time"
)

// Anonymise removes all that says whom an ended retrieval was about.
func (r *Retrieval) Anonymise(now time.Time) {
	r.WasPrivate = r.IsPrivate()
	r.Order = Order{Requester: r.Order.Requester, Procedure: r.Order.Procedure, Simplified: r.Order.Simplified}
	r.Person, r.Holder, r.Visitor, r.Documents, r.Anonymised = "", "", "", nil, true
	for i := range r.Queries {
		r.Queries[i].Classifications, r.Queries[i].Verdict.Detail = nil, ""
	}
	r.Note(now, "anonymised", "")
}
