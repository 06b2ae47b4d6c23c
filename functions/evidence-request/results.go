package evidencerequest

import (
	_ "embed"
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

//go:embed results.html
var resultsHTML string

var resultsPage = web.NewPage[visit](resultsHTML + factsHTML)

//go:embed end.html
var endHTML string

var endPage = web.NewPage[visit](endHTML + factsHTML)

func (visit) Local(t time.Time) string { return t.In(vilnius.Zone()).Format("2006-01-02 15:04") }

// showDocument is step 22. The document is another state's, and is not trusted.
func (f *function) showDocument(v visit) error {
	if err := f.checkPortal(v); err != nil {
		return err
	}
	var part evidence.Part
	err := f.update(&v, func(r *retrieve.Retrieval) (err error) {
		part, err = r.View(v.Browser(), v.Field("document"), f.Now())
		return err
	})
	if err != nil {
		return err
	}
	return f.Show(v.Visit, "evidence", part.MediaType, part.File)
}

// decide is step 23.
func (f *function) decide(v visit) error {
	switch v.Field("decision") {
	case "allow":
		return f.whileSignedIn(f.confirm)(v)
	case "deny":
		return f.step(v, func(r *retrieve.Retrieval) error { return r.Decline(v.Browser(), f.Now()) })
	case "leave":
		return leavePage.Show(v.Visit, v)
	}
	return fault.BadRequest.Saying("decision must be allow, deny or leave")
}

func (f *function) confirm(v visit) error {
	if err := f.checkPortal(v); err != nil {
		return err
	}
	err := f.step(v, func(r *retrieve.Retrieval) error {
		return r.Confirm(v.Browser(), v.Request.PostForm["document"], f.Now())
	})
	if errors.Is(err, evidence.ErrNothingChosen) && len(v.Queries) > 0 {
		v.Problem = evidence.ErrNothingChosen
		return resultsPage.ShowWithStatus(v.Visit, v.Problem.Status, v)
	}
	return err
}

//go:embed leave.html
var leaveHTML string

var leavePage = web.NewPage[visit](leaveHTML + factsHTML)

// showEnd is step 26. The way back waits for the transformations, so that the portal finds its documents ready.
func (f *function) showEnd(v visit) error {
	if v.Stage == retrieve.Preparing {
		v.Reload(v.Path)
	}
	return endPage.Show(v.Visit, v)
}
