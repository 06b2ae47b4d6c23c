package evidencerequest

import (
	_ "embed"
	"errors"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/web"
)

// leastAssurance is eIDAS's own floor for public services across a border.
const leastAssurance = identity.Substantial

type welcomeView struct {
	visit
	// Start is where the button leads.
	Start string
}

//go:embed welcome.html
var welcomeHTML string

var welcomePage = web.NewPage[welcomeView](welcomeHTML + factsHTML)

//go:embed mismatch.html
var mismatchHTML string

var mismatchPage = web.NewPage[welcomeView](mismatchHTML + factsHTML)

// identify is VP-P1.1. A sign-in comes back here with a GET.
func (f *function) identify(v visit) error {
	if v.isPost() && v.Field("action") == "sign-in" {
		return f.signIn(v, v.Path+"/identity")
	}
	who, companies, err := f.visitor(v)
	if err != nil {
		return err
	}
	if !v.isPost() && who == nil {
		return v.Redirect(v.Path)
	}
	// Where nobody need sign in, a session that someone else left in this browser is no obstacle.
	if who != nil && !v.Order.NeedsSignIn() && !v.Order.Recognises(*who, companies) {
		who = nil
	}
	err = f.step(v, func(r *evidence.Retrieval) error { return r.Admit(v.Browser(), who, companies, f.Now()) })
	return f.explain(v, v.Path+"/identity", err)
}

// explain answers a refusal that signing in can mend. start is where a sign-in comes back to.
func (f *function) explain(v visit, start string, refusal error) error {
	switch {
	case errors.Is(refusal, fault.SignInNeeded):
		return f.signIn(v, start)
	case errors.Is(refusal, fault.SomeoneElse) || errors.Is(refusal, fault.BirthdayUnknown):
		v.Problem, v.Here = fault.From(refusal).Kind, start
		return mismatchPage.ShowWithStatus(v.Visit, v.Problem.Status, welcomeView{v, start})
	}
	return refusal
}

func (f *function) signIn(v visit, next string) error {
	return f.door.SignIn(v.Visit, leastAssurance, next, v.Path)
}

// visitor returns who is signed in, and their companies if only those can show whom they act for.
func (f *function) visitor(v visit) (who *identity.Identity, companies []string, err error) {
	if who, err = f.door.Visitor(v.Visit, leastAssurance); who != nil && v.Order.Company != nil && v.Order.Person == nil {
		companies, err = f.registers.CompanyCodes(v.Context(), who.Person[identity.LTPersonalCode])
	}
	return who, companies, err
}
