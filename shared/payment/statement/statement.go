// Package statement reads bank statements: camt.052, camt.053 and camt.054 in any version, LITAS-ESIS
// and CSV, alone or in a zip. It tells the format by the content.
package statement

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	maxLines    = 1_000_000
	maxAccounts = 10_000
	maxWarnings = 100
)

// Options says how to read a file.
type Options struct {
	// MaxUnpacked is the most bytes that a zip may hold.
	MaxUnpacked int
	// Columns names the columns of a CSV file whose headings are not known.
	Columns Columns
}

// File is what a file holds.
type File struct {
	Statements []payment.Statement
	// Warnings are about totals that disagree, and about what was left out.
	Warnings []lang.Text
}

// Formats names those that the file is in.
func (f File) Formats() string {
	var names []string
	for _, s := range f.Statements {
		if !slices.Contains(names, s.Format) {
			names = append(names, s.Format)
		}
	}
	return strings.Join(names, " and ")
}

// Read returns a file's statements. An entry that cannot be read has a Flaw, and does not stop the rest.
func Read(raw []byte, opts Options) (File, error) {
	r := &reading{Options: opts}
	read := r.file
	if isZip(raw) {
		read = r.zip
	}
	if err := read(raw); err != nil {
		return File{}, err
	}
	var statements []payment.Statement
	for _, l := range r.ledgers {
		if l.Account == "" {
			r.warn("Sąskaita %.40q neturi IBAN, todėl praleista.", "The account %.40q has no IBAN, so it is left out.", l.name)
			continue
		}
		statements = append(statements, l.finish())
	}
	if len(statements) == 0 {
		return File{}, errors.New("the file holds no statement of an account with an IBAN")
	}
	r.checkTotals()
	return File{statements, r.warnings}, nil
}

// Is reports whether raw looks like a statement, though perhaps one that cannot be read.
func Is(raw []byte) bool {
	if isZip(raw) || otherFormat(raw) != nil {
		return true
	}
	if text, err := decoded(raw); err == nil && !isXML(text) {
		return isTable(text)
	}
	root, err := xmldoc.Find(raw, xmlOptions, func(*etree.Element) bool { return true })
	return err == nil && root.Tag == "Document"
}

// reading is one call of Read.
type reading struct {
	Options
	ledgers  []*ledger
	lines    int
	warnings []lang.Text
}

func (r *reading) file(raw []byte) error {
	if err := otherFormat(raw); err != nil {
		return err
	}
	text, err := decoded(raw)
	switch {
	case err != nil:
		return err
	case len(bytes.TrimSpace(text)) == 0:
		return errors.New("the file is empty")
	case isXML(text):
		return r.camt(raw)
	}
	if separator := litasSeparator(text); separator != 0 {
		return r.litas(text, separator)
	}
	return r.csv(text)
}

func otherFormat(raw []byte) error {
	switch {
	case bytes.HasPrefix(raw, []byte("%PDF")):
		return errors.New("it is a PDF: have the bank export the statement as ISO 20022 XML or CSV")
	case bytes.HasPrefix(raw, []byte("\xD0\xCF\x11\xE0")):
		return errWorkbook
	}
	return nil
}

var errWorkbook = errors.New("it is a spreadsheet's workbook: save it as CSV")

func isXML(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("<")) }

// decoded returns UTF-8 with plain line ends, or XML as it is, since that names its own encoding. Text that
// is not Unicode is taken to be Baltic if it can be. Only names and headings depend on that guess.
func decoded(raw []byte) (_ []byte, err error) {
	if raw, _, err = charset.Unmark(raw); err != nil || isXML(raw) {
		return raw, err
	}
	for _, name := range []string{"utf-8", "windows-1257", "windows-1252"} {
		c, _ := charset.Lookup(name)
		if text, err := c.Decode(raw); err == nil {
			raw = text
			break
		}
	}
	raw = bytes.ToValidUTF8(raw, []byte("?"))
	return bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), nil
}

func (r *reading) open(format string) *ledger {
	l := &ledger{Statement: payment.Statement{Format: format}, balances: map[payment.Currency]*balances{}, rows: map[payment.Entry]bool{}}
	r.ledgers = append(r.ledgers, l)
	return l
}

// withinLimits counts one more line.
func (r *reading) withinLimits() error {
	switch r.lines++; {
	case r.lines > maxLines:
		return fmt.Errorf("the file is past the limit of %d entries", maxLines)
	case len(r.ledgers) > maxAccounts:
		return fmt.Errorf("the file is past the limit of %d statements", maxAccounts)
	}
	return nil
}

func (r *reading) warn(lt, en string, values ...string) {
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = value
	}
	switch {
	case len(r.warnings) < maxWarnings:
		r.warnings = append(r.warnings, lang.Text{LT: fmt.Sprintf(lt, args...), EN: fmt.Sprintf(en, args...)})
	case len(r.warnings) == maxWarnings:
		r.warnings = append(r.warnings, lang.Text{LT: "Kiti įspėjimai nerodomi.", EN: "Further warnings are not shown."})
	}
}
