package paymentstart

import (
	"context"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
)

// maxStatuses keeps a reply within what a signed document may hold.
const maxStatuses = 100

func (f *function) status(ctx context.Context, m paymentbroker.StatusRequest, signed *etree.Element) (*etree.Element, error) {
	contract, hash, err := f.verify(m.PID, signed)
	if err != nil {
		return nil, err
	}
	reply := paymentbroker.StatusResponse{StatusRequest: m, Date: f.Now()}
	for p, err := range f.SQL.Payments(ctx, paymentstore.PaymentFilter{Contract: contract.PID, Correlation: m.Correlation}) {
		if err != nil {
			return nil, err
		}
		if reply.Payments = append(reply.Payments, paymentbroker.StatusOf(&p.Payment)); len(reply.Payments) == maxStatuses {
			break
		}
	}
	return f.signer.Sign(contract.Signing(), hash, reply.Element())
}
