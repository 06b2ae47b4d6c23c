// Package evidenceprovide validates another state's request, asks the register, and decides
// whether the person must see a preview: steps 1 to 5 of process VP-P2 of the OOTS specification.
package evidenceprovide

import (
	"context"
	"errors"
	"strings"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// New returns the function.
func New() *host.Function { return host.New(topology.EvidenceProvide, assemble) }

type function struct {
	*exchange.Manager
	registers registers.Client
	services  dataservice.Client
}

func assemble(app *host.App) {
	f := &function{Manager: exchange.New(app), registers: signinconfig.RegistersClient(app), services: evidenceconfig.DataServices(app)}
	host.On(app, events.EvidenceRequestReceived, func(ctx context.Context, hint events.Message) error { return f.Handle(ctx, hint, f.take) })
	host.On(app, events.EvidenceDataWanted, func(ctx context.Context, hint events.Exchange) error {
		return f.Provisions.Work(ctx, events.EvidenceDataWanted, hint.ExchangeID, f.fetch)
	})
}

// take starts a provision, or gives one its second request.
func (f *function) take(ctx context.Context, m evidencestore.Message, body edm.Message, findings edm.Findings) error {
	broken := findings.Broken
	request, isRequest := body.(edm.Request)
	if !isRequest {
		return f.Settle(ctx, m, evidence.Unreadable, "its action is a request's, and its body is not")
	}
	if m.Specification != "" && m.Specification != string(request.Version) {
		broken = errors.Join(broken, errors.New("the header's SpecificationId is not the body's SpecificationIdentifier"))
	}
	ask := provide.NewAsk(m.Header, request, m.Stored)
	receipt := &evidencestore.Receipt{Message: m, RequestID: strings.ToLower(ask.Reply.RequestID)}
	if broken == nil && request.PreviewLocation != "" {
		receipt.RequestID += " again" // it is no duplicate of the first, even if a lax sender kept the id
		var err error
		if broken, err = f.resume(ctx, receipt, ask, request); broken == nil {
			return err
		}
	}
	var offers []catalogue.Offer
	if broken == nil {
		var err error
		if offers, err = f.SQL.Offers(ctx, request.Type.Classification); err != nil {
			return err
		}
	}
	terms, err := f.ProvisionTerms(ctx)
	if err != nil {
		return err
	}
	return f.Provisions.Create(ctx, provide.Start(uuid.Must(uuid.NewV7()).String(), terms, ask, request, broken, offers, f.Now()), receipt)
}

// resume returns why a second request is refused, if it is. The provision that it named is then left as it was.
func (f *function) resume(ctx context.Context, receipt *evidencestore.Receipt, ask provide.Ask, request edm.Request) (refusal, err error) {
	p, err := f.Provisions.Find(ctx, request.PreviewLocation[strings.LastIndex(request.PreviewLocation, "/")+1:])
	if errors.Is(err, sqlstore.ErrMissing) {
		return provide.ErrLinkUnknown, nil
	} else if err != nil {
		return nil, err
	}
	_, err = f.Provisions.Receive(ctx, p.ID, receipt, func(p *provide.Provision) error {
		refusal = p.Resume(ask, request, f.Now())
		return refusal
	})
	return refusal, err
}
