package evidencepreview

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// A new request brings new guesses, so wrong ones are also counted for the subject, however they are spelled.
const (
	wrongCodesPerSubject = 20
	wrongCodesWindow     = 24 * time.Hour
)

//go:embed code.html
var codeHTML string

var codePage = web.NewPage[visit](codeHTML + factsHTML)

//go:embed mismatch.html
var mismatchHTML string

var mismatchPage = web.NewPage[visit](mismatchHTML + factsHTML)

// identify is VP-P2.1: it asks for whatever the visitor has yet to show, and then admits them.
// A sign-in comes back here with a GET.
func (f *function) identify(v visit) error {
	if v.Browser() == "" {
		return evidence.ErrPreviewTaken
	}
	if v.Here = v.Path + "/identity"; v.isPost() && v.Field("action") == "sign-in" {
		return f.signIn(v)
	}
	proof, err := f.proof(v)
	if err != nil {
		return err
	}
	if proof, err = f.withEarlierCode(v, proof); err != nil {
		return err
	}
	switch _, lack := v.Judge(v.Browser(), proof); {
	case errors.Is(lack, evidence.ErrSignInNeeded) && v.isPost():
		return f.signIn(v)
	case errors.Is(lack, evidence.ErrCodeNeeded) && v.isPost() && v.Field("action") == "code":
		return f.tryCode(v, proof)
	case errors.Is(lack, evidence.ErrCodeNeeded):
		return codePage.Show(v.Visit, v)
	case errors.Is(lack, evidence.ErrSignInNeeded):
		return v.Redirect(v.Path)
	}
	return f.admit(v, proof, mismatchPage)
}

func (f *function) signIn(v visit) error {
	return f.auth.SignIn(v.Visit, v.Offer.Type.MinAssurance, v.Path+"/identity", v.Path)
}

func (f *function) proof(v visit) (proof provide.Proof, err error) {
	who, err := f.auth.Visitor(v.Visit, v.Offer.Type.MinAssurance)
	if who == nil {
		return proof, err
	}
	if v.Offer.Type.AboutCompany {
		if proof.Companies, err = f.registers.CompanyCodes(v.Context(), who.Person[signin.LTPersonalCode]); err != nil {
			return proof, err
		}
	}
	// Where nobody need sign in, a session that someone else left in this browser is no obstacle.
	if v.NeedsSignIn() || !v.isPost() || v.Recognises(*who, proof.Companies) {
		proof.SignedIn = who
	}
	return proof, nil
}

// hasLapsed reports whether the sign-in that admitted this browser no longer holds: its session is
// over, or a company's representative has ceased to be one.
func (f *function) hasLapsed(v visit) (bool, error) {
	if v.Preview.Visitor == "" || !v.Admits(v.Browser()) {
		return false, nil
	}
	proof, err := f.proof(v)
	who := proof.SignedIn
	return err == nil && (who == nil || who.Person[signin.PlatformID] != v.Preview.Visitor || !v.Recognises(*who, proof.Companies)), err
}

// whileSignedIn sends whoever's sign-in has lapsed back to the start, from where they can go on.
// The last page stays, since it has the way back to the portal.
func (f *function) whileSignedIn(v visit, handle func(visit) error) error {
	if v.Verdict != nil {
		return handle(v)
	}
	lapsed, err := f.hasLapsed(v)
	switch {
	case err != nil:
		return err
	case !lapsed:
		return handle(v)
	}
	if err := f.update(&v, func(p *provide.Provision) error { p.Dismiss(v.Browser(), f.Now()); return nil }); err != nil {
		return err
	}
	return v.Redirect(v.Path)
}

// admit lets the visitor in, or shows the page on which they can try again.
func (f *function) admit(v visit, proof provide.Proof, again *web.Page[visit]) error {
	var refusal error
	err := f.update(&v, func(p *provide.Provision) error {
		if refusal = p.Admit(v.Browser(), proof, f.Now()); errors.Is(refusal, evidence.ErrSomeoneElse) {
			p.Misidentified(f.Now())
		}
		return nil
	})
	mistaken := errors.Is(refusal, evidence.ErrSomeoneElse) || errors.Is(refusal, evidence.ErrCodeUnproven)
	if err == nil && mistaken {
		err = f.audit(v, proof, refusal)
	}
	switch {
	case err != nil:
		return err
	case refusal == nil || v.Verdict != nil:
		return v.Redirect(v.Path)
	case mistaken:
		return refuse(again, v, refusal)
	}
	return refusal
}

