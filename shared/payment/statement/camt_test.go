package statement_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
)

const (
	account = `<Acct><Id><IBAN>LT121000011101001000</IBAN></Id></Acct>`

	credit02 = `<Ntry><NtryRef>N1</NtryRef><Amt Ccy="EUR">12.50</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts>
<BookgDt><Dt>2026-07-01</Dt></BookgDt><AcctSvcrRef>A1</AcctSvcrRef>
<NtryDtls><TxDtls><Refs><EndToEndId>E1</EndToEndId></Refs><RltdPties><Dbtr><Nm>Ūla</Nm></Dbtr><Cdtr><Nm>Biudžetas</Nm></Cdtr></RltdPties>
<RmtInf><Ustrd>Nr. 1234567890123456</Ustrd><Strd><CdtrRefInf><Ref>5740</Ref></CdtrRefInf></Strd></RmtInf></TxDtls></NtryDtls></Ntry>`
)

var (
	credit08 = strings.NewReplacer("<Sts>BOOK</Sts>", "<Sts><Cd>BOOK</Cd></Sts>", "<Nm>Ūla</Nm>", "<Pty><Nm>Ūla</Nm></Pty>").Replace(credit02)

	// midnight starts 1 July in Vilnius.
	midnight = time.Date(2026, 6, 30, 21, 0, 0, 0, time.UTC)
	credit   = payment.Entry{Line: "A1", Amount: 1250, Currency: "EUR", Booked: midnight, Payer: "Ūla", Text: "E1 Nr. 1234567890123456 5740"}
)

func document(version string, statements ...string) string {
	return `<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.` + version + `">
<BkToCstmrStmt><Stmt>` + strings.Join(statements, "</Stmt>\n<Stmt>") + `</Stmt></BkToCstmrStmt></Document>`
}

func changed(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(credit02) }

var options = statement.Options{MaxUnpacked: 1 << 20}

func readAll(t *testing.T, file string) statement.File {
	t.Helper()
	found, err := statement.Read([]byte(file), options)
	require.NoError(t, err)
	require.True(t, statement.Is([]byte(file)))
	return found
}

func warnings(f statement.File) (all string) {
	for _, w := range f.Warnings {
		all += w.EN + "\n"
	}
	return all
}

// read returns a file's only statement, with its times in UTC.
func read(t *testing.T, file string) payment.Statement {
	t.Helper()
	statements := readAll(t, file).Statements
	require.Len(t, statements, 1)
	s := statements[0]
	s.From, s.Until = s.From.UTC(), s.Until.UTC()
	for i := range s.Entries {
		s.Entries[i].Booked = s.Entries[i].Booked.UTC()
	}
	return s
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var raw []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		raw = order.AppendUint16(raw, unit)
	}
	return string(raw)
}

func TestOneCreditHoweverItIsWritten(t *testing.T) {
	plain := document("02", account+credit02)
	declared := func(encoding string) string {
		return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\n" + plain
	}
	for name, file := range map[string]string{
		"version 02":      plain,
		"version 08":      document("08", account+credit08),
		"a prefix":        strings.NewReplacer("</", "</c:", "<", "<c:", "xmlns", "xmlns:c").Replace(plain),
		"BOM":             "\ufeff" + declared("UTF-8"),
		"UTF-16LE":        inUTF16(binary.LittleEndian, declared("UTF-16")),
		"UTF-16BE":        inUTF16(binary.BigEndian, declared("UTF-16")),
		"Windows-1257":    strings.NewReplacer("Ū", "\xdb", "ž", "\xfe").Replace(declared("windows-1257")),
		"undeclared 1257": strings.NewReplacer("Ū", "\xdb", "ž", "\xfe").Replace(plain),
		"version 13":      document("13", account+credit08),
		"zipped":          zipped("a/b.xml", plain, "__MACOSX/._b.xml", "junk"),
		"CRLF":            strings.ReplaceAll(plain, ">", ">\r\n  "),
		"a comment":       strings.Replace(plain, "12345678", "1234<!-- -->5678", 1),
		"a spaced IBAN":   strings.Replace(plain, "LT121000", "lt12 1000 ", 1),
	} {
		require.Equal(t, payment.Statement{
			Format: "camt.053", Account: "LT121000011101001000", Currency: "EUR", From: midnight, Until: midnight.AddDate(0, 0, 1),
			Entries: []payment.Entry{credit}, Credits: payment.Tally{Count: 1, Sum: 1250}, Digest: read(t, plain).Digest,
		}, read(t, file), name)
	}
}

