// Package provide holds the rules by which another state's request for a Lithuanian document is answered.
package provide

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// State is where a provision is in its life. Every transition is in this file.
//
//	Provide → Identifying ─Admit→ Selecting ─Select→ Fetching ─Found→ Transforming ─Made→ Choosing ─Share→ Decided → Answered
//
// It starts at the first step that it needs. Found goes back to Identifying if there are
// namesakes, and to Selecting with a list. Without a preview, Made decides. From any state,
// Decline, Expire or a failure leads to Decided, which lasts until the second request has come.
type State string

// The states.
const (
	Identifying  State = "identifying"
	Selecting    State = "selecting"
	Fetching     State = "fetching"
	Transforming State = "transforming"
	Choosing     State = "choosing"
	Decided      State = "decided"
	Answered     State = "answered"
)

// Provision is another state's request for evidence, from its arrival to our last answer.
type Provision struct {
	evidence.Core
	Terms   evidence.Terms `json:"terms"`
	State   State          `json:"state"`
	Request edm.Request    `json:"request"`
	First   Ask            `json:"first"`
	Second  *Ask           `json:"second,omitempty"`

	Offer catalogue.Offer        `json:"offer,omitzero"`
	Form  catalogue.Distribution `json:"form,omitzero"`
	// ReadableForm is set if each document goes with a HumanReadableVersion.
	ReadableForm catalogue.Distribution `json:"readable_form,omitzero"`
	// Code is the subject's personal or company code. Until it is Checked, it is only the request's word.
	Code      string `json:"code,omitempty"`
	Checked   bool   `json:"checked,omitempty"`
	Namesakes bool   `json:"namesakes,omitempty"`

	Preview   Preview  `json:"preview,omitzero"`
	Chosen    []string `json:"chosen,omitempty"`
	Parameter string   `json:"parameter,omitempty"`
	// Records are the list to choose from while Selecting, and afterwards what was fetched.
	Records []Record          `json:"records,omitempty"`
	Verdict *evidence.Verdict `json:"verdict,omitempty"`
	// Answer is the id of the last message.
	Answer string `json:"answer,omitempty"`
	// Unsent is true if that is an error in the place of documents that our gateway refused.
	Unsent bool `json:"unsent,omitempty"`
}

// Start starts a provision. A request with a fault is answered at once.
func Start(
	id string, terms evidence.Terms, ask Ask, request edm.Request, broken error, offers []catalogue.Offer, now time.Time,
) *Provision {
	p := &Provision{Core: evidence.Core{ID: id, Created: now}, Terms: terms, Request: request, First: ask}
	p.Request.PreviewLocation, p.Request.ReturnLocation = "", ""

	var refusal *evidence.Verdict
	switch {
	// only InvalidRequest may lack them
	case errors.Is(broken, edm.ErrVersion) && ask.Reply.RequestID != "" && ask.Reply.Requester.ID.Value != "":
		refusal = evidence.Failure(edm.Unsupported, broken.Error())
	case errors.Is(broken, ErrLinkExpired):
		refusal = evidence.Failure(edm.TimedOut, broken.Error())
	case broken != nil:
		refusal = evidence.Failure(edm.InvalidRequest, broken.Error())
	default:
		if p.Offer, p.Form, refusal = match(request, offers); refusal == nil {
			p.ReadableForm, p.Code, refusal = readableForm(request, p.Form, p.Offer.Type.Distributions),
				evidence.CodeIn(request.Subject), outage(p.Offer.DataService, now)
		}
		p.Offer.Type.Distributions = nil
	}
	p.Note(now, "requested", "")
	p.record(events.EvidenceRequested, p.requester())

	switch {
	case refusal != nil:
		p.decide(refusal, now)
	case p.Offer.Type.AboutCompany && p.Code == "":
		p.decide(&evidence.Verdict{Outcome: evidence.NotFound}, now)
	case p.NeedsSignIn() || p.NeedsCode() || p.preselects(catalogue.ByParameter):
		p.wait(Identifying, now)
	default:
		p.work(Fetching, now)
	}
	return p
}

// wait hands over to the person, and invites them if that has not been done.
func (p *Provision) wait(state State, now time.Time) {
	p.State = state
	p.Work.Stop()
	p.invite(now)
}

