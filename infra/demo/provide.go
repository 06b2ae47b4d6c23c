package demo

import (
	"context"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/vartai-gateway/vartai/infra/sandbox"
)

func provide(ctx context.Context, s *Stage) error {
	ula := sandbox.People[1]
	s.step("A university in Estonia asks for " + fullName(ula) + "'s proof of birth. It knows only her name and birth date.")
	w := s.open(ctx, s.Sandbox.Evidence.PortalURL+"?language=en")
	form := w.form("action", "ask")
	form.Fields.Del("with_code")
	w.submit(ctx, form)

	s.step("Lithuania answers EDM:ERR:0002 with a preview link, and the university sends its second request.")
	w.await(ctx, "preview")
	w.follow(ctx, "Go to the preview")

	s.step("In the preview space she gives her personal code, which the population register confirms.")
	w.press(ctx, "action", "start")
	w.pressWith(ctx, "action", "code", "personal_code", ula.PersonalCode)

	s.step("The register's record becomes a PDF. She opens it, and lets it go.")
	w.await(ctx, "documents")
	shown := w.fetch(ctx, w.link("View")+"&original")
	w.press(ctx, "decision", "allow")

	s.step("She returns to the university, which has the document.")
	w.await(ctx, "return")
	w.follow(ctx, "Return to the portal")
	w.await(ctx, "answer")
	received := w.fetch(ctx, w.link("Document 1"))
	if w.err != nil {
		return w.err
	}
	if !strings.HasPrefix(shown, "%PDF-") || received != shown {
		return errors.New("the university did not get the PDF that was shown")
	}
	s.note(fmt.Sprintf("%d bytes, the same as she saw", len(received)))

	w.saveExchange(ctx, s, path.Base(w.page.URL.Path))
	return errors.Join(w.err, s.save("evidence.pdf", []byte(received)))
}
