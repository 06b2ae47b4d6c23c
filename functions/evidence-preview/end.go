package evidencepreview

import (
	_ "embed"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

const (
	maxSupportText     = 4000
	maxSupportMessages = 3
)

// stage is what the last page says.
type stage string

const (
	sending stage = "sending"
	done    stage = "done"
	failed  stage = "failed"
)

type endView struct {
	visit
	Stage stage
	// Undelivered is true if the other state never got our answer, and OurFault if that is because our own gateway did not take it.
	Undelivered, OurFault bool
	// Support is nil if nobody can be written to.
	Support *support
}

// support is the form of VP-6.
type support struct {
	Email, Text       string
	BadEmail, BadText bool
	NotSent, Sent     bool
}

//go:embed end.html
var endHTML string

var endPage = web.NewExitPage[endView](endHTML + factsHTML)

// showEnd is VP-4 to VP-6. It offers the way back only once the second request has come, or can no longer.
func (f *function) showEnd(v visit, form support) error {
	view, err := f.end(v)
	if err != nil {
		return err
	}
	if view.Stage == sending || v.State == provide.Decided && v.Verdict.Outcome != evidence.Failed {
		v.Reload(v.Path)
	}
	current, err := f.Settings.Current(v.Context())
	if err != nil {
		return err
	}
	if current.SupportEmail != "" {
		view.Support = &form
	}
	status := http.StatusOK
	if form.BadEmail || form.BadText {
		status = http.StatusBadRequest
	}
	return endPage.ShowWithStatus(v.Visit, status, view)
}

func (f *function) end(v visit) (endView, error) {
	view, delivery := endView{visit: v, Stage: done}, evidence.Queued
	if v.Answer != "" {
		m, err := f.SQL.Message(v.Context(), v.Answer, false)
		if err != nil {
			return view, err
		}
		delivery, view.OurFault = m.State, m.Unsent || v.Unsent
	}
	switch view.Undelivered = delivery == evidence.Undelivered; {
	case v.Verdict.Outcome == evidence.Failed || view.Undelivered:
		view.Stage = failed
	case v.Verdict.Outcome == evidence.Provided && delivery != evidence.Delivered:
		view.Stage = sending
	}
	return view, nil
}

func (f *function) writeToSupport(v visit) error {
	current, err := f.Settings.Current(v.Context())
	if err != nil {
		return err
	}
	if v.Verdict == nil || current.SupportEmail == "" {
		return v.Redirect(v.Path)
	}
	form := support{Text: strings.TrimSpace(v.Field("message"))}
	var valid bool
	if form.Email, valid = contact.ParseEmail(v.Field("email")); !valid {
		form.Email, form.BadEmail = v.Field("email"), true
	}
	form.BadText = form.Text == "" || !utf8.ValidString(form.Text) || utf8.RuneCountInString(form.Text) > maxSupportText
	if form.BadEmail || form.BadText {
		return f.showEnd(v, form)
	}
	if sent, err := f.redis.Count(v.Context(), "preview support "+v.ID, 1, v.Terms.Preview+v.Terms.Link); err != nil {
		return err
	} else if sent > maxSupportMessages {
		return fault.TooMany.Saying(fmt.Sprintf("the limit is %d messages for one exchange", maxSupportMessages))
	}
	err = f.Blame(v.Context(), v.First.Header, f.sender.Email(v.Context(), current.SupportEmail, "Evidence exchange "+v.ID, letter(v, form)))
	form.Sent, form.NotSent = err == nil, errors.Is(err, fault.NotSent)
	return f.showEnd(v, form)
}

func letter(v visit, form support) string {
	return fmt.Sprintf("From: %s (as typed, not verified)\nName: %s\nProcedure: %s\nEvidence: "+
		"%s\nRequested by: %s, %s\nExchange: %s\nConversation: %s\nOutcome: %s\n\n%s\n",
		form.Email, v.Subject(), v.Procedure().In(lang.English), v.Offer.Type.Title.In(lang.English),
		v.Asker().In(lang.English), v.Country().In(lang.English),
		v.ID, v.First.Header.Conversation, v.Verdict, form.Text)
}
