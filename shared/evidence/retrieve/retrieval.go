// Package retrieve holds the rules by which a person fetches documents from other states for a portal.
package retrieve

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Stage is where a retrieval is in its life. Every transition is in this file.
//
//	Retrieve → Ordered ─Admit→ Searching ─Confirm→ Preparing ─Made→ Ready ─Expire→ Lapsed
//
// While Searching, Ask opens a query, which Hear, Abandon or Expire closes. Until the person has
// confirmed, Decline ends in Withheld and Expire in Abandoned.
type Stage string

// The stages.
const (
	Ordered   Stage = "ordered"
	Searching Stage = "searching"
	Preparing Stage = "preparing"
	Ready     Stage = "ready"
	Lapsed    Stage = "lapsed"
	Withheld  Stage = "withheld"
	Abandoned Stage = "abandoned"
)

const maxQueries = 20

// Retrieval is a person's visit to fetch evidence from other states for a portal.
type Retrieval struct {
	evidence.Core
	Terms evidence.Terms `json:"terms"`
	// Number is the evidenceRequestId. It opens the pages, so it stays out of events and logs.
	Number string `json:"number"`
	Order  Order  `json:"order"`
	Stage  Stage  `json:"stage"`
	// Holder is the browser that was admitted, or that declined.
	Holder  keys.Browser `json:"holder,omitempty"`
	Visitor string       `json:"visitor,omitempty"`
	// SignedIn is the level of the visitor's sign-in. Release 7555c04 kept it only as the person's.
	SignedIn signin.Assurance `json:"signed_in,omitempty"`
	// Touched is when the person last did something, or an answer came.
	Touched   time.Time  `json:"touched"`
	Queries   []Query    `json:"queries,omitempty"`
	Documents []Document `json:"documents,omitempty"`
	// Looks counts the person's views of those, and Downloads the portal's and its staff's.
	Looks     int       `json:"looks,omitempty"`
	Downloads int       `json:"downloads,omitempty"`
	Confirmed time.Time `json:"confirmed,omitzero"`
	// Until is when the documents stop waiting for the portal.
	Until time.Time `json:"until,omitzero"`
	// WasPrivate keeps IsPrivate once the facts behind it have been anonymised.
	WasPrivate bool `json:"was_private,omitempty"`
}

// Start starts a retrieval.
func Start(terms evidence.Terms, order Order, now time.Time) *Retrieval {
	order.Portal.Procedures = nil
	r := &Retrieval{
		Core:  evidence.Core{ID: uuid.Must(uuid.NewV7()).String(), Created: now},
		Terms: terms, Number: uuid.NewString(), Order: order, Stage: Ordered, Touched: now,
	}
	r.Note(now, "ordered", "")
	return r
}

// Admit gives the retrieval to one browser. who is nil if nobody has signed in. The browser may
// come again with a sign-in, which from then on must be the same person's.
func (r *Retrieval) Admit(b keys.Browser, who *signin.Identity, companies []registers.Company, now time.Time) error {
	switch again := r.HeldBy(b); {
	case again && (who == nil && r.Visitor == "" || who != nil && r.IsStill(*who, companies)):
		return nil
	case !again && (b == "" || r.Holder != ""):
		return evidence.ErrRetrievalTaken
	case r.Stage != Ordered && r.Stage != Searching:
		return evidence.ErrStepEnded
	case who == nil && (again || r.Order.NeedsSignIn()):
		return evidence.ErrSignInNeeded
	case r.Visitor != "":
		return evidence.ErrSomeoneElse
	case who != nil && r.Order.Simplified && evidence.NameIn(who.Person).Born == "":
		return evidence.ErrBirthdayUnknown
	case who != nil && !r.Order.Simplified && !r.Order.Recognises(*who, companies):
		return evidence.ErrSomeoneElse
	}
	if r.Holder, r.Stage, r.Touched = b, Searching, now; who != nil {
		r.Order.learn(*who, companies)
		r.SignedIn = who.Assurance
		if r.Visitor = who.Person[signin.PlatformID]; r.Order.Company == nil {
			r.Person = r.Visitor
		}
	}
	r.Note(now, "admitted", provide.Proof{SignedIn: who}.String())
	return nil
}

