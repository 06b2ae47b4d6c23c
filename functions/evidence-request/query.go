package evidencerequest

import (
	_ "embed"
	"errors"
	"net/http"
	"net/url"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

type queryView struct {
	visit
	// Stuck is true if our gateway has not taken the request, and Undelivered if it has given up: before sending, if Unsent.
	Stuck, Undelivered, Unsent bool
}

//go:embed query.html
var queryHTML string

// The way to the other state's preview is a form of ours that redirects there.
var queryPage = web.NewExitPage[queryView](queryHTML + factsHTML)

// showQuery is the wait for an answer, and step 19.
func (f *function) showQuery(v visit) error {
	m, err := f.SQL.Message(v.Context(), v.Open().Message, false)
	if err != nil {
		return err
	}
	view := queryView{v, m.State == evidence.Queued && m.Problem != "", m.State == evidence.Undelivered, m.Unsent}
	if q := v.Open(); !view.Undelivered && (view.Stuck || q.Link == "" || q.Followed) {
		v.Reload(v.Path)
	}
	return queryPage.Show(v.Visit, view)
}

func (f *function) steerQuery(v visit) error {
	switch v.Field("action") {
	case "preview":
		return f.goToPreview(v)
	case "abandon":
		return f.step(v, func(r *retrieve.Retrieval) error { return r.Abandon(v.Browser(), f.Now()) })
	case "retry":
		return f.ask(v, nil, func(r *retrieve.Retrieval) error { return r.Retry(v.Browser(), v.Field("message"), f.Now()) })
	}
	return fault.BadRequest.Saying("action must be preview, abandon or retry")
}

// ask takes a step that sends a request. If it needs a sign-in, that leads back to the search with those answers.
func (f *function) ask(v visit, answers url.Values, change func(*retrieve.Retrieval) error) error {
	if err := f.checkPortal(v); err != nil {
		return err
	}
	return f.explain(v, v.Path+"/identity?"+answers.Encode(), f.step(v, change))
}

// checkPortal refuses a retrieval whose portal has since been turned off. One that rests on the portal's
// word also ends when staff stop relying on that, or replace the key, which may have been stolen.
func (f *function) checkPortal(v visit) error {
	now, err := f.SQL.Portal(v.Context(), v.Order.Portal.ID)
	if err != nil && !errors.Is(err, catalogue.ErrUnknown) {
		return err
	}
	believed := !v.Order.Portal.SignIn
	if now.State != catalogue.Enabled || believed && now.SignIn {
		return evidence.ErrRetrievalUnknown
	}
	if !believed || v.Order.KeyGeneration == 0 {
		return nil
	}
	key, err := f.SQL.PortalKey(v.Context(), now.ID)
	if err == nil && key.Generation != v.Order.KeyGeneration {
		return evidence.ErrRetrievalUnknown
	}
	return err
}

func (f *function) goToPreview(v visit) error {
	if err := f.checkPortal(v); err != nil {
		return err
	}
	err := f.update(&v, func(r *retrieve.Retrieval) error { return r.Follow(v.Browser(), f.Now()) })
	if errors.Is(err, evidence.ErrStepEnded) {
		return v.Redirect(v.Path)
	} else if err != nil {
		return err
	}
	q, back := v.Open(), url.Values{"returnurl": {v.Address()}, "returnmethod": {http.MethodGet}}
	switch {
	case q.Version.ReturnsByMessage():
		return v.Redirect(q.Link)
	case q.Post: // also for PUT, which no form can send
		return v.HandOver(web.HandOver{To: v.Country(q.Country), Action: q.Link, Fields: back})
	}
	return v.Redirect(web.WithQuery(q.Link, back))
}
