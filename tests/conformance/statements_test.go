package conformance

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment/reconcile"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// books is a platform on which fees have been paid today.
type books struct {
	*rig.Platform
	stamps []string
}

var (
	caseStamp   = regexp.MustCompile(`Nr\. \d{16}`)
	splitStamp  = regexp.MustCompile(`\d{11}(</Ustrd><Ustrd>)\d{5}`)
	caseAccount = regexp.MustCompile(`LT\d{18}`)
)

// file returns a case with our account, our stamps in turn, and today's date.
func (b books) file(name string) []byte {
	raw := rig.Case(b.T, "statements/"+name)
	if archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw))); err == nil {
		content, err := fs.ReadFile(archive, archive.File[0].Name)
		require.NoError(b.T, err)
		var packed bytes.Buffer
		w := zip.NewWriter(&packed)
		member, _ := w.Create(archive.File[0].Name)
		_, _ = member.Write(b.ours(string(content)))
		require.NoError(b.T, w.Close())
		return packed.Bytes()
	}
	return b.ours(string(raw))
}

func (b books) ours(text string) []byte {
	next, today := 0, b.Now().In(vilnius.Zone())
	text = caseStamp.ReplaceAllStringFunc(text, func(string) string { next++; return "Nr. " + b.stamps[next-1] })
	text = splitStamp.ReplaceAllString(text, b.stamps[0][:11]+"${1}"+b.stamps[0][11:])
	return []byte(strings.NewReplacer("2026-12-21", today.Format(time.DateOnly), "20261221", today.Format("20060102"),
		"2026-12-01", today.AddDate(0, 0, -20).Format(time.DateOnly)).Replace(caseAccount.ReplaceAllString(text, b.Payments.IBAN)))
}

// read says what a file comes to, and then which flags the payments have.
func (b books) read(raw []byte) string {
	file, err := statement.Read(raw, statement.Options{MaxUnpacked: 1 << 20})
	require.NoError(b.T, err)
	record := func(string) audit.Record { return audit.Record{}.Stamped(b.T.Context(), b.Now()) }
	results, err := reconcile.Reconciler{SQL: b.SQL().PaymentStore, Now: b.Now, Audit: record}.Run(b.T.Context(), file.Statements)
	require.NoError(b.T, err)
	var said []string
	for _, r := range results {
		said = append(said, fmt.Sprint(r.Agreed, " agreed"))
		for _, d := range r.Differences {
			said = append(said, strings.TrimSpace(string(d.Kind)+" "+d.Entry.Reference()))
		}
		if r.Warning.EN != "" {
			said = append(said, r.Warning.EN[:6])
		}
	}
	for _, w := range file.Warnings {
		said = append(said, regexp.MustCompile(`\d+\.\d\d.*|".*"`).FindString(w.EN))
	}
	for _, stamp := range b.stamps {
		p, err := b.SQL().PaymentByStamp(b.T.Context(), stamp)
		require.NoError(b.T, err)
		for _, flag := range p.Flags {
			said = append(said, "flag "+string(flag))
		}
	}
	return strings.Join(said, "; ")
}

func startBooks(t *testing.T, payments int) books {
	rig.ConformancePath(t, "")
	b := books{Platform: rig.Start(t, rig.Options{})}
	for i := range payments {
		_, stamp := b.PayFee(fmt.Sprint(i), "Rinkliava", "pay")
		b.stamps = append(b.stamps, stamp)
	}
	return b
}

func TestStatementCases(t *testing.T) {
	for files, c := range map[string]struct {
		payments int
		want     string
	}{
		"control.xml today-camt052.xml zipped.zip litas-esis.acc bank-export.csv no-booking-date.xml": {1, "1 agreed"},

		"overlap-daily.xml overlap-monthly.xml": {1, "1 agreed"},
		"reference-only-in-txdtls.xml":          {1, "0 agreed; unknown_credit FC0000000002; not_credited"},
		"purpose-in-35-char-lines.xml":          {1, "1 agreed"},
		"two-returns-in-one-entry.xml":          {2, "0 agreed; reversed R2; reversed R2; flag reversed; flag reversed"},
		"two-currencies.xml":                    {1, "0 agreed; 1 agreed"},
		"period-ends-at-midnight.xml":           {1, "0 agreed; not_credited"},
		"totals-disagree.xml":                   {1, "1 agreed; ; 99.00, and its entries give 12.50."},
		"zero-padded-amount.xml":                {1, "1 agreed"},
		"one-account-without-iban.xml":          {1, `1 agreed; "4000001"`},
		"batch-instdamt.xml":                    {2, "2 agreed"},
	} {
		t.Run(strings.Fields(files)[0], func(t *testing.T) {
			t.Parallel()
			b := startBooks(t, c.payments)
			for name := range strings.FieldsSeq(files + " " + files) {
				require.Equal(t, c.want, b.read(b.file(name)), name)
			}
		})
	}
}

func TestNothingIsMissingUntilEveryPageIsIn(t *testing.T) {
	b := startBooks(t, 3)
	page := func(number, last string, stamp int) []byte {
		return []byte(strings.NewReplacer("<PgNb>1", "<PgNb>"+number, ">false<", ">"+last+"<", b.stamps[0], b.stamps[stamp]).Replace(string(b.file("page-1-of-2.xml"))))
	}
	require.Equal(t, "1 agreed; Page 1", b.read(page("3", "true", 1)))
	require.Equal(t, "1 agreed; Page 2", b.read(page("1", "false", 0)))
	require.Equal(t, "1 agreed; not_credited", b.read(page("2", "false", 0)))
	require.Equal(t, "1 agreed; not_credited", b.read(page("1", "false", 0)))
}

func TestABanksChargeDoesNotHideAMissingCredit(t *testing.T) {
	b := startBooks(t, 1)
	require.Equal(t, "0 agreed; not_credited", b.read([]byte(strings.NewReplacer("12.50", "0.29", `"K"`, `"D"`).Replace(string(b.file("bank-export.csv"))))))
}
