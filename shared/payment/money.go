// Package payment holds the rules of taking a fee: money, accounts, the life of a payment, and
// matching payments against a bank statement. It does no I/O.
package payment

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Cents is an amount of money.
type Cents int64

var decimal = regexp.MustCompile(`^(\d{1,13})(?:\.(\d{1,2})0*)?$`)

// ParseCents reads 12, 12.5 or 12.50. It never rounds.
func ParseCents(text string) (Cents, error) {
	m := decimal.FindStringSubmatch(text)
	if m == nil {
		return 0, fmt.Errorf("%.20q is not an amount in whole cents with a dot, such as 12.50", text)
	}
	cents, err := strconv.ParseInt(m[1]+(m[2] + "00")[:2], 10, 64)
	return Cents(cents), err
}

func (c Cents) String() string {
	if c < 0 {
		return "-" + (-c).String()
	}
	return fmt.Sprintf("%d.%02d", c/100, c%100)
}

// MarshalText keeps amounts out of JSON's floating-point numbers.
func (c Cents) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText is ParseCents.
func (c *Cents) UnmarshalText(text []byte) (err error) {
	*c, err = ParseCents(string(text))
	return err
}

// Currency is an ISO 4217 code.
type Currency string

// EUR is the default currency.
const EUR Currency = "EUR"

// Currencies lists those that a request may name.
var Currencies = []Currency{EUR, "USD"}

// Written is an amount with its currency, as each language writes it.
func (c Cents) Written(currency Currency) lang.Text {
	text := c.String() + "\u00a0" + string(currency)
	return lang.Text{LT: strings.Replace(text, ".", ",", 1), EN: text}
}