func TestWhichEntriesCount(t *testing.T) {
	reversal := credit
	reversal.Debit = true
	refund := reversal
	refund.Unexplained = true
	const side = "CRDT</CdtDbtInd>"
	for entry, want := range map[string][]payment.Entry{
		changed(side, side+"<RvslInd>false</RvslInd>"):                                                                            {credit},
		changed(side, "DBIT</CdtDbtInd><RvslInd>true</RvslInd>"):                                                                  {reversal},
		changed(side, "DBIT</CdtDbtInd><RvslInd>1</RvslInd>"):                                                                     {reversal},
		changed(side, side+"<RvslInd>true</RvslInd>"):                                                                             {credit}, // it undoes a refund
		changed(side, side+"<RvslInd>true</RvslInd>", "123456", ""):                                                               nil,
		changed("CRDT", "DBIT", "</TxDtls>", "<RtrInf/></TxDtls>"):                                                                {reversal},
		changed("CRDT", "DBIT", "<NtryDtls>", "<BkTxCd><Domn><Fmly><SubFmlyCd>RRTN</SubFmlyCd></Fmly></Domn></BkTxCd><NtryDtls>"): {reversal},
		changed("CRDT", "DBIT"):                         {refund},
		changed("CRDT", "DBIT", "123456", ""):           nil,
		changed(">BOOK<", ">PDNG<", "BookgDt", "ValDt"): nil,
		changed(">BOOK<", "><Cd>INFO</Cd><"):            nil,
	} {
		require.Equal(t, want, read(t, document("02", account+entry)).Entries, entry)
	}
}

func TestAmounts(t *testing.T) {
	for text, want := range map[string]payment.Cents{"12": 1200, "12.5": 1250, "12.50000": 1250, ".29": 29, "12.": 1200, "+1.15": 115, "000000000000012.50": 1250} {
		require.Equal(t, want, read(t, document("02", account+changed("12.50", text))).Entries[0].Amount, text)
	}
}

func batch(side string, transactions ...string) string {
	return `<Ntry><NtryRef>N1</NtryRef><Amt Ccy="EUR">3.00</Amt><CdtDbtInd>` + side + `</CdtDbtInd><Sts>BOOK</Sts><BookgDt><Dt>2026-07-01</Dt></BookgDt>
<NtryDtls><TxDtls>` + strings.Join(transactions, "</TxDtls><TxDtls>") + `</TxDtls></NtryDtls></Ntry>`
}

func TestBatches(t *testing.T) {
	const (
		one02 = `<Refs><AcctSvcrRef>T1</AcctSvcrRef></Refs><AmtDtls><TxAmt><Amt Ccy="EUR">1.00</Amt></TxAmt></AmtDtls>
<RltdPties><Dbtr><Nm>Ūla</Nm></Dbtr></RltdPties><RmtInf><Ustrd>one</Ustrd></RmtInf>`
		two02 = `<AmtDtls><TxAmt><Amt Ccy="EUR">2.00</Amt></TxAmt></AmtDtls><RmtInf><Ustrd>two</Ustrd></RmtInf>`
		one08 = `<Refs><AcctSvcrRef>T1</AcctSvcrRef></Refs><Amt Ccy="EUR">1.00</Amt><CdtDbtInd>CRDT</CdtDbtInd>
<RltdPties><Dbtr><Pty><Nm>Ūla</Nm></Pty></Dbtr></RltdPties><RmtInf><Ustrd>one</Ustrd></RmtInf>`
		two08 = `<Amt Ccy="EUR">2.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><AmtDtls><TxAmt><Amt Ccy="USD">2.20</Amt></TxAmt></AmtDtls><RmtInf><Ustrd>two</Ustrd></RmtInf>`
		debit = `<Amt Ccy="EUR">4.00</Amt><CdtDbtInd>DBIT</CdtDbtInd><RmtInf><Ustrd>refund</Ustrd></RmtInf>`
	)
	both := []payment.Entry{
		{Transaction: "T1", Amount: 100, Currency: "EUR", Booked: midnight, Payer: "Ūla", Text: "one"},
		{Amount: 200, Currency: "EUR", Booked: midnight, Text: "two"},
	}
	for file, want := range map[string][]payment.Entry{
		document("02", account+batch("CRDT", one02, two02)):        both,
		document("08", account+batch("CRDT", one08, two08)):        both,
		document("08", account+batch("CRDT", one08, debit, two08)): both,
		document("08", account+batch("DBIT", one08, debit)):        both[:1],
		document("02", account+batch("DBIT", one02, two02)):        nil,
	} {
		require.Equal(t, want, read(t, file).Entries, file)
	}
}

