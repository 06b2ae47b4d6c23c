package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
)

const maxFlawsShown = 20

func (r *Report) statement(raw []byte, columns statement.Columns, t trust) {
	file, err := statement.Read(raw, statement.Options{MaxUnpacked: int(MaxFileSize), Columns: columns})
	r.Kind = strings.TrimSpace(file.Formats() + " statement")
	r.fault(err)
	for _, warning := range file.Warnings {
		r.Warnings = append(r.Warnings, warning.EN)
	}
	for _, s := range file.Statements {
		if err := new(payment.IBAN).UnmarshalText([]byte(s.Account)); err != nil {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%.34q: %v", s.Account, err))
		} else if t.hasConfig &&
			!slices.ContainsFunc(t.config.Contracts, func(c paymentconfig.Contract) bool { return c.Receiver.IBAN == s.Account }) {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s is not the receiver of any contract in the config", s.Account))
		}
		read := 0
		for _, e := range s.Entries {
			if e.Flaw == "" {
				read++
			} else if len(r.Faults) < maxFlawsShown {
				r.Faults = append(r.Faults, fmt.Sprintf("an entry of %.34s: %s", s.Account, e.Flaw))
			}
		}
		r.Notes = append(r.Notes, fmt.Sprintf("booked credits and reversals in %.34s: %d", s.Account, read),
			fmt.Sprintf("all booked lines: %d in, for %v, and %d out, for %v", s.Credits.Count, s.Credits.Sum, s.Debits.Count, s.Debits.Sum))
		if s.Page.Number > 0 {
			r.Notes = append(r.Notes, fmt.Sprintf("it is page %d of several", s.Page.Number))
		}
	}
}
