package statement_test

import (
	"archive/zip"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
)

// zipped takes names and contents in turn.
func zipped(files ...string) string {
	var packed strings.Builder
	archive := zip.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		member, _ := archive.Create(files[i])
		_, _ = member.Write([]byte(files[i+1]))
	}
	_ = archive.Close()
	return packed.String()
}

func TestAZipMayMixFormats(t *testing.T) {
	found := readAll(t, zipped("1.xml", document("02", account+credit02), "2.csv", swedbank, "3.acc", litas, "4.pdf", "%PDF-1.7", "5.txt", "Hello", "6.xml", "<Signature/>"))
	require.Equal(t, "camt.053 and CSV and LITAS-ESIS", found.Formats())
	require.Regexp(t, `(?s)^"4.pdf" in the zip is not a statement.*"5.txt".*"6.xml"`, warnings(found))
}

func TestRefusals(t *testing.T) {
	sound := document("02", account+credit02)
	for file, want := range map[string]string{
		"\r\n":                                       "the file is empty",
		"%PDF-1.7":                                   "it is a PDF",
		"\xD0\xCF\x11\xE0":                           "save it as CSV",
		zipped("[Content_Types].xml", "<a/>"):        "save it as CSV",
		zipped("a.xml", sound)[:60]:                  "the zip is damaged",
		zipped("a.zip", zipped("a.xml", sound)):      "holds no statement",
		zipped("a.xml", sound, "b.xml", sound[:200]): `"b.xml" in the zip: line`,
		zipped("a.xml", sound+strings.Repeat(" ", 600_000), "b.xml", sound+strings.Repeat(" ", 600_000)): "unpacks past the limit of 1 MiB",
		sound[:len(sound)-3]:                                    "not well-formed",
		"<!DOCTYPE Document>" + sound:                           "DOCTYPE",
		strings.Replace(sound, "camt.053", "pain.001", 1):       "not a camt.052, camt.053 or camt.054 statement",
		strings.ReplaceAll(sound, "Stmt>", "Other>"):            "holds no Stmt",
		document("02", credit02):                                "no statement of an account with an IBAN",
		document("02", strings.Repeat("</Stmt><Stmt>", 10_001)): "limit of 10000 statements",
		"Data;Suma\r\n":                                         `no known column for account, purpose. Its columns are "Data", "Suma"`,
	} {
		_, err := statement.Read([]byte(file), options)
		require.ErrorContains(t, err, want)
	}
}

func TestWhatIsNoStatement(t *testing.T) {
	for _, file := range []string{"", "<a/>", "services:\n  - [Data, Suma, Valiuta, 2026-01-01, 5]", "ticket=1&customData=2", `{"date": 1, "amount": 2}`} {
		require.False(t, statement.Is([]byte(file)), file)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		document("02", account+balance("OPBD", "1")+credit02), swedbank, seb, litas, zipped("a", litas), page("1", "false", credit08),
		document("08", account+credit08+batch("CRDT", `<Amt Ccy="EUR">1</Amt>`, `<Amt Ccy="EUR">.5</Amt><CdtDbtInd>DBIT</CdtDbtInd>`)),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		statement.Is(raw)
		found, err := statement.Read(raw, options)
		require.Equal(t, err == nil, len(found.Statements) > 0)
		for _, s := range found.Statements {
			require.NotEmpty(t, s.Account)
			require.False(t, s.Until.Before(s.From))
			for _, entry := range s.Entries {
				require.GreaterOrEqual(t, entry.Amount, payment.Cents(0))
				require.True(t, entry.Currency != "" || entry.Flaw != "")
			}
		}
	})
}
