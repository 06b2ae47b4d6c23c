// Package paymentstart records a service's payment request, and is what the payer sees: the choice
// of bank, the result, and the way back. It also answers the service's status query.
package paymentstart

import (
	"crypto"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/signing"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// New returns the function.
func New() *host.Function { return host.New(topology.PaymentStart, assemble) }

type function struct {
	*paymentstore.Updater
	signer   signing.Signer
	bankKeys map[string]crypto.Signer
	log      *slog.Logger
}

func assemble(app *host.App) {
	f := &function{paymentstore.ConnectUpdater(app), signing.New(app), map[string]crypto.Signer{}, app.Log}
	for _, bank := range f.Config.PaymentBanks {
		key, err := bank.ReadKey()
		app.Check(err)
		f.bankKeys[bank.ID] = key
	}
	for _, path := range topology.PaymentRequestPaths {
		app.PostFromAnySite(path, f.receive)
	}
	app.Get(topology.PaymentPath, f.onPage(f.show))
	app.Post(topology.PaymentPath, f.onPage(f.act))
	app.Get(topology.PaymentSchemaPath, serveSchema)
	host.Answer(app, topology.PaymentStatus, paymentbroker.ReadStatusRequest, f.status)
}

// receive takes a paymentRequest. The same one again leads to the same payment.
func (f *function) receive(v *web.Visit) error {
	el, err := paymentbroker.ReadForm(v.Request.PostForm, xmldoc.Options{MaxDepth: f.Config.Limits.XMLDepth, MaxNodes: xmldoc.MessageNodes})
	if err != nil {
		return payment.ErrInvalidPayment.Saying(err.Error())
	}
	order, err := paymentbroker.ReadRequest(el)
	v.Speak(string(order.Language))
	if err != nil {
		return payment.ErrInvalidPayment.Saying(err.Error())
	}
	contract, hash, err := f.verify(order.Contract, el)
	if err != nil {
		return f.badSignature(err)
	}
	if _, err := f.Config.ResultAddress(contract, order); err != nil {
		return payment.ErrInvalidPayment.Saying(err.Error())
	}
	if len(f.banksFor(contract, order)) == 0 {
		return payment.ErrInvalidPayment.Saying(fmt.Sprintf("currency, amount: no bank of this contract takes %v %s",
			order.Amount, order.Currency))
	}

	// PostgreSQL keeps microseconds, and lists page by this time.
	now := f.Now().UTC().Truncate(time.Microsecond)
	p, err := f.SQL.CreatePayment(v.Context(),
		payment.New(uuid.Must(uuid.NewV7()).String(), rand.Text(), order,
			payment.Receiver(contract.Receiver), hash, now, f.Config.Lifetimes.Payment))
	if err != nil {
		return err
	}
	return v.Redirect(topology.Fill(topology.PaymentPath, p.Key))
}

func (f *function) verify(pid string, signed *etree.Element) (*paymentconfig.Contract, crypto.Hash, error) {
	contract, ok := f.Config.Contract(pid)
	if !ok {
		return nil, 0, fault.InvalidSignature.Because(signing.ErrUnknownPID)
	}
	hash, err := f.signer.Verify(pid, contract.Signing(), signed)
	return contract, hash, err
}

// badSignature makes it a bad request like any other. Only the sandbox says which check failed.
func (f *function) badSignature(err error) error {
	refusal := &fault.Error{
		Kind: payment.ErrInvalidPayment, Detail: "Signature could not be verified for this pid", Cause: fault.From(err).Cause,
	}
	if f.Config.Sandbox {
		refusal.Detail += ": " + refusal.Cause.Error()
	}
	return refusal
}

func serveSchema(v *web.Visit) error {
	v.Writer.Header().Set("Content-Type", soap.ContentType)
	web.Send(v.Writer, http.StatusOK, paymentbroker.Schema)
	return nil
}
