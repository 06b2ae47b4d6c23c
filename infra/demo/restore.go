package demo

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/vartai-gateway/vartai/shared/signin"
)

func restore(ctx context.Context, s *Stage) error {
	person := s.Sandbox.People[0]
	s.step(fullName(person) + " signs in to the trusted system, through the bank.")
	w := s.open(ctx, s.Sandbox.Trusted.URL+"?language=en")
	w.press(ctx, "", "")
	w.press(ctx, "provider", s.Sandbox.Bank.ID)
	w.press(ctx, "person", person.Login)
	w.press(ctx, "", "")
	w.press(ctx, "decision", "allow")
	w.press(ctx, "", "")
	leave := w.form("action", "leave")
	if w.err != nil {
		return w.err
	}
	before := w.page.Items()

	s.step("The browser loses the platform's session, though they never sign out. The trusted system still knows them.")
	w.browser.Forget(s.Sandbox.URL, "vartai-session")

	s.step("The trusted system posts its ticket and the next service's pid to the platform.")
	w.submit(ctx, leave)
	order := w.form("", "")
	if err := errors.Join(w.err, s.save("restore.txt", []byte(order.Fields.Encode()))); err != nil {
		return err
	}

	s.step("The platform collects a signed packet from the system, and restores the session. There is no sign-in, only the review.")
	w.submit(ctx, order)
	w.press(ctx, "decision", "allow")
	postback := w.form("", "")
	if err := errors.Join(w.err, s.save("postback.txt", []byte(postback.Fields.Encode()))); err != nil {
		return err
	}

	s.step("The example service collects the same person, and the correlation.")
	if w.submit(ctx, postback); w.err != nil {
		return w.err
	}
	s.note("id: " + w.page.Items()["id"])
	s.note("customData: " + w.page.TextOf("custom-data"))
	if before["id"] == "" || !maps.Equal(before, w.page.Items()) || w.page.TextOf("custom-data") != order.Fields.Get("externalCorrelation") {
		return fmt.Errorf("the service shows something else: %s", w.page.Text())
	}

	s.step("The same ticket is refused the second time.")
	if w.submit(ctx, order); w.err == nil && w.page.TextOf("error-code") != signin.ErrTicketSpent.Code {
		return fmt.Errorf("expected ticket_spent, got: %s", w.page.Text())
	}
	return w.err
}
