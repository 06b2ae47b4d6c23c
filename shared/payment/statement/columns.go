package statement

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Role is what a column of a CSV file holds.
type Role string

const (
	account   Role = "account"
	date      Role = "date"
	amount    Role = "amount"
	credit    Role = "credit"
	debit     Role = "debit"
	side      Role = "side"
	currency  Role = "currency"
	purpose   Role = "purpose"
	bankRef   Role = "reference"
	party     Role = "payer"
	rowKind   Role = "kind"
	payerCode Role = "code"
)

// headings lists each role's known headings, the best first. "Sąskaita" alone is the other party's account.
var headings = []struct {
	Role
	names []string
}{
	{account, []string{"Sąskaitos Nr.", "Sąskaitos numeris", "Account No", "Account number", "Client account"}},
	{date, []string{"Data", "Operacijos data", "Nurašymo / įskaitymo data", "Date", "Booking date", "Transaction date"}},
	{amount, []string{"Suma sąskaitos valiuta", "Amount in account currency", "Suma", "Suma, EUR", "Amount", "Amount, EUR"}},
	{credit, []string{"Kreditas", "Įplaukos", "Credit"}},
	{debit, []string{"Debetas", "Išlaidos", "Debit"}},
	{side, []string{"D/K", "K/D", "D/C", "C/D", "Debetas/Kreditas", "Kreditas/Debetas", "Debit/Credit", "Credit/Debit"}},
	{currency, []string{"Sąskaitos valiuta", "Account currency", "Valiuta", "Currency"}},
	{
		purpose,
		[]string{
			"Paaiškinimai", "Mokėjimo paskirtis", "Paskirtis", "Details", "Details of payments", "Payment details", "Purpose", "Description",
		},
	},
	{
		bankRef,
		[]string{"Įrašo Nr.", "Transakcijos kodas", "Operacijos Nr.", "Record ID", "Transaction code", "Transaction ID", "Transfer reference"},
	},
	{
		party,
		[]string{
			"Gavėjas", "Mokėtojas", "Gavėjas / mokėtojas", "Mokėtojo arba gavėjo pavadinimas",
			"Beneficiary", "Beneficiary/Payer", "Payer", "Counterparty",
		},
	},
	{payerCode, []string{"Įmokos kodas", "Reference No", "Reference number"}},
	{rowKind, []string{"Row type", "Eilutės tipas"}},
}

// Columns gives roles their columns, by heading or by a number from 1. The account may be an IBAN instead.
type Columns map[Role]string

// ParseColumns reads a list such as "date=Diena, amount=4".
func ParseColumns(list string) (Columns, error) {
	columns := Columns{}
	var roles []string
	for _, h := range headings {
		roles = append(roles, string(h.Role))
	}
	var last Role
	for item := range strings.SplitSeq(list, ",") {
		name, column, paired := strings.Cut(item, "=")
		switch role := strings.ToLower(strings.TrimSpace(name)); {
		case strings.TrimSpace(item) == "":
		case !paired && last != "": // a heading with a comma in it
			columns[last] += "," + item
		case !paired || !slices.Contains(roles, role) || strings.TrimSpace(column) == "":
			return nil, fmt.Errorf("%.40q is not ROLE=COLUMN, where the role is one of %s", strings.TrimSpace(item), strings.Join(roles, ", "))
		default:
			last, columns[Role(role)] = Role(role), strings.TrimSpace(column)
		}
	}
	return columns, nil
}

// layout is where a file has each role.
type layout struct {
	heading row
	columns map[Role]int
	// known counts the roles that were found by name.
	known     int
	separator rune
	// wrapper is the separator of a spreadsheet that saved each line as one cell, or 0.
	wrapper rune
}

func (l layout) has(role Role) bool {
	_, found := l.columns[role]
	return found
}

func (l layout) cell(cells row, role Role) string {
	if !l.has(role) {
		return ""
	}
	return cells.at(l.columns[role])
}

// maxTitleRows is how far down the heading is looked for.
const maxTitleRows = 30

// findLayout takes as the heading the row with the most known names or, failing that, the first of the widest.
func findLayout(text []byte, given Columns) (best layout) {
	for _, wrapper := range "\x00" + separators {
		start := sample(text)
		if wrapper != 0 {
			start = unwrapped(start, wrapper)
		}
		for _, separator := range separators {
			for line, cells := range rows(start, separator) {
				if line > maxTitleRows || separator == wrapper {
					break
				}
				l := layoutOf(cells, given)
				if l.known > best.known || best.known == 0 && wrapper == 0 && len(cells) > len(best.heading) {
					best, best.separator, best.wrapper = l, separator, wrapper
				}
			}
		}
	}
	return best
}

func layoutOf(heading row, given Columns) layout {
	l := layout{heading: heading, columns: map[Role]int{}}
	letters := make([][]rune, len(heading))
	for i := range heading {
		letters[i] = lettersOf(heading.at(i))
	}
	for _, h := range headings {
		names := h.names
		if name, isGiven := given[h.Role]; isGiven {
			if number, err := strconv.Atoi(name); err == nil && number > 0 && number <= len(heading) {
				l.columns[h.Role] = number - 1
				continue
			}
			names = []string{name}
		}
		for _, name := range names {
			want := lettersOf(name)
			// A letter outside ASCII may have been saved as anything: a plain letter, a question mark, another charset's.
			i := slices.IndexFunc(letters, func(got []rune) bool {
				return len(want) > 0 && slices.EqualFunc(want, got, func(w, g rune) bool { return w == g || w > unicode.MaxASCII })
			})
			if i >= 0 {
				l.columns[h.Role] = i
				l.known++
				break
			}
		}
	}
	// Swedbank's column for the kind of row has no name.
	if !l.has(rowKind) && l.has(account) && l.columns[account] == 0 && len(heading) > 2 && heading.at(1) == "" {
		l.columns[rowKind] = 1
	}
	return l
}

func lettersOf(heading string) []rune {
	return slices.DeleteFunc([]rune(strings.ToLower(norm.NFC.String(heading))), func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(".,/()_-:", r)
	})
}

// check names the columns if one that is needed was not found among them.
func (l layout) check(given Columns, hasAccount bool) error {
	var missing, example, names []string
	for _, h := range headings {
		needed := h.Role == date || h.Role == purpose || h.Role == amount && !l.has(credit) || given[h.Role] != ""
		if h.Role == account {
			needed = findIBAN(given[account]) == "" && (given[account] != "" || !hasAccount)
		}
		if needed && !l.has(h.Role) {
			missing, example = append(missing, string(h.Role)), append(example, string(h.Role)+"=COLUMN")
		}
	}
	if len(missing) == 0 {
		return nil
	}
	for i := range min(len(l.heading), 40) {
		names = append(names, fmt.Sprintf("%.40q", l.heading.at(i)))
	}
	return fmt.Errorf("it is not camt or LITAS-ESIS, and as CSV it has no known column for %s. Its columns are %s. "+
		"Say which is which, with --columns or in the form, as %q. A column is a heading or a number, and the account may be an IBAN",
		strings.Join(missing, ", "), strings.Join(names, ", "), strings.Join(example, ","))
}