func TestThePeriod(t *testing.T) {
	period := func(from, to string) string {
		return "<FrToDt><FrDtTm>" + from + "</FrDtTm><ToDtTm>" + to + "</ToDtTm></FrToDt>"
	}
	for content, hours := range map[string][2]time.Duration{
		period("2026-07-01T00:00:00", "2026-07-02T23:59:59") + credit02:                                                                                            {0, 48},
		period("2026-07-01T00:00:00+03:00", "2026-07-01T23:59:59.999+03:00"):                                                                                       {0, 24},
		period("2026-07-01T00:00:00Z", "2026-07-01T23:59:59Z"):                                                                                                     {3, 27},
		period("2026-07-01T00:00:00", "2026-07-02T00:00:00"):                                                                                                       {0, 48},
		period("2026-07-01T00:00:00", "2026-07-02T00:00:00") + balance("CLBD", "0"):                                                                                {0, 24},
		period("2026-07-01T00:00:00", "2026-07-01T23:59:59") + "<CreDtTm>2026-07-01T09:59:59</CreDtTm>":                                                            {0, 10},
		period("2026-07-01T00:00:00", "2026-07-02T00:00:00") + strings.Replace(balance("CLBD", "0"), "<Dt>2026-07-01</Dt>", "<DtTm>2026-07-01T23:59:59</DtTm>", 1): {0, 24},
		"<FrToDt/>" + credit02:                                              {0, 24},
		changed("BookgDt", "ValDt"):                                         {0, 24},
		changed("07-01", "07-03") + credit02:                                {0, 72},
		credit02 + changed("07-01", "07-02", "CRDT", "DBIT"):                {0, 48},
		credit02 + changed("07-01", "07-02", ">BOOK<", ">PDNG<"):            {0, 24},
		changed("<Dt>2026-07-01</Dt>", "<DtTm>2026-07-01T21:30:00Z</DtTm>"): {24, 48},
		changed("2026-07-01", "2026-07-01+03:00"):                           {0, 24},
	} {
		s := read(t, document("02", account+content))
		require.Equal(t, [2]time.Duration{hours[0] * time.Hour, hours[1] * time.Hour}, [2]time.Duration{s.From.Sub(midnight), s.Until.Sub(midnight)}, content)
	}
	s := read(t, document("02", account+changed("07-01", "10-25")))
	require.Equal(t, 25*time.Hour, s.Until.Sub(s.From), "the clocks go back that day")
}

func TestOnlyAStatedPeriodMakesAReportComplete(t *testing.T) {
	const period = "<FrToDt><FrDtTm>2026-07-01T00:00:00</FrDtTm><ToDtTm>2026-07-01T23:59:59</ToDtTm></FrToDt>"
	for _, c := range []struct {
		format, tag, period string
		complete            bool
	}{{"camt.052", "Rpt", period, true}, {"camt.052", "Rpt", "", false}, {"camt.054", "Ntfctn", period, false}} {
		s := read(t, strings.NewReplacer("camt.053", c.format, "Stmt>", c.tag+">").Replace(document("08", account+c.period+credit08)))
		require.Equal(t, []payment.Entry{credit}, s.Entries)
		require.Equal(t, c.format, s.Format)
		require.Equal(t, c.complete, !s.Until.IsZero(), c)
	}
}

func balance(kind, amount string) string {
	return `<Bal><Tp><CdOrPrtry><Cd>` + kind + `</Cd></CdOrPrtry></Tp><Amt Ccy="EUR">` + amount + `</Amt><CdtDbtInd>CRDT</CdtDbtInd><Dt><Dt>2026-07-01</Dt></Dt></Bal>`
}

func page(number, last, content string) string {
	return document("08", "<Id>S</Id><StmtPgntn><PgNb>"+number+"</PgNb><LastPgInd>"+last+"</LastPgInd></StmtPgntn>"+account+content)
}

