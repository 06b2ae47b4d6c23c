package demo

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
)

func pay(ctx context.Context, s *Stage) error {
	fee, order := s.Sandbox.Payments, rand.Text()[:10]
	service, err := s.Sandbox.PaymentClient(s.URL, s.soapClient())
	if err != nil {
		return err
	}
	s.step("The service signs a paymentRequest for 12.50 EUR, and the browser posts it to the platform.")
	request, err := service.PaymentForm(client.Payment{
		SenderID: "188600000", ReturnURL: fee.ReturnURL, WebServiceURL: fee.WebServiceURL, Cents: 1250, Language: "en",
		Message: "Valstybės rinkliava už leidimą", Correlation: order,
	})
	if err != nil {
		return err
	}
	w := &walk{browser: browse.New(s.Transport)}
	s.carry(ctx, w, "paymentRequest.xml", browse.Form(request))

	s.step("The payer chooses a bank, which takes the order. It says 1201, from its server and through the browser.")
	w.press(ctx, "provider", fee.Bank.ID)
	toBank := w.form("", "")
	s.carry(ctx, w, "banklink-1011.txt", toBank)
	w.press(ctx, "outcome", "accept")
	s.carry(ctx, w, "banklink-1201.txt", w.form("", ""))

	s.step("The payer returns to the service with a paymentSuccess that is not yet approved.")
	w.press(ctx, "action", "return")
	s.carry(ctx, w, "paymentSuccess.xml", w.form("", ""))
	if w.err != nil {
		return w.err
	}
	if told := w.page.Items()["browser"]; told != string(client.Accepted) {
		return fmt.Errorf("the service was told %q", told)
	}
	orderPage := w.page.URL.String()

	s.step("Later the bank pays. The platform's server tells the service, which acknowledges.")
	w.page, w.err = w.browser.Open(ctx, fee.OrdersURL)
	w.press(ctx, "confirm", toBank.Fields.Get("VK_STAMP"))
	for deadline := time.Now().Add(time.Minute); w.err == nil &&
		w.page.Items()["server"] != string(client.Paid); time.Sleep(50 * time.Millisecond) {
		if w.page, w.err = w.browser.Open(ctx, orderPage); time.Now().After(deadline) {
			return errors.New("the service was not told within a minute")
		}
	}
	if w.err != nil {
		return w.err
	}

	s.step("The same request again is the same payment, and a signed status query agrees.")
	w.submit(ctx, browse.Form(request))
	statuses, err := service.PaymentStatuses(ctx, order)
	if err := errors.Join(w.err, err); err != nil {
		return err
	}
	if len(statuses) != 1 || statuses[0].State != client.Paid || statuses[0].ID != w.page.TextOf("payment-id") {
		return fmt.Errorf("the status query gives %+v", statuses)
	}
	s.note(fmt.Sprintf("%s: %s, %d cents", statuses[0].ID, statuses[0].State, statuses[0].Cents))
	return nil
}

// carry saves the message in a form, and submits it.
func (s *Stage) carry(ctx context.Context, w *walk, name string, form browse.Form) {
	message, err := paymentbroker.Unpack(form.Fields)
	if err != nil { // a bank's form is its own message
		message = []byte(form.Fields.Encode())
	}
	if w.err == nil {
		w.err = s.save(name, message)
	}
	w.submit(ctx, form)
}
