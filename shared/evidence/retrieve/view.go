package retrieve

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Address is that of the person's pages.
func (r *Retrieval) Address() string { return r.Terms.LinkBase + r.Number }

// HeldBy reports whether the retrieval is this browser's.
func (r *Retrieval) HeldBy(b keys.Browser) bool { return b != "" && r.Holder == b }

// IsShown reports whether the person's pages are still there. They outlast the last step only
// for a while, although documents may wait for staff for weeks.
func (r *Retrieval) IsShown(now time.Time) bool {
	return r.Stage == Searching || now.Before(r.Touched.Add(2*r.Terms.Idle))
}

// Level is the least at which the person may sign in: eIDAS's own floor for public services across
// a border, or the level of the sign-in that our requests already state.
func (r *Retrieval) Level() signin.Assurance {
	if r.SignedIn == signin.High || r.Visitor != "" && r.Order.Person.Assurance == "High" {
		return signin.High
	}
	return signin.Substantial
}

// IsStill reports whether a session proves all that the one which was admitted did.
func (r *Retrieval) IsStill(who signin.Identity, companies []registers.Company) bool {
	return r.Visitor != "" && who.Person[signin.PlatformID] == r.Visitor &&
		cmp.Or(r.Order.PersonalCode, who.Person[signin.LTPersonalCode]) == who.Person[signin.LTPersonalCode] &&
		who.Assurance.Meets(r.Level()) && (!r.Order.Represents || r.Order.among(companies) != nil)
}

// LacksSignIn reports whether the person must sign in before a source is asked. No portal's word
// is enough for a Lithuanian document.
func (r *Retrieval) LacksSignIn(source Source) bool {
	atHome := source.Country == evidence.Home || strings.EqualFold(source.AccessPoint.ID, r.Terms.AccessPoint.ID)
	return r.Visitor == "" && (atHome || r.Order.NeedsSignIn())
}

func (r *Retrieval) expects(b keys.Browser) error {
	switch {
	case !r.HeldBy(b):
		return evidence.ErrRetrievalTaken
	case r.Stage != Searching:
		return evidence.ErrStepEnded
	}
	return nil
}

// IsPrivate reports whether someone signed in and has not handed over what each of their searches found.
// The institution must then not learn who they proved to be, nor what they looked for. With no
// sign-in, its portal could have searched the same.
func (r *Retrieval) IsPrivate() bool {
	if r.Anonymised { // release 7555c04 left no WasPrivate
		return r.WasPrivate || r.Order.Simplified && r.Confirmed.IsZero()
	}
	if !r.Order.Simplified && r.Visitor == "" {
		return false
	}
	for i := range r.Queries {
		if !slices.ContainsFunc(r.Documents, func(d Document) bool { return d.Query == i }) {
			return true
		}
	}
	return r.Confirmed.IsZero()
}

// Latest returns the last query, or nil.
func (r *Retrieval) Latest() *Query {
	if len(r.Queries) == 0 {
		return nil
	}
	return &r.Queries[len(r.Queries)-1]
}

// Open returns the query that waits for an answer, or nil.
func (r *Retrieval) Open() *Query {
	if q := r.Latest(); q != nil && q.Verdict == nil {
		return q
	}
	return nil
}

// Untransformed returns the next document that has transformations to go through, and their ids.
func (r *Retrieval) Untransformed() (*Document, []string, bool) {
	for i := range r.Documents {
		d := &r.Documents[i]
		if requirement, _ := r.Order.Procedure.Requirement(r.Queries[d.Query].Requirement); !d.Transformed &&
			len(requirement.Transformations) > 0 {
			return d, requirement.Transformations, true
		}
	}
	return nil, nil, false
}

// Summary describes the retrieval to the store, by its latest query.
func (r *Retrieval) Summary() evidence.Summary {
	var latest Query
	if q := r.Latest(); q != nil {
		latest = *q
	}
	s := r.summaryOf(latest)
	if r.Ended.IsZero() {
		s.Wake = r.Work.Wake(r.deadline())
	}
	return s
}

func (r *Retrieval) summaryOf(q Query) evidence.Summary {
	return evidence.Summary{
		Side: evidence.Requesting, Key: evidence.Hash(r.Number),
		Header: ebms.Header{MessageID: q.Message, Conversation: r.ID}, State: string(r.Stage),
		Country: q.Country, Procedure: r.Order.Procedure.Code, EvidenceType: q.Type.Classification,
		Requester: r.Order.Institution.Code, Issuer: q.Provider.ID.Value,
		Portal: r.Order.Portal.ID, Simplified: r.Order.Simplified,
	}
}

// View returns a document to the person, and audits that.
func (r *Retrieval) View(b keys.Browser, id string, now time.Time) (evidence.Part, error) {
	if r.expects(b) != nil {
		return evidence.Part{}, evidence.ErrDocumentUnknown
	}
	if err := evidence.CountLook(&r.Looks); err != nil {
		return evidence.Part{}, err
	}
	r.Touched = now
	return r.open(events.EvidenceViewed, audit.Person(r.Visitor), id, now)
}

// downloadsPerDocument bounds the audit records of a retrieval, counting renditions with their original.
const downloadsPerDocument = 200

// Download returns a document or a rendition to the portal or its staff, and audits that.
func (r *Retrieval) Download(by audit.Actor, id string, now time.Time) (evidence.Part, error) {
	if r.Expire(now); r.Stage != Ready {
		return evidence.Part{}, evidence.ErrDocumentUnknown
	}
	if r.Downloads >= downloadsPerDocument*max(len(r.Documents), 1) {
		return evidence.Part{}, fault.TooManyAttempts.Saying(fmt.Sprintf("the limit is %d downloads for each document", downloadsPerDocument))
	}
	r.Downloads++
	return r.open(events.EvidenceDownloaded, by, id, now)
}

func (r *Retrieval) open(action events.Type, by audit.Actor, id string, now time.Time) (evidence.Part, error) {
	for _, d := range r.Documents {
		part, found := d.Original, d.ID == id
		if i := slices.IndexFunc(d.Made, func(made Rendition) bool { return made.ID == id }); i >= 0 {
			part, found = d.Made[i].Part, true
		}
		if found {
			r.Note(now, map[events.Type]string{events.EvidenceViewed: "viewed", events.EvidenceDownloaded: "downloaded"}[action], id)
			r.Audit = append(r.Audit, r.recordOf(action, by, d, part))
			return part, nil
		}
	}
	return evidence.Part{}, evidence.ErrDocumentUnknown
}

func (r *Retrieval) recordOf(action events.Type, by audit.Actor, d Document, part evidence.Part) audit.Record {
	record := r.summaryOf(r.Queries[d.Query]).Record(action, by)
	record.Details.Documents = []string{part.SHA256}
	return record
}

func (r *Retrieval) keepOnly(ids []string) {
	r.discard(slices.DeleteFunc(slices.Clone(r.Documents), func(d Document) bool { return slices.Contains(ids, d.ID) }))
	r.Documents = slices.DeleteFunc(r.Documents, func(d Document) bool { return !slices.Contains(ids, d.ID) })
}

func (r *Retrieval) discard(documents []Document) {
	for _, d := range documents {
		r.Discard = append(r.Discard, d.Original.Key)
		for _, made := range d.Made {
			r.Discard = append(r.Discard, made.Key)
		}
	}
}