// Ask sends a request. Only one is open at a time.
func (r *Retrieval) Ask(b keys.Browser, source Source, now time.Time) error {
	if err := r.expects(b); err != nil {
		return err
	}
	switch {
	case r.Open() != nil:
		return evidence.ErrStepEnded
	case r.LacksSignIn(source):
		return evidence.ErrSignInNeeded
	case len(r.Queries) == maxQueries:
		return evidence.ErrTooManySearches
	}
	r.Queries = append(r.Queries, Query{Source: source})
	if _, findings := edm.Read(xmldoc.Write(r.request(now).Element())); findings.Invalid() != nil {
		return evidence.ErrNoEvidenceProvider.Because(errors.New("the directory's entry would make an invalid request"))
	}
	r.Note(now, "asked", source.Country+" "+source.Type.Classification)
	r.Audit = append(r.Audit, r.Summary().Record(events.EvidenceRequested, audit.Person(r.Visitor)))
	return nil
}

// Retry asks the latest query's source again. message is the query's, so that a form which comes twice asks once.
func (r *Retrieval) Retry(b keys.Browser, message string, now time.Time) error {
	q := r.Latest()
	if q == nil || q.Message != message {
		return evidence.ErrStepEnded
	}
	return cmp.Or(r.Abandon(b, now), r.Ask(b, q.Source, now))
}

// Follow records that the person has gone to the other state's preview.
func (r *Retrieval) Follow(b keys.Browser, now time.Time) error {
	if err := r.expects(b); err != nil {
		return err
	}
	q := r.Open()
	if q == nil || q.Link == "" {
		return evidence.ErrStepEnded
	}
	if r.Touched = now; !q.Followed {
		q.Followed = true
		r.Note(now, "preview followed", "")
	}
	return nil
}

// Hear takes a reply. Its error says why the reply changes nothing. flaw is what is wrong with
// one that was ours, and has ended its query.
func (r *Retrieval) Hear(m evidence.Message, reply edm.Message, broken error, now time.Time) (flaw, err error) {
	r.Expire(now)
	q, err := r.answered(m.Header, reply)
	if err != nil {
		return nil, err
	}
	refusal, refused := reply.(edm.Failure)
	switch preview, invited := invitation(refusal); {
	case broken != nil:
		flaw = broken
	case invited && q.Link != "":
		flaw = errors.New("it asks for a second preview")
	case invited && !r.Terms.Allows(preview.PreviewLocation, postsTo(preview)):
		flaw = errors.New("its preview link must be " + evidence.AddressRule)
	case invited:
		q.Link, q.Post = preview.PreviewLocation, postsTo(preview)
		r.request(now)
		r.Note(now, "invited", "")
	case refused:
		r.close(refusalIn(refusal), now)
	default:
		flaw = r.take(reply.(edm.Response), m, now)
	}
	if flaw != nil {
		r.close(&evidence.Verdict{Outcome: evidence.Failed, Detail: "the reply is not valid"}, now)
	}
	r.Discard = append(r.Discard, slices.DeleteFunc(m.Attachments(), func(key string) bool {
		return slices.ContainsFunc(r.Documents, func(d Document) bool { return d.Original.Key == key })
	})...)
	return flaw, nil
}

// Abandon gives up the open query, so that the person can ask again or finish.
func (r *Retrieval) Abandon(b keys.Browser, now time.Time) error {
	if err := r.expects(b); err != nil {
		return err
	}
	r.close(&evidence.Verdict{Outcome: evidence.Declined}, now)
	return nil
}

func (r *Retrieval) close(verdict *evidence.Verdict, now time.Time) {
	if q := r.Open(); q != nil {
		q.Verdict, q.Link, r.Touched, r.Withdraw = verdict, "", now, append(r.Withdraw, q.Message)
		r.Note(now, "query ended", verdict.String())
	}
}

