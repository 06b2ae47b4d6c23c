package statement

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

var xsDecimal = regexp.MustCompile(`^\+?0*(\d*)(?:\.(\d*))?$`)

// decimal reads an xs:decimal that is not negative, such as +1, .5, 1. or 0012.500.
func decimal(text string) (payment.Cents, error) {
	if m := xsDecimal.FindStringSubmatch(text); m != nil && strings.ContainsAny(text, "0123456789") {
		if cents, err := payment.ParseCents(cmp.Or(m[1], "0") + "." + cmp.Or(m[2], "0")); err == nil {
			return cents, nil
		}
	}
	return 0, fmt.Errorf("%.30q is not an amount in whole cents with a dot, such as 12.50", text)
}

// A lone separator before three digits could be either kind, so 1,250 matches none of these.
var writtenAmounts = []*regexp.Regexp{
	regexp.MustCompile(`^(\d+)(?:[.,](\d\d?|\d\d00))?$`),
	regexp.MustCompile(`^(\d{1,3}(?:,\d{3})+)\.(\d\d?)$`),
	regexp.MustCompile(`^(\d{1,3}(?:\.\d{3})+),(\d\d?)$`),
}

// writtenAmount reads an amount as a spreadsheet writes it, in any country's style and with any sign.
func writtenAmount(text string) (payment.Cents, error) {
	plain := strings.NewReplacer("EUR", "", "€", "", "−", "-", "'", "").Replace(strings.Join(strings.Fields(strings.ToUpper(text)), ""))
	digits := strings.Trim(plain, "+-()")
	for _, style := range writtenAmounts {
		if m := style.FindStringSubmatch(digits); m != nil {
			cents, err := decimal(strings.NewReplacer(",", "", ".", "").Replace(m[1]) + "." + m[2])
			if strings.ContainsAny(plain, "-(") {
				cents = -cents
			}
			return cents, err
		}
	}
	return 0, fmt.Errorf("%.30q is not an amount such as 12.50 or 12,50", text)
}

// isoTime takes a time with no offset, and any date, to be in Vilnius.
func isoTime(text string) (time.Time, error) {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateOnly} {
		if at, err := time.ParseInLocation(layout, text, vilnius.Zone()); err == nil {
			return at, nil
		}
	}
	if _, err := time.Parse("2006-01-02Z07:00", text); err == nil {
		return isoTime(text[:len(time.DateOnly)])
	}
	return time.Time{}, fmt.Errorf("%.40q is not an ISO 8601 date or time", text)
}

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-./ ](\d\d?)[-./ ](\d\d?)\.?(?:[ T].*)?$|^(\d{4})(\d\d)(\d\d)$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)([-./])(\d\d?)[-./](\d{4}|\d\d)(?: .*)?$`)
)

// writtenDay reads a date as a spreadsheet writes it. monthFirst says what 1/2/2026 means.
func writtenDay(text string, monthFirst bool) (time.Time, error) {
	var iso string
	if m := yearFirst.FindStringSubmatch(text); m != nil {
		iso = m[1] + m[4] + "-" + m[2] + m[5] + "-" + m[3] + m[6]
	} else if m := yearLast.FindStringSubmatch(text); m != nil {
		day, month := m[1], m[3]
		if monthFirst && m[2] == "/" {
			day, month = month, day
		}
		iso = "20"[:4-len(m[4])] + m[4] + "-" + month + "-" + day
	} else if days, err := strconv.Atoi(text); err == nil && len(text) == 5 {
		// Excel's own count, in a cell that has lost its format.
		return time.Date(1899, 12, 30+days, 0, 0, 0, 0, vilnius.Zone()), nil
	}
	day, err := time.ParseInLocation("2006-1-2", iso, vilnius.Zone())
	if err != nil {
		return day, fmt.Errorf("%.30q is not a date such as 2026-12-31", text)
	}
	return day, nil
}

// sides says whether a mark is of a debit.
var sides = map[string]bool{
	"k": false, "c": false, "cr": false, "crdt": false, "kreditas": false, "credit": false,
	"d": true, "dr": true, "dbit": true, "debetas": true, "debit": true,
}

func isDebit(mark string) (bool, error) {
	debit, known := sides[lang.Fold(mark)]
	if !known {
		return false, fmt.Errorf("%.10q is not K or C for a credit, or D for a debit", mark)
	}
	return debit, nil
}

// reference drops what stands for no reference.
func reference(text string) string {
	switch strings.ToUpper(text) {
	case "NOTPROVIDED", "NONREF", "N/A", "-":
		return ""
	}
	return text
}

var roundedNumber = regexp.MustCompile(`^\d(?:[.,]\d+)?[Ee]\+\d+$|^[1-9]\d{14}0+$`)

// cellReference is the same before and after a spreadsheet has saved it. That drops leading zeros,
// and rounds a long number until it names nothing.
func cellReference(text string) string {
	if _, err := strconv.ParseUint(strings.TrimLeft(text, "0")+"0", 10, 64); err == nil {
		text = strings.TrimLeft(text, "0")
	}
	if roundedNumber.MatchString(text) {
		return ""
	}
	return reference(text)
}

var writtenIBAN = regexp.MustCompile(`(?i)\bLT\d\d(?: ?\d{4}){4}|\b[A-Z]{2}\d\d[A-Z0-9]{11,30}\b`)

func findIBAN(text string) payment.IBAN { return payment.PlainIBAN(writtenIBAN.FindString(text)) }