// audit files a refusal. Its error is only an outage.
func (f *function) audit(v visit, proof provide.Proof, refusal error) error {
	if err := f.auth.Failed(v.Visit, v.Refusal(visitorIn(proof)), refusal); !errors.Is(err, refusal) {
		return err
	}
	return nil
}

// typedCode is a personal code that a browser gave rightly.
type typedCode struct {
	Code string `json:"code"`
	// Visitor is whoever was signed in then. It holds only for as long as they are.
	Visitor string `json:"visitor,omitempty"`
}

func visitorIn(proof provide.Proof) string {
	return cmp.Or(proof.SignedIn, &signin.Identity{}).Person[signin.PlatformID]
}

// codeName ties it to that browser, and to one subject as one state names them.
func (v visit) codeName() string {
	subject := v.Provision.Request.Subject.Natural
	return fmt.Sprintf("%q", []string{
		string(v.Browser()), v.First.Header.From.ID, subject.EIDAS, subject.GivenName, subject.FamilyName, string(subject.Born),
	})
}

// withEarlierCode is step 12: a code that was given for an earlier document is not asked for again.
func (f *function) withEarlierCode(v visit, proof provide.Proof) (provide.Proof, error) {
	if _, lack := v.Judge(v.Browser(), proof); !errors.Is(lack, evidence.ErrCodeNeeded) || !v.isPost() && proof.SignedIn == nil {
		return proof, nil
	}
	earlier, err := f.codes.Get(v.Context(), v.codeName())
	if earlier == nil || earlier.Visitor != "" && earlier.Visitor != visitorIn(proof) {
		return proof, err
	}
	person, err := f.registers.Person(v.Context(), earlier.Code)
	if err != nil {
		return proof, err
	}
	fuller := proof
	fuller.Typed, fuller.Resident = earlier.Code, evidence.NameOfResident(person)
	if _, lack := v.Judge(v.Browser(), fuller); lack == nil {
		proof = fuller
	}
	return proof, nil
}

// tryCode is steps 11 to 14. A code that cannot be one is a slip, and costs no guess.
func (f *function) tryCode(v visit, proof provide.Proof) error {
	code, err := signin.ParsePersonalCode(strings.Join(strings.Fields(v.Field("personal_code")), ""))
	if err != nil {
		return refuse(codePage, v, evidence.ErrCodeMalformed)
	}
	if err := f.guess(&v); errors.Is(err, evidence.ErrTooManyGuesses) {
		if err := f.audit(v, proof, err); err != nil {
			return err
		}
		return refuse(codePage, v, err)
	} else if err != nil {
		return err
	}
	person, err := f.registers.Person(v.Context(), string(code))
	proof.Typed, proof.Resident = string(code), evidence.NameOfResident(person)
	if _, lack := v.Judge(v.Browser(), proof); err != nil || lack == nil {
		if err == nil {
			err = f.codes.Put(v.Context(), v.codeName(), typedCode{proof.Typed, visitorIn(proof)}, f.Now().Add(v.Terms.Preview))
		}
		if err := errors.Join(err, f.refund(&v)); err != nil {
			return err
		}
	}
	return f.admit(v, proof, codePage)
}

func (f *function) guess(v *visit) error {
	if wrong, err := f.countGuess(v, 1); err != nil {
		return err
	} else if wrong > wrongCodesPerSubject {
		return evidence.ErrTooManyGuesses
	}
	return f.update(v, (*provide.Provision).Guess)
}

func (f *function) refund(v *visit) error {
	_, err := f.countGuess(v, -1)
	return errors.Join(err, f.update(v, func(p *provide.Provision) error { p.Refund(); return nil }))
}

func (f *function) countGuess(v *visit, n int) (int, error) {
	return f.redis.Count(v.Context(),
		"preview code "+f.sealer.Blind(evidence.NameOf(v.Provision.Request.Subject.Natural).Outline()), n, wrongCodesWindow)
}
