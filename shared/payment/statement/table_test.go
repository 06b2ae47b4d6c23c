package statement_test

import (
	"encoding/binary"
	"encoding/csv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
)

// Each of these has one credit of 1,212.50 and one bank charge, on 1 July.
const (
	swedbank = `"Sąskaitos Nr.","","Data","Gavėjas","Paaiškinimai","Suma","Valiuta","D/K","Įrašo Nr.","Kodas"
"LT121000011101001000","10","2026-07-01","","Likutis pradžiai","1.00","EUR","K"
"LT121000011101001000","20","2026-07-01","ULA","Nr. 1234567890123456, už pažymą","1212.50","EUR","K","0071","MK"
"LT121000011101001000","20","2026-07-01","","Mokestis","0.29","EUR","D","0072","M"
"LT121000011101001000","82","2026-07-01","","Apyvarta","1212.50","EUR","K"
"LT121000011101001000","82","2026-07-01","","Apyvarta","0.29","EUR","D"
"LT121000011101001000","86","2026-07-01","","Likutis pabaigai","1213.21","EUR","K"
`
	seb = `"SĄSKAITOS (LT121000011101001000) IŠRAŠAS (UŽ LAIKOTARPĮ: 2026-07-01 - 2026-07-01)";
"DOK NR.";"DATA";"VALIUTA";"SUMA";"MOKĖTOJO ARBA GAVĖJO PAVADINIMAS";"SĄSKAITA";"MOKĖJIMO PASKIRTIS";"TRANSAKCIJOS KODAS";"DEBETAS/KREDITAS"
"1";2026-07-01;"EUR";1212,50;"ULA";"LT029999900000000001";"Nr. 1234567890123456, už pažymą";"71";"C"
"2";2026-07-01;"EUR";0,29;"";"";"Mokestis";"72";"D"
`
	litas = "000\t20260702\t\t\t\t\t\t\t\t\t\t\t\t\t\t\tLT121000011101001000\tEUR\n" +
		"020\tLikutisPR\t20260701\t\t100\n" +
		"010\t1\t20260701\t\t121250\t121250\tC\t\t\t\t0071\t\t\tNr. 1234567890123456, už pažymą\t\t\tLT029999900000000001\tULA\n" +
		"010\t1\t20260701\t\t29\t29\tD\t\t\t\t0072\t\t\t\"Mokestis\n" +
		"020\tLikutisPB\t20260701\t\t121321\n999\n"
)

// resaved is the file as a spreadsheet would write it, with some cells changed.
func resaved(t *testing.T, file string, from, to rune, changes ...string) string {
	reader := csv.NewReader(strings.NewReader(strings.ReplaceAll(file, "\t\"", "\t")))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = from, -1, true
	rows, err := reader.ReadAll()
	require.NoError(t, err)
	for _, row := range rows {
		for i := range row {
			row[i] = strings.NewReplacer(changes...).Replace(row[i])
		}
	}
	var saved strings.Builder
	writer := csv.NewWriter(&saved)
	writer.Comma = to
	require.NoError(t, writer.WriteAll(rows))
	return saved.String()
}

func encoded(table *charmap.Charmap) func(string) string {
	return func(text string) string {
		raw, _ := encoding.ReplaceUnsupported(table.NewEncoder()).String(text)
		return strings.ReplaceAll(raw, "\x1a", "?")
	}
}

func TestOneTableHoweverItIsSaved(t *testing.T) {
	const simple = "Sąskaitos Nr.;Data;Paskirtis;Mokėtojas;Įrašo Nr.;"
	const row = "LT12 1000 0111 0100 1000;2026-07-01;"
	quoted := `"` + strings.ReplaceAll(strings.ReplaceAll(strings.TrimSpace(swedbank), `"`, `""`), "\n", "\";;\n\"") + `";;`
	files := map[string]string{
		"Swedbank":                 swedbank,
		"SEB":                      seb,
		"LITAS-ESIS":               litas,
		"LITAS-ESIS, from Excel":   resaved(t, litas, '\t', ';', "LT121000011101001000", "LT121000011101001000", "LT029999900000000001", "", "000", "0", "010", "10", "020", "20", "007", "7"),
		"Lithuanian Excel":         resaved(t, swedbank, ',', ';', "1212.50", "1\u00a0212,5", "0.29", "0,29", "2026-07-01", "2026.07.01", "0071", "71"),
		"German Excel":             resaved(t, swedbank, ',', ';', "1212.50", "1.212,50 €", "2026-07-01", "01.07.2026"),
		"tabs":                     resaved(t, swedbank, ',', '\t', "1212.50", "1,212.50", "2026-07-01", "46204"),
		"commas":                   resaved(t, seb, ';', ','),
		"a title and a footer":     "sep=,\nIšrašas\n\n" + swedbank + ",,Iš viso,,,1212.21\n",
		"the heading again":        swedbank + strings.SplitAfter(swedbank, "\n")[0],
		"each line in one cell":    quoted,
		"lower case":               strings.ToLower(swedbank),
		"decomposed letters":       norm.NFD.String(swedbank),
		"signs":                    simple + "Suma\n" + row + "1234567890123456;ULA;71;+1212,50\n" + row + ";;72;−0,29",
		"two columns of amounts":   simple + "Debetas;Kreditas\n" + row + "1234567890123456;ULA;71;;1212,50\n" + row + ";;72;0,29",
		"three columns of amounts": simple + "Suma;Debetas;Kreditas\n" + row + "1234567890123456;ULA;71;1212,50;;1212,50\n" + row + ";;72;0,29;0,29",
		"pasted twice":             seb + seb,
		"marks under any heading":  simple + "Suma;Tipas\n" + row + "1234567890123456;ULA;71;1212,50;K\n" + row + ";;72;0,29;D",
	}
	for name, file := range files {
		for way, save := range map[string]func(string) string{
			"as it is":     strings.Clone,
			"BOM and CRLF": func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
			"CR":           func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
			"UTF-16":       func(s string) string { return inUTF16(binary.LittleEndian, s) },
			"Windows-1257": encoded(charmap.Windows1257),
			"Windows-1252": encoded(charmap.Windows1252),
		} {
			if strings.HasPrefix(way, "Windows") && (name == "decomposed letters" || name == "signs") {
				continue // those charsets lack the characters
			}
			t.Run(name+", "+way, func(t *testing.T) {
				require.Empty(t, warnings(readAll(t, save(file))))
				s := read(t, save(file))
				require.Len(t, s.Entries, 1)
				require.Equal(t, []string{"1234567890123456"}, s.Entries[0].Stamps())
				s.Entries[0].Text, s.Entries[0].Payer = "", strings.ToUpper(s.Entries[0].Payer)
				require.Equal(t, payment.Statement{
					Format: s.Format, LooseDays: s.Format == "CSV", Account: "LT121000011101001000", Currency: "EUR", From: midnight, Until: midnight.AddDate(0, 0, 1),
					Credits: payment.Tally{Count: 1, Sum: 121250}, Debits: payment.Tally{Count: 1, Sum: 29}, Digest: read(t, swedbank).Digest,
					Entries: []payment.Entry{{Line: "71", Amount: 121250, Currency: "EUR", Booked: midnight, Payer: "ULA"}},
				}, s)
			})
		}
	}
}