func (p *Provision) invite(now time.Time) {
	if !p.isInvited() {
		secret := rand.Text()
		p.Preview.Key, p.Preview.Invited = evidence.Hash(secret), now
		p.Note(now, "invited", "")
		p.sendInvitation(p.Terms.LinkBase+secret, now)
	}
}

func (p *Provision) work(state State, now time.Time) {
	p.State = state
	p.Work.Begin(map[State]events.Type{Fetching: events.EvidenceDataWanted, Transforming: events.EvidenceDataFetched}[state], now)
}

// The faults of a second request.
var (
	ErrLinkUnknown = errors.New("no open exchange with this requester has that PreviewLocation")
	ErrLinkExpired = errors.New("the preview's time has run out")
)

// Resume takes the second request. It must repeat the first and come from the same sender, or
// whoever saw the link could have the documents sent to themselves.
func (p *Provision) Resume(ask Ask, request edm.Request, now time.Time) error {
	p.Expire(now)
	switch {
	case ask.Header.From != p.First.Header.From || ask.Header.Sender.ID != p.First.Header.Sender.ID ||
		ask.Reply.Requester.ID != p.First.Reply.Requester.ID:
		return ErrLinkUnknown
	case p.Second == nil && p.State == Answered:
		return ErrLinkExpired
	case p.Second != nil:
		return errors.New("that PreviewLocation has had its second request")
	case !evidence.IsSameParty(request.Subject, p.Request.Subject) ||
		!evidence.IsSameParty(request.Representative, p.Request.Representative) ||
		request.Type.Classification != p.Request.Type.Classification ||
		len(inFormat(request, p.Form.Format)) == 0:
		return errors.New("the subject, the representative, the evidence type and the format must be those of the first request")
	case request.Version.ReturnsByMessage() != p.Request.Version.ReturnsByMessage():
		return errors.New("the version must be that of the first request")
	case request.ReturnLocation != "" && !p.Terms.Allows(request.ReturnLocation, false):
		return errors.New("ReturnLocation must be " + evidence.AddressRule)
	}
	if p.Second = &ask; request.Version.ReturnsByMessage() {
		p.Preview.Return = Return{URL: request.ReturnLocation}
	}
	if p.Note(now, "second request", ""); p.State == Decided {
		p.answer(now)
	}
	return nil
}

// Admit lets a browser see the documents, if what it has shown is enough. A later one that shows
// as much takes its place, and so does the same one after Dismiss.
func (p *Provision) Admit(b keys.Browser, proof Proof, now time.Time) error {
	code, err := p.Judge(b, proof)
	if err == nil {
		err = evidence.CountLook(&p.Preview.Looks)
	}
	if err != nil {
		return err
	}
	if code != "" {
		p.Code, p.Checked = code, true
	}
	p.Preview.Holder, p.Preview.Admitted = b, true
	visitor := cmp.Or(proof.SignedIn, &signin.Identity{}).Person
	p.Preview.Visitor, p.Preview.VisitorEIDAS = visitor[signin.PlatformID], visitor[signin.EIDASCode]
	p.Note(now, "admitted", proof.String())
	switch {
	case p.State != Identifying:
	case p.preselects(catalogue.ByParameter):
		p.wait(Selecting, now)
	default:
		p.work(Fetching, now)
	}
	return nil
}

// Misidentified records that a proof was about someone else. The last guess ends the provision.
func (p *Provision) Misidentified(now time.Time) {
	if p.Verdict != nil {
		return
	}
	noted := &p.Preview.Doubted
	if p.Preview.Admitted {
		noted = &p.Preview.Challenged
	}
	if !*noted {
		*noted = true
		p.Note(now, "identity differs", "")
	}
	if !p.Preview.Admitted && p.GuessesLeft() == 0 {
		p.decide(unidentified(), now)
	}
}

// Select takes the ids that the person chose from the list, or the parameter that they typed.
func (p *Provision) Select(b keys.Browser, ids []string, parameter string, now time.Time) error {
	if err := p.expects(b, Selecting); err != nil {
		return err
	}
	if p.preselects(catalogue.ByParameter) {
		if !charset.IsText(parameter, maxParameter) {
			return evidence.ErrNothingChosen
		}
		p.Parameter = parameter
		p.Preview.Searches++
	} else if p.Chosen = idsOf(p.among(ids)); len(p.Chosen) == 0 {
		return evidence.ErrNothingChosen
	}
	p.work(Fetching, now)
	return nil
}

