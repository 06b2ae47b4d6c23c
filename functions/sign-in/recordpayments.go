package signinpages

import (
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// paymentEntry leaves out the page's key, the service's own references and the bank's answers,
// which name whoever paid.
type paymentEntry struct {
	listed
	At       moment           `json:"at"`
	Contract string           `json:"contract"`
	Name     lang.Text        `json:"contract_name"`
	Receiver payment.Receiver `json:"receiver"`
	Purpose  string           `json:"purpose,omitempty"`
	Amount   payment.Cents    `json:"amount"`
	Currency payment.Currency `json:"currency"`
	State    payment.State    `json:"state"`
	Paid     moment           `json:"paid_at,omitzero"`
}

// Sum is the amount as each language writes it.
func (p paymentEntry) Sum() lang.Text { return p.Amount.Written(p.Currency) }

// paymentsOf goes by the personal and ILTU codes alone. A payerCode has no scheme, so any other could be someone else's.
func (f *function) paymentsOf(v *web.Visit, who signin.Identity) source[paymentEntry] {
	return func(page sqlstore.Page) (entries []paymentEntry, err error) {
		payments, err := f.payments.PaymentsOf(v.Context(), who.Person[signin.LTPersonalCode], who.Person[signin.ILTUCode], page)
		for _, p := range payments {
			entry := paymentEntry{
				listed: listed{p.ID}, At: momentOf(p.Created), Contract: p.Order.Contract, Name: lang.Text{LT: p.Order.Contract},
				Receiver: p.Receiver, Purpose: p.Order.Message, Amount: p.Order.Amount, Currency: p.Order.Currency, State: p.State,
			}
			if contract, ok := f.contracts.Contract(p.Order.Contract); ok {
				entry.Name = contract.Name
			}
			if p.State == payment.Paid {
				entry.Paid = momentOf(p.Success().Time)
			}
			entries = append(entries, entry)
		}
		return entries, err
	}
}