func TestATablesTotals(t *testing.T) {
	require.Regexp(t, "(?s)sum of credits is 1212.50, and its entries give 12.50.*closing balance is 1213.21",
		warnings(readAll(t, strings.Replace(swedbank, "1212.50", "12.50", 1))))
	require.Contains(t, warnings(readAll(t, strings.Replace(litas, "121321", "5", 1))), "closing balance is 0.05 EUR")
}

func TestDatesWithSlashes(t *testing.T) {
	file := func(credit, charge string) string {
		return strings.NewReplacer(`"1";2026-07-01`, `"1";`+credit, `"2";2026-07-01`, `"2";`+charge).Replace(seb)
	}
	require.Equal(t, midnight, read(t, file("7/1/2026", "7/13/2026")).Entries[0].Booked)
	require.Equal(t, midnight, read(t, file("01/07/2026", "13/07/2026")).Entries[0].Booked)
	require.True(t, read(t, file("7/1/2026", "7/2/2026")).Entries[0].Undated)
	require.Contains(t, warnings(readAll(t, file("7/1/2026", "7/2/2026"))), "which is the day")
}

func TestOddCells(t *testing.T) {
	for change, want := range map[[2]string]string{
		{"1212,50", "1,212"}:            `line 3: "1,212" is not an amount`,
		{"1212,50", ""}:                 `line 3: "" is not an amount`,
		{`"C"`, `"X"`}:                  `"X" is not K or C`,
		{`"1";2026-07-01`, `"1";#####`}: `"#####" is not a date`,
	} {
		require.Contains(t, read(t, strings.Replace(seb, change[0], change[1], 1)).Entries[0].Flaw, want)
	}
	require.Contains(t, read(t, strings.Replace(litas, "121250", "12.50", 1)).Entries[0].Flaw, "not an amount in cents")
	for _, rounded := range []string{"2,02607E+15", "2026070100123450"} {
		require.Empty(t, read(t, strings.Replace(seb, `"71"`, rounded, 1)).Entries[0].Line, "a rounded number names no transfer")
	}
}

func TestWhatCouldHideARowIsReported(t *testing.T) {
	const heading, start = "Sąskaitos Nr.;Data;Mokėtojas;Paskirtis;Suma;Tipas\n", "LT121000011101001000;2026-07-01;"
	entries := read(t, heading+start+`"Pavyzdys" UAB;Nr. 1;1,00;K`+"\n"+start+"ULA;Nr. 2;2,00;K\n").Entries
	require.Contains(t, entries[0].Flaw, "line 2: a quotation mark is not closed")

	entries = read(t, heading+start+"ULA;1234567890123456;1,00;D\n"+start+";Likutis;5,00;\n").Entries
	require.True(t, entries[0].Debit, "a row with no mark does not turn the others into credits")
	require.NotEmpty(t, entries[1].Flaw)
}

func TestUnknownColumnsAreNamedAndCanBeMapped(t *testing.T) {
	file := []byte("Diena;Kiek, EUR;Tekstas\n2026-07-01;12,50;Nr. 1234567890123456\n")
	require.True(t, statement.Is(file))
	_, err := statement.Read(file, options)
	require.ErrorContains(t, err, `no known column for account, date, amount, purpose. Its columns are "Diena", "Kiek, EUR", "Tekstas"`)
	for _, list := range []string{"Date=diena, amount=Kiek, EUR, purpose=3, account=LT121000011101001000", "date=1,amount=2,purpose=3,account=LT12 1000 0111 0100 1000"} {
		columns, err := statement.ParseColumns(list)
		require.NoError(t, err)
		found, err := statement.Read(file, statement.Options{Columns: columns})
		require.NoError(t, err)
		require.EqualValues(t, "LT121000011101001000", found.Statements[0].Account)
		require.Len(t, found.Statements[0].Entries, 1)
		require.EqualValues(t, 1250, found.Statements[0].Entries[0].Amount)
	}
	_, err = statement.ParseColumns("sum=2")
	require.ErrorContains(t, err, "where the role is one of account, date, amount")
}
