package evidencerequest

import (
	"errors"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// simplified makes the retrieval that a SER link stands for. It is stored only once someone has
// signed in, since anyone can open the link.
func (f *function) simplified(handle func(visit) error) web.Handler {
	return func(w *web.Visit) error {
		link := w.Request.PathValue("link")
		requester, procedure, err := f.SQL.SERLink(w.Context(), link)
		if errors.Is(err, catalogue.ErrUnknown) {
			return evidence.ErrRetrievalUnknown
		} else if err != nil {
			return err
		}
		order := retrieve.Order{
			Requester: requester, Procedure: procedure, Simplified: true, Callback: procedure.SER.ReturnURL,
			Language: strings.ToUpper(string(w.Language)), PreviewPossible: true,
		}
		terms, err := f.RetrievalTerms(w.Context())
		if err != nil {
			return err
		}
		return handle(visit{Visit: w, Retrieval: retrieve.Start(terms, order, f.Now()), Path: topology.Fill(topology.SERPath, link)})
	}
}

func (f *function) showSimplified(v visit) error {
	v.MarkBrowser()
	return welcomePage.Show(v.Visit, welcomeView{v, v.Path + "/start"})
}

const (
	// startedCookie lets the GET that ends our own sign-in start a retrieval, which an image on another site must not.
	startedCookie = "ser-started"
	startsPerDay  = 50
)

func (f *function) startSimplified(v visit) error {
	start := v.Path + "/start"
	who, _, err := f.visitor(v)
	switch {
	case err != nil:
		return err
	case v.isPost():
		v.SetCookie(startedCookie, "yes")
	case who == nil || v.Cookie(startedCookie) == "":
		return v.Redirect(v.Path)
	}
	if v.isPost() && v.Field("action") == "sign-in" {
		return f.signIn(v, start)
	}
	if err := v.Admit(v.Browser(), who, nil, f.Now()); err != nil {
		return f.explain(v, start, err)
	}
	v.SetCookie(startedCookie, "")
	quota := ratelimit.Quota{Name: "retrievals of " + v.Visitor, Most: startsPerDay, Within: ratelimit.Day, Of: "person"}
	if err := ratelimit.Spend(v.Context(), f.counter, quota); err != nil {
		return err
	}
	if err := f.Retrievals.Create(v.Context(), v.Retrieval, nil); err != nil {
		return err
	}
	return v.Redirect(topology.Fill(topology.RetrievalPath, v.Number))
}
