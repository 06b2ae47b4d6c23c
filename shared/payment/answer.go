package payment

import "time"

// Outcome is what a bank says: Accepted, Paid, or Cancelled for not paid.
type Outcome = State

// Answer is a bank's signed word.
type Answer struct {
	Bank    string  `json:"bank"`
	Stamp   string  `json:"stamp"`
	Outcome Outcome `json:"outcome"`
	// ForOthers is true if it names another sender than the bank, or another recipient than us.
	ForOthers bool `json:"for_others,omitempty"`
	// A refusal has none of these.
	Amount      string   `json:"amount,omitempty"`
	Currency    Currency `json:"currency,omitempty"`
	Account     string   `json:"account,omitempty"`
	Transaction string   `json:"transaction,omitempty"`

	BankCode string    `json:"bank_code,omitempty"`
	Payer    string    `json:"payer,omitempty"`
	Time     time.Time `json:"time"`
	// Message is the bank's own, as evidence.
	Message string `json:"message,omitempty"`
	// ReadWith gives the settings under which it verified, if they are not the bank's in the config.
	ReadWith string `json:"read_with,omitempty"`
	// ByOperator is true if no bank signed it. Message is then the operator's reason.
	ByOperator bool `json:"by_operator,omitempty"`
}

// repeats reports whether b says nothing that a does not. Where a bank does not number its
// transactions, only the whole message tells two payments apart.
func (a Answer) repeats(b Answer) bool {
	return a.Bank == b.Bank && a.Stamp == b.Stamp && a.Outcome == b.Outcome && a.ForOthers == b.ForOthers && a.Transaction == b.Transaction &&
		(a.Outcome != Paid || a.Transaction != "" || a.Message == b.Message)
}

// differences names the first way in which an answer is not about what we asked, or is empty.
func (p *Payment) differences(a Answer) string {
	asked, _ := p.Attempt(a.Stamp)
	amount, err := ParseCents(a.Amount)
	switch {
	case asked.Bank != a.Bank:
		return "bank's stamp"
	case a.ForOthers:
		return "sender or recipient"
	case a.Outcome == Cancelled:
		return ""
	case err != nil || amount != asked.Total:
		return "amount"
	case a.Currency != p.Order.Currency:
		return "currency"
	case PlainIBAN(a.Account) != p.Receiver.IBAN:
		return "account"
	}
	return ""
}

func (p *Payment) answer(stamp string, outcome Outcome) *Answer {
	for i, a := range p.Answers {
		if a.Outcome == outcome && a.Stamp == stamp {
			return &p.Answers[i]
		}
	}
	return nil
}

// Success returns the answer that makes the payment Paid or Accepted, or nil.
func (p *Payment) Success() *Answer {
	for _, outcome := range []Outcome{Paid, Accepted} {
		for i, a := range p.Answers {
			if a.Outcome == outcome && (outcome == Paid || p.answer(a.Stamp, Cancelled) == nil) {
				return &p.Answers[i]
			}
		}
	}
	return nil
}
