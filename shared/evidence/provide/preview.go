package provide

import (
	"cmp"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	// A birth date gives away most of a personal code, so there are few guesses.
	maxGuesses   = 3
	maxSearches  = 5
	maxParameter = 200
)

// Preview is what has happened in the preview space.
type Preview struct {
	// Key is the Hash of the link's secret.
	Key     string    `json:"key"`
	Invited time.Time `json:"invited"`
	Opened  time.Time `json:"opened,omitzero"`
	Return  Return    `json:"return,omitzero"`

	// Holder is the browser that was admitted, or that declined.
	Holder   keys.Browser `json:"holder,omitempty"`
	Admitted bool         `json:"admitted,omitempty"`
	// Visitor is the platform id of whoever signed in.
	Visitor string `json:"visitor,omitempty"`
	// VisitorEIDAS is their eIDAS identifier, if they have one.
	VisitorEIDAS string `json:"visitor_eidas,omitempty"`
	// Looks counts admissions and views.
	Looks int `json:"looks,omitempty"`
	// Doubted is true once someone else than the subject has tried.
	Doubted bool `json:"doubted,omitempty"`
	// Challenged is the same for a try after the subject was admitted, which changes no answer.
	Challenged bool `json:"challenged,omitempty"`
	Guesses    int  `json:"guesses,omitempty"`
	Searches   int  `json:"searches,omitempty"`
}

// Return is the way back to the requester's portal.
type Return struct {
	URL  string `json:"url"`
	Post bool   `json:"post,omitempty"`
}

// Proof is what a visitor has shown.
type Proof struct {
	SignedIn *signin.Identity
	// Companies are the codes of those that the company register lets them represent.
	Companies []string
	// Typed is a personal code, and Resident is whom the population register has under it.
	Typed    string
	Resident evidence.Name
}

func (p Proof) String() string {
	switch {
	case p.SignedIn != nil:
		return "signed in by " + string(p.SignedIn.Means)
	case p.Typed != "":
		return "by personal code"
	}
	return "by the link"
}

// Visit records that a browser has followed the link, if the link still shows it anything. Only
// the first way back counts, so that nobody else with the link can change it.
func (p *Provision) Visit(b keys.Browser, back Return, now time.Time) error {
	p.Expire(now)
	switch {
	case p.State == Answered && now.After(p.Ended.Add(p.Terms.Link)):
		return evidence.ErrPreviewUnknown
	case p.Verdict != nil && p.Preview.Holder != "" && p.Preview.Holder != b:
		return evidence.ErrStepEnded
	case p.Preview.Opened.IsZero() && p.State != Answered:
		p.Preview.Opened = now
		p.Note(now, "link followed", "")
	}
	p.Preview.Return = cmp.Or(p.Preview.Return, back)
	return nil
}

// Admits reports whether the browser has passed the checks.
func (p *Provision) Admits(b keys.Browser) bool {
	return b != "" && p.Preview.Admitted && p.Preview.Holder == b
}

// Dismiss takes the documents from the browser, because the sign-in that admitted it has ended.
func (p *Provision) Dismiss(b keys.Browser, now time.Time) {
	if p.Verdict == nil && p.Admits(b) {
		p.Preview.Admitted, p.Preview.Holder = false, ""
		p.Note(now, "sign-in ended", "")
	}
}

func (p *Provision) expects(b keys.Browser, state State) error {
	switch {
	case !p.Preview.Admitted && p.Preview.Visitor != "": // they were dismissed, and nobody has taken it
		return evidence.ErrStepEnded
	case !p.Admits(b):
		return evidence.ErrPreviewTaken
	case p.State != state:
		return evidence.ErrStepEnded
	}
	return nil
}

// Judge returns the personal code that a proof establishes, if any. Its error says what is lacking.
func (p *Provision) Judge(b keys.Browser, proof Proof) (code string, err error) {
	if p.Verdict != nil || b == "" {
		return "", evidence.ErrStepEnded
	}
	who := proof.SignedIn
	switch known := who != nil && p.Recognises(*who, proof.Companies); {
	case who != nil && !known:
		return "", evidence.ErrSomeoneElse
	case who == nil && p.NeedsSignIn():
		return "", evidence.ErrSignInNeeded
	case known && p.Offer.Type.AboutCompany:
		return "", nil
	case known && who.Person[signin.LTPersonalCode] != "":
		return who.Person[signin.LTPersonalCode], nil
	}
	// A code that the request did not bring is a secret, which every browser must know.
	switch secret := evidence.CodeIn(p.Request.Subject) == "" && (p.Code != "" || p.NeedsCode()); {
	case secret && p.needsProof():
		return "", evidence.ErrCodeUnproven
	case secret && proof.Typed == "":
		return "", evidence.ErrCodeNeeded
	case secret && (!p.Names(proof.Resident) || cmp.Or(p.Code, proof.Typed) != proof.Typed):
		return "", evidence.ErrSomeoneElse
	case secret:
		return proof.Typed, nil
	case who == nil && p.Preview.Admitted && !p.Admits(b):
		return "", evidence.ErrPreviewTaken
	}
	return "", nil
}

// Recognises reports whether someone who has signed in is the subject, or represents the company that is.
func (p *Provision) Recognises(who signin.Identity, companies []string) bool {
	own := who.Person[signin.LTPersonalCode]
	switch {
	case !who.Assurance.Meets(p.Offer.Type.MinAssurance):
		return false
	case p.Offer.Type.AboutCompany:
		return slices.Contains(companies, p.Code)
	case p.needsProof() && p.Preview.Visitor != "": // the records were found for them
		return who.Person[signin.PlatformID] == p.Preview.Visitor && cmp.Or(p.Code, own) == own
	case own == "":
		named := p.Request.Subject.Natural
		return evidence.CodeIn(p.Request.Subject) == "" && !evidence.AreOtherPeople(named.EIDAS, who.Person[signin.EIDASCode]) &&
			evidence.NameOf(named).Is(evidence.NameIn(who.Person))
	}
	// Records that a name alone has found must be this person's too.
	return p.Names(evidence.NameIn(who.Person)) && cmp.Or(p.Code, own) == own &&
		!slices.ContainsFunc(p.Records, func(r Record) bool { return !p.owns(r, own) })
}

// GuessesLeft is how many more personal codes may be typed.
func (p *Provision) GuessesLeft() int { return maxGuesses - p.Preview.Guesses }

// Guess spends one of them. It comes before the register is asked, so that parallel guesses count too.
func (p *Provision) Guess() error {
	if p.GuessesLeft() == 0 {
		return evidence.ErrTooManyGuesses
	}
	p.Preview.Guesses++
	return nil
}

// Refund gives back a guess that was right, or that the register could not judge.
func (p *Provision) Refund() { p.Preview.Guesses = max(0, p.Preview.Guesses-1) }

// View returns a document to the admitted browser, and audits that.
func (p *Provision) View(b keys.Browser, id string, now time.Time) (Record, error) {
	found := p.among([]string{id})
	if !p.Admits(b) || len(found) == 0 || found[0].Document.Key == "" {
		return Record{}, evidence.ErrDocumentUnknown
	}
	if err := evidence.CountLook(&p.Preview.Looks); err != nil {
		return Record{}, err
	}
	p.Note(now, "viewed", found[0].Document.SHA256)
	p.record(events.EvidenceViewed, p.visitor())
	return found[0], nil
}
