package evidencerequest

import (
	_ "embed"
	"errors"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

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

// identify is VP-P1.1. A sign-in comes back here with a GET, and with the search that asked for it, if one did.
func (f *function) identify(v visit) error {
	start, then := v.Path+"/identity", v.Path
	answers := v.Request.URL.Query()
	if answers.Del("language"); len(answers) > 0 {
		start, then = web.WithQuery(start, answers), web.WithQuery(v.Path+"/search", answers)
	}
	if v.isPost() && v.Field("action") == "sign-in" {
		return f.signIn(v, start)
	}
	who, companies, err := f.visitor(v)
	if err != nil {
		return err
	}
	if !v.isPost() && who == nil {
		return v.Redirect(v.Path)
	}
	// Where nobody need sign in, a session that someone else left in this browser is no obstacle.
	if who != nil && v.Stage == retrieve.Ordered && !v.Order.NeedsSignIn() && !v.Order.Recognises(*who, companies) {
		who = nil
	}
	err = f.update(&v, func(r *retrieve.Retrieval) error { return r.Admit(v.Browser(), who, companies, f.Now()) })
	if who != nil && errors.Is(err, evidence.ErrSomeoneElse) {
		visitor := who.Person[signin.PlatformID]
		err = f.auth.Failed(v.Visit, audit.Record{
			Actor: audit.Person(visitor), Subject: visitor, Details: audit.Details{Provider: "retrieval"},
		}, err)
	}
	if err != nil && !errors.Is(err, evidence.ErrStepEnded) {
		return f.explain(v, start, err)
	}
	return v.Redirect(then)
}

// whileSignedIn guards what a sign-in has opened. Once that session is over, the person signs in again and goes on.
func (f *function) whileSignedIn(handle func(visit) error) func(visit) error {
	return func(v visit) error {
		if v.Visitor == "" || v.Stage != retrieve.Searching {
			return handle(v)
		}
		who, companies, err := f.visitor(v)
		switch {
		case err != nil:
			return err
		case who == nil || !v.IsStill(*who, companies):
			return askToSignIn(v, v.Path+"/identity", evidence.ErrSignInNeeded)
		}
		return handle(v)
	}
}

// explain answers a refusal that signing in can mend. start is where a sign-in comes back to.
func (f *function) explain(v visit, start string, refusal error) error {
	switch {
	case errors.Is(refusal, evidence.ErrSignInNeeded):
		return f.signIn(v, start)
	case errors.Is(refusal, evidence.ErrSomeoneElse) || errors.Is(refusal, evidence.ErrBirthdayUnknown):
		v.Here = start
		return askToSignIn(v, start, refusal)
	}
	return refusal
}

func askToSignIn(v visit, start string, why error) error {
	v.Problem = fault.From(why).Kind
	return mismatchPage.ShowWithStatus(v.Visit, v.Problem.Status, welcomeView{v, start})
}

func (f *function) signIn(v visit, next string) error {
	return f.auth.SignIn(v.Visit, v.Level(), next, v.Path)
}

// visitor returns who is signed in, and their companies if the portal's word does not settle whom they act for.
func (f *function) visitor(v visit) (who *signin.Identity, companies []registers.Company, err error) {
	if who, err = f.auth.Visitor(v.Visit, v.Level()); who != nil && v.Order.NeedsCompanies() {
		companies, err = f.registers.Companies(v.Context(), who.Person[signin.LTPersonalCode])
	}
	return who, companies, err
}
