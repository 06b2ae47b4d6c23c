package evidencepreview

import (
	"cmp"
	_ "embed"
	"errors"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

//go:embed selection.html
var selectionHTML string

var selectionPage = web.NewPage[visit](selectionHTML + factsHTML)

//go:embed documents.html
var documentsHTML string

var documentsPage = web.NewPage[visit](documentsHTML + factsHTML)

func (v visit) ticked() []string { return v.Visit.Request.PostForm["record"] }

func (f *function) takeSelection(v visit) error {
	return f.step(v, selectionPage, func(p *provide.Provision) error {
		return p.Select(v.Browser(), v.ticked(), strings.TrimSpace(v.Field("parameter")), f.Now())
	})
}

func (f *function) decide(v visit) error {
	switch v.Field("decision") {
	case "allow":
		return f.step(v, documentsPage, func(p *provide.Provision) error { return p.Share(v.Browser(), v.ticked(), f.Now()) })
	case "deny":
		return f.step(v, nil, func(p *provide.Provision) error { return p.Decline(v.Browser(), f.Now()) })
	}
	return fault.BadRequest.Saying("decision must be allow or deny")
}

// step takes a form. One that comes twice, or late, leads to wherever the provision is now.
func (f *function) step(v visit, form *web.Page[visit], change func(*provide.Provision) error) error {
	switch err := f.update(&v, change); {
	case errors.Is(err, evidence.ErrNothingChosen) ||
		errors.Is(err, evidence.ErrDocumentsTooLarge) || errors.Is(err, evidence.ErrTooManyDocuments):
		return refuse(form, v, err)
	case err != nil && !errors.Is(err, evidence.ErrStepEnded):
		return err
	}
	return v.Redirect(v.Path)
}

// showDocument serves the very file that an answer would carry. The view is audited first.
func (f *function) showDocument(v visit) error {
	if v.Verdict != nil {
		if lapsed, err := f.hasLapsed(v); lapsed || err != nil {
			return cmp.Or[error](err, evidence.ErrDocumentUnknown)
		}
	}
	var record provide.Record
	err := f.update(&v, func(p *provide.Provision) (err error) {
		record, err = p.View(v.Browser(), v.Field("record"), f.Now())
		return err
	})
	if err != nil {
		return err
	}
	if v.Visit.Request.Form.Has("readable") && record.Readable.Key != "" {
		return f.Show(v.Visit, v.Offer.Type.ID, provide.PDF, record.Readable)
	}
	return f.Show(v.Visit, v.Offer.Type.ID, v.Form.Format, record.Document)
}
