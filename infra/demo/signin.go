package demo

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/signin"
)

func signIn(ctx context.Context, s *Stage) error {
	person := s.Sandbox.People[0]
	service, err := s.Sandbox.Client(s.URL, s.soapClient())
	if err != nil {
		return err
	}

	s.step("The service sends a signed authenticationRequest, and gets a ticket.")
	ticket, err := service.Start(ctx, client.Request{Subject: sandbox.Wanted, CustomData: "demo"})
	if err != nil {
		return err
	}
	s.note(ticket)

	shown, err := s.allowThroughBank(ctx, service.LoginURL(ticket, "en"), person)
	if err != nil {
		return err
	}

	s.step("The service sends a signed authenticationDataRequest, and checks the platform's signature on the packet.")
	who, err := service.CollectWithSource(ctx, ticket)
	if err != nil {
		return err
	}
	for _, item := range slices.Sorted(maps.Keys(who.Subject)) {
		s.note(item + ": " + who.Subject[item])
	}
	if who.Subject["lt-personal-code"] != person.PersonalCode || !maps.Equal(who.Subject, shown) {
		return fmt.Errorf("the packet is not what %s was shown: %v", fullName(person), shown)
	}

	s.step("The service asks again, and is refused: a ticket is collected once.")
	_, err = service.Collect(ctx, ticket)
	if refusal, ok := errors.AsType[*client.Fault](err); !ok || refusal.Code != signin.ErrTicketSpent.Code {
		return errors.Join(errors.New("expected the fault ticket_spent"), err)
	}
	return nil
}

// allowThroughBank plays the person's part, and returns what the review page showed them.
func (s *Stage) allowThroughBank(ctx context.Context, loginURL string, person sandbox.Person) (map[string]string, error) {
	s.step("The browser opens the login page, and the person chooses the bank.")
	w := s.open(ctx, loginURL)
	w.press(ctx, "provider", s.Sandbox.Bank.ID)
	w.press(ctx, "person", person.Login)
	packet := w.form("", "")
	if w.err != nil {
		return nil, w.err
	}

	s.step("The bank signs a BANK-01 packet for " + fullName(person) + ", and the browser posts it to the platform.")
	if err := s.save("bank-01.txt", []byte(packet.Fields.Encode())); err != nil {
		return nil, err
	}
	w.submit(ctx, packet)
	allow := w.form("decision", "allow")
	if w.err != nil {
		return nil, w.err
	}

	s.step("The person reviews the data and allows it, and gets a form that takes the ticket to the service.")
	shown := w.page.Items()
	w.submit(ctx, allow)
	postback := w.form("", "")
	if w.err != nil {
		return nil, w.err
	}
	s.note("POST " + postback.Action)
	return shown, s.save("postback.txt", []byte(postback.Fields.Encode()))
}
