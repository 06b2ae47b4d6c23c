package web

import (
	_ "embed"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

type problemView struct {
	*fault.Kind
	Detail, RequestID, WayBack string
}

//go:embed problem.html
var problemHTML string

var problemPage = NewPage[problemView](problemHTML)

// ShowProblem answers the visit with the error page. The detail is for developers, in English.
func (v *Visit) ShowProblem(kind *fault.Kind, detail, requestID string) error {
	return problemPage.ShowWithStatus(v, kind.Status, problemView{kind, detail, requestID, v.WayBack})
}