// Found takes the register's answer to Question. resident is whom the population register
// has under Code, if that was still to be checked.
func (p *Provision) Found(claim evidence.Work, resident evidence.Name, records []Record, now time.Time) {
	if !p.Work.Is(claim) {
		p.discard(records)
		return
	}
	if p.NeedsCheck() {
		p.Checked = p.Names(resident)
	}
	listed := p.Question().List
	p.Records = slices.DeleteFunc(slices.Clone(records), func(r Record) bool {
		return p.NeedsCheck() || !p.owns(r, p.Code) || len(p.Chosen) > 0 && !slices.Contains(p.Chosen, r.ID)
	})
	p.Note(now, "fetched", fmt.Sprintf("%d records, %d of them the subject's", len(records), len(p.Records)))
	if p.Code == "" && slices.ContainsFunc(p.Records, func(r Record) bool {
		return !evidence.HaveSameCodes(r.Subject, p.Records[0].Subject)
	}) {
		p.Records, p.Chosen, p.Namesakes, p.Preview.Admitted = nil, nil, true, false
	}
	p.discard(slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return len(p.among([]string{r.ID})) > 0 }))

	switch {
	case p.NeedsCode():
		p.wait(Identifying, now)
	case len(p.Records) == 0 && p.preselects(catalogue.ByParameter) && p.Preview.Searches < maxSearches:
		p.wait(Selecting, now)
	case len(p.Records) == 0:
		p.decide(&evidence.Verdict{Outcome: evidence.NotFound}, now)
	case listed && len(p.Records) == 1:
		p.Chosen = idsOf(p.Records)
		p.work(Fetching, now)
	case listed:
		p.wait(Selecting, now)
	default:
		if p.work(Transforming, now); !p.skipsPreview() {
			p.invite(now)
		}
	}
}

// skipsPreview holds the four conditions, beside the requester's own consent to it and the person's
// explicit request. Someone who acts for a person is always shown what they take.
func (p *Provision) skipsPreview() bool {
	return p.Request.ExplicitRequest && !p.Request.PreviewPossible &&
		p.Offer.Type.SkipPreview && !p.NeedsCode() && len(p.Records) == 1 && !p.NeedsSignIn() &&
		(p.Offer.Type.AboutCompany || p.Request.Representative == edm.Party{})
}

// ReadableID names a record's readable version, among documents that go by their records' ids.
func ReadableID(record string) string { return "\x00readable " + record }

// Made takes documents, by their records' ids. There may be more to make.
func (p *Provision) Made(claim evidence.Work, documents map[string]evidence.File, now time.Time) {
	if !p.Work.Is(claim) {
		p.DiscardAll(documents)
		return
	}
	for i, r := range p.Records {
		if document, made := documents[r.ID]; made {
			p.Discard = append(p.Discard, r.Source.Key)
			p.Records[i].Source, p.Records[i].Document, p.Records[i].Readable = evidence.File{}, document, documents[ReadableID(r.ID)]
			if readable := p.Records[i].Readable; readable.Key != "" && (document.Size+readable.Size > p.Terms.Size || p.Terms.Documents < 2) {
				p.Discard, p.Records[i].Readable = append(p.Discard, readable.Key), evidence.File{}
			}
		}
	}
	p.Note(now, "transformed", fmt.Sprintf("%d documents", len(documents)))
	switch {
	case slices.ContainsFunc(p.Records, func(r Record) bool { return r.Document.Key == "" }):
		p.work(Transforming, now)
	case slices.ContainsFunc(p.Records, func(r Record) bool { return r.Document.Size > p.Terms.Size }):
		p.decide(evidence.Failure(edm.QueryFailed, "the document is too large to send"), now)
	case p.isInvited():
		p.wait(Choosing, now)
	default:
		p.decide(&evidence.Verdict{Outcome: evidence.Provided}, now)
	}
}