func TestTotalsAndBalances(t *testing.T) {
	summary := func(tag, count, sum string) string {
		return "<TxsSummry><" + tag + "><NbOfNtries>" + count + "</NbOfNtries><Sum>" + sum + "</Sum></" + tag + "></TxsSummry>"
	}
	one := func(content string) string { return document("02", account+content+credit02) }
	firstPage := page("1", "false", balance("OPBD", "1")+summary("TtlNtries", "2", "25")+credit08)
	for file, want := range map[string]string{
		one(summary("TtlCdtNtries", "1", "12.5") + balance("PRCD", "1") + balance("CLBD", "13.50")): "^$",
		one(summary("TtlNtries", "2", "25") + changed(">BOOK<", ">PDNG<")):                          "^$",
		one(summary("TtlCdtNtries", "3", "99")):                                                     "(?s)credits is 3, and its entries give 1.*credits is 99.00, and its entries give 12.50",
		one(summary("TtlDbtNtries", "0", "5")):                                                      "sum of debits is 5.00, and its entries give 0.00",
		one(balance("OPBD", "1") + balance("CLBD", "20")):                                           "closing balance is 20.00 EUR.* gives 13.50",
		one(batch("CRDT", `<Amt Ccy="EUR">1</Amt>`, `<Amt Ccy="EUR">1</Amt>`)):                      "is for 3.00, and its transactions add up to 2.00",
		firstPage: "^$",
		zipped("2.xml", page("2", "true", balance("CLBD", "26")+credit08), "1.xml", firstPage): "^$",
		zipped("2.xml", page("2", "true", balance("CLBD", "27")+credit08), "1.xml", firstPage): "closing balance is 27.00 EUR.* gives 26.00",
	} {
		require.Regexp(t, want, warnings(readAll(t, file)), file)
	}
}

func TestPages(t *testing.T) {
	one, two := read(t, page("1", "false", "")).Page, read(t, page("00002", "true", "")).Page
	require.Equal(t, payment.Page{Set: two.Set, Number: 1}, one)
	require.Equal(t, payment.Page{Set: one.Set, Number: 2, Last: true}, two)
	require.Zero(t, read(t, page("1", "true", "")).Page)
	today := func(hour string) string {
		return read(t, page("1", "false", "<CreDtTm>2026-07-01T"+hour+"</CreDtTm><FrToDt><FrDtTm>2026-07-01T00:00:00</FrDtTm><ToDtTm>2026-07-01T23:59:59</ToDtTm></FrToDt>")).Page.Set
	}
	require.Equal(t, today("12:00:01"), today("12:00:05"))
	require.NotEqual(t, today("12:00:01"), today("18:00:00"), "a later export of a day that had not ended")
	require.NotEqual(t, one.Set, read(t, strings.Replace(page("1", "false", ""), ">S<", ">T<", 1)).Page.Set)
}

func TestAnOddAccountDoesNotSinkTheRest(t *testing.T) {
	found := readAll(t, document("02", account+credit02+credit02, "<Acct><Id><Othr><Id>4000001</Id></Othr></Id></Acct>"+credit02,
		"<Acct><Id><Othr><Id>LT029999900000000001EUR</Id></Othr></Id></Acct>"))
	require.Len(t, found.Statements, 2)
	require.Len(t, found.Statements[0].Entries, 2)
	require.EqualValues(t, "LT029999900000000001", found.Statements[1].Account)
	require.Contains(t, warnings(found), `"4000001" has no IBAN`)
}

func TestAnOddEntryDoesNotSinkTheRest(t *testing.T) {
	for entry, want := range map[string]string{
		changed("12.50", "12.505"):        `"12.505" is not an amount`,
		changed("12.50", "-12.50"):        "is not an amount",
		changed("12.50", "."):             "is not an amount",
		changed(` Ccy="EUR"`, ""):         "Ccy is missing",
		changed("CRDT", "C"):              "is not CRDT or DBIT",
		changed(">BOOK<", ">DONE<"):       "is not BOOK",
		changed("2026-07-01", "1.7.2026"): `BookgDt/Dt "1.7.2026"`,
		batch("CRDT", "", ""):             "in a batch, the amount is missing",
	} {
		entries := read(t, document("02", account+credit02+entry)).Entries
		require.Equal(t, credit, entries[0])
		require.Contains(t, entries[1].Flaw, want)
	}
}