// Confirm hands the chosen documents over. Until then the portal learns nothing of them.
func (r *Retrieval) Confirm(b keys.Browser, ids []string, now time.Time) error {
	if err := r.expects(b); err != nil {
		return err
	}
	if !slices.ContainsFunc(r.Documents, func(d Document) bool { return slices.Contains(ids, d.ID) }) {
		return evidence.ErrNothingChosen
	}
	r.close(&evidence.Verdict{Outcome: evidence.Declined}, now)
	r.keepOnly(ids)
	r.Confirmed, r.Touched = now, now
	r.Note(now, "confirmed", fmt.Sprintf("%d documents", len(r.Documents)))
	for _, d := range r.Documents {
		r.Audit = append(r.Audit, r.recordOf(events.EvidenceConfirmed, audit.Person(r.Visitor), d, d.Original))
	}
	r.prepare(now)
	return nil
}

func (r *Retrieval) prepare(now time.Time) {
	if _, _, waiting := r.Untransformed(); waiting {
		r.Stage = Preparing
		r.Work.Begin(events.EvidenceDocumentsConfirmed, now)
		return
	}
	r.ready(now)
}

func (r *Retrieval) ready(now time.Time) {
	// The first of the files goes when its own time is up, whatever we promise.
	r.Stage, r.Until = Ready, r.Created.Add(r.Terms.Files)
	if pickup := now.Add(r.Terms.Pickup); !r.Order.Simplified && pickup.Before(r.Until) {
		r.Until = pickup
	}
	r.Work.Stop()
	r.Note(now, "ready", "")
}

// Made takes what the transformations made of the document that Untransformed named. One that
// has failed costs the portal only that rendition.
func (r *Retrieval) Made(claim evidence.Work, made []Rendition, troubles []provide.Trouble, now time.Time) {
	current := r.Work.Is(claim)
	for _, trouble := range troubles {
		r.Note(now, "transforming failed", evidence.Clip(trouble.Cause))
	}
	if !current || slices.ContainsFunc(troubles, func(t provide.Trouble) bool { return t.Temporary }) && r.Work.Retry(now) {
		for _, rendition := range made {
			r.Discard = append(r.Discard, rendition.Key)
		}
		return
	}
	document, _, _ := r.Untransformed()
	for i := range made {
		made[i].ID = document.ID + "-" + strconv.Itoa(i+1)
	}
	document.Made, document.Transformed = made, true
	r.prepare(now)
}

// Decline ends with nothing handed over. Until someone is admitted, the link is enough for that.
func (r *Retrieval) Decline(b keys.Browser, now time.Time) error {
	switch {
	case r.Holder != "" && !r.HeldBy(b):
		return evidence.ErrRetrievalTaken
	case r.Stage != Ordered && r.Stage != Searching:
		return evidence.ErrStepEnded
	}
	r.Holder = b
	r.close(&evidence.Verdict{Outcome: evidence.Declined}, now)
	r.keepOnly(nil)
	r.end(Withheld, now)
	return nil
}

// Expire ends whatever has run out of time.
func (r *Retrieval) Expire(now time.Time) {
	if q := r.Open(); q != nil && !now.Before(q.deadline(r.Terms)) {
		r.close(evidence.Failure(edm.TimedOut, "no answer came in time"), q.deadline(r.Terms))
	}
	if !r.Ended.IsZero() || now.Before(r.deadline()) {
		return
	}
	switch r.Stage {
	case Preparing:
		r.ready(now)
	case Ready:
		r.discard(r.Documents)
		r.end(Lapsed, now)
	default:
		r.keepOnly(nil)
		r.end(Abandoned, now)
	}
}

func (r *Retrieval) deadline() time.Time {
	switch q := r.Open(); {
	case q != nil:
		return q.deadline(r.Terms)
	case r.Stage == Preparing:
		return r.Confirmed.Add(r.Terms.Answer)
	case r.Stage == Ready:
		return r.Until
	}
	return r.Touched.Add(r.Terms.Idle)
}

func (r *Retrieval) end(stage Stage, now time.Time) {
	r.Stage, r.Ended = stage, now
	r.Note(now, string(stage), "")
}