// Trouble is why a task failed. Cause is for operators, and holds no personal data.
type Trouble struct {
	Cause               string
	Temporary, TimedOut bool
}

// Failed has a task tried again, or gives up.
func (p *Provision) Failed(claim evidence.Work, trouble Trouble, now time.Time) {
	if !p.Work.Is(claim) {
		return
	}
	p.Note(now, string(p.State)+" failed", evidence.Clip(trouble.Cause))
	switch {
	case trouble.Temporary && p.Work.Retry(now):
	case trouble.TimedOut:
		p.decide(evidence.Failure(edm.TimedOut, "the register did not answer in time"), now)
	default:
		p.decide(evidence.Failure(edm.QueryFailed, "the evidence could not be made"), now)
	}
}

// Share hands over the documents that the person chose.
func (p *Provision) Share(b keys.Browser, ids []string, now time.Time) error {
	if err := p.expects(b, Choosing); err != nil {
		return err
	}
	chosen, size := p.among(ids), int64(0)
	for _, r := range chosen {
		size += r.Document.Size + r.Readable.Size
	}
	switch {
	case len(chosen) == 0:
		return evidence.ErrNothingChosen
	case len(chosen) > p.MostToShare():
		return evidence.ErrTooManyDocuments
	case size > p.Terms.Size:
		return evidence.ErrDocumentsTooLarge
	}
	p.discard(slices.DeleteFunc(p.Records, func(r Record) bool { return slices.Contains(ids, r.ID) }))
	p.Records = chosen
	p.decide(&evidence.Verdict{Outcome: evidence.Provided}, now)
	return nil
}

// Decline ends with nothing handed over. Until someone is admitted, the link is enough for that.
func (p *Provision) Decline(b keys.Browser, now time.Time) error {
	switch {
	case p.Verdict != nil:
		return evidence.ErrStepEnded
	case p.Preview.Admitted && !p.Admits(b):
		return evidence.ErrPreviewTaken
	case p.Preview.Doubted && !p.Preview.Admitted:
		p.decide(unidentified(), now)
	default:
		p.decide(&evidence.Verdict{Outcome: evidence.Declined}, now)
	}
	p.Preview.Holder = b
	return nil
}

// Expire ends a provision whose time is up. With no second request, the first is told so.
func (p *Provision) Expire(now time.Time) {
	if p.State == Answered || now.Before(p.deadline()) {
		return
	}
	detail := "no answer was ready in time"
	if p.isInvited() && p.Second == nil {
		detail = "the second request did not come in time"
	} else if p.isInvited() {
		detail = "the person did not decide in time"
	}
	if p.decide(evidence.Failure(edm.TimedOut, detail), now); p.State == Decided {
		p.answer(now)
	}
}

func (p *Provision) deadline() time.Time {
	switch {
	case !p.isInvited():
		return p.First.Since.Add(p.Terms.Answer)
	case p.Preview.Opened.IsZero():
		return p.Preview.Invited.Add(p.Terms.Link)
	case p.Second != nil:
		return p.Second.Since.Add(p.Terms.Preview)
	}
	return p.Preview.Opened.Add(p.Terms.Preview)
}

func (p *Provision) decide(verdict *evidence.Verdict, now time.Time) {
	p.State, p.Verdict = Decided, verdict
	p.Work.Stop()
	if p.Note(now, "decided", verdict.String()); verdict.Outcome != evidence.Provided {
		p.discard(p.Records)
		p.Records = nil
	}
	if !p.isInvited() || p.Second != nil {
		p.answer(now)
	}
}

func (p *Provision) answer(now time.Time) {
	p.State, p.Ended = Answered, now
	p.Answer = p.sendVerdict(now)
	p.Note(now, "answered", p.Verdict.String())
	p.record(events.EvidenceAnswered, p.visitor())
}

// Unsendable takes the news that our own gateway has refused a message for good. If that held the
// documents, the other state gets an error in their place, and need not wait for its time to run out.
func (p *Provision) Unsendable(message string, now time.Time) {
	if message == p.Answer && p.Verdict.Outcome == evidence.Provided {
		p.Unsent = true
		p.decide(evidence.Failure(edm.QueryFailed, "our access point could not send the documents"), now)
	}
}
