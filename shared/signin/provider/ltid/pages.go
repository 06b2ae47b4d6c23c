package ltid

import (
	_ "embed"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

type ltidFormView struct {
	Action, Back, HelpURL, Entered string
	Invalid                        bool
}

//go:embed ltid_form.html
var ltidFormHTML string

var ltidFormPage = web.NewPage[ltidFormView](ltidFormHTML)

func (c ltidConnector) showForm(v *web.Visit, attempt provider.Attempt, entered string, invalid bool) error {
	status := http.StatusOK
	if invalid {
		status = http.StatusBadRequest
	}
	v.Here = attempt.Path()
	return ltidFormPage.ShowWithStatus(v, status, ltidFormView{attempt.Path(), v.WayBack, c.settings.HelpURL, entered, invalid})
}

type ltidWaitView struct {
	Path, ControlCode, Until, HelpURL string
	// Manual stops the page from reloading, which would send a screen reader back to the top.
	Manual bool
}

//go:embed ltid_wait.html
var ltidWaitHTML string

var ltidWaitPage = web.NewPage[ltidWaitView](ltidWaitHTML)

const ltidPollSeconds = "3"

func (c ltidConnector) showWait(v *web.Visit, attempt provider.Attempt, round ltidRound) error {
	manual := v.Field("check") == "manual"
	if !manual {
		v.Writer.Header().Set("Refresh", ltidPollSeconds+"; url="+attempt.Path())
	}
	return ltidWaitPage.Show(v, ltidWaitView{
		attempt.Path(), round.ControlCode, round.Until.In(vilnius.Zone()).Format("15:04"), c.settings.HelpURL, manual,
	})
}
