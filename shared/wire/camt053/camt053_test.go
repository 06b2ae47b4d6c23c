package camt053_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/wire/camt053"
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
	credit   = payment.Entry{Reference: "A1", Amount: 1250, Currency: "EUR", Booked: midnight, Payer: "Ūla", Text: "E1 Nr. 1234567890123456 5740"}
)

func document(version string, statements ...string) string {
	return `<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.` + version + `">
<BkToCstmrStmt><Stmt>` + strings.Join(statements, "</Stmt>\n<Stmt>") + `</Stmt></BkToCstmrStmt></Document>`
}

func changed(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(credit02) }

// read returns a file's only statement, with its times in UTC.
func read(t *testing.T, file string) payment.Statement {
	t.Helper()
	statements, err := camt053.Read([]byte(file))
	require.NoError(t, err)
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
		"version 02":    plain,
		"version 08":    document("08", account+credit08),
		"a prefix":      strings.NewReplacer("</", "</c:", "<", "<c:", "xmlns", "xmlns:c").Replace(plain),
		"BOM":           "\ufeff" + declared("UTF-8"),
		"UTF-16LE":      inUTF16(binary.LittleEndian, declared("UTF-16")),
		"UTF-16BE":      inUTF16(binary.BigEndian, declared("UTF-16")),
		"Windows-1257":  strings.NewReplacer("Ū", "\xdb", "ž", "\xfe").Replace(declared("windows-1257")),
		"CRLF":          strings.ReplaceAll(plain, ">", ">\r\n  "),
		"a comment":     strings.Replace(plain, "12345678", "1234<!-- -->5678", 1),
		"a spaced IBAN": strings.Replace(plain, "LT121000", "lt12 1000 ", 1),
	} {
		require.Equal(t, payment.Statement{
			Account: "LT121000011101001000", From: midnight, Until: midnight.AddDate(0, 0, 1), Entries: []payment.Entry{credit},
		}, read(t, file), name)
	}
}

func TestWhichEntriesCount(t *testing.T) {
	reversal := credit
	reversal.Reversal = true
	const side = "CRDT</CdtDbtInd>"
	for entry, want := range map[string][]payment.Entry{
		changed(side, side+"<RvslInd>false</RvslInd>"):           {credit},
		changed(side, "DBIT</CdtDbtInd><RvslInd>true</RvslInd>"): {reversal},
		changed(side, "DBIT</CdtDbtInd><RvslInd>1</RvslInd>"):    {reversal},
		changed(side, side+"<RvslInd>true</RvslInd>"):            nil, // it undoes a debit
		changed("CRDT", "DBIT"):                                  nil,
		changed(">BOOK<", ">PDNG<", "BookgDt", "ValDt"):          nil,
		changed(">BOOK<", "><Cd>INFO</Cd><"):                     nil,
	} {
		require.Equal(t, want, read(t, document("02", account+entry)).Entries, entry)
	}
}

func TestAmounts(t *testing.T) {
	for text, want := range map[string]payment.Cents{"12": 1200, "12.5": 1250, "12.50000": 1250, ".29": 29, "12.": 1200, "+1.15": 115} {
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
		{Reference: "T1", Amount: 100, Currency: "EUR", Booked: midnight, Payer: "Ūla", Text: "one"},
		{Reference: "N1", Amount: 200, Currency: "EUR", Booked: midnight, Text: "two"},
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
		period("2026-07-01T00:00:00", "2026-07-02T23:59:59") + credit02:      {0, 48},
		period("2026-07-01T00:00:00+03:00", "2026-07-01T23:59:59.999+03:00"): {0, 24},
		period("2026-07-01T00:00:00Z", "2026-07-01T23:59:59Z"):               {3, 27},
		changed("07-01", "07-03") + credit02:                                 {0, 72},
		credit02 + changed("07-01", "07-02", "CRDT", "DBIT"):                 {0, 48},
		credit02 + changed("07-01", "07-02", ">BOOK<", ">PDNG<"):             {0, 24},
		changed("<Dt>2026-07-01</Dt>", "<DtTm>2026-07-01T21:30:00Z</DtTm>"):  {24, 48},
		changed("2026-07-01", "2026-07-01+03:00"):                            {0, 24},
	} {
		s := read(t, document("02", account+content))
		require.Equal(t, [2]time.Duration{hours[0] * time.Hour, hours[1] * time.Hour}, [2]time.Duration{s.From.Sub(midnight), s.Until.Sub(midnight)}, content)
	}
	s := read(t, document("02", account+changed("07-01", "10-25")))
	require.Equal(t, 25*time.Hour, s.Until.Sub(s.From), "the clocks go back that day")
}

func TestSeveralAccounts(t *testing.T) {
	statements, err := camt053.Read([]byte(document("02", account+credit02+credit02, strings.Replace(account, "LT121000011101001000", "LT029999900000000001", 1))))
	require.NoError(t, err)
	require.Len(t, statements, 2)
	require.Len(t, statements[0].Entries, 2)
	require.Equal(t, payment.Statement{Account: "LT029999900000000001"}, statements[1])
}

func TestFaults(t *testing.T) {
	sound := document("02", account+credit02)
	for file, want := range map[string]string{
		"Data;Suma\r\n":                                           "not XML",
		sound[:len(sound)-3]:                                      "not well-formed",
		"<!DOCTYPE Document>" + sound:                             "DOCTYPE",
		strings.Replace(sound, "Ū", "\xdb", 1):                    "name the encoding",
		strings.Replace(sound, "camt.053", "camt.052", 1):         "not a camt.053 statement",
		strings.ReplaceAll(sound, "BkToCstmrStmt", "Other"):       "holds no BkToCstmrStmt/Stmt",
		document("02", credit02):                                  "Acct/Id/IBAN is missing",
		document("02", account+changed("12.50", "12.505")):        "/Ntry/Amt: \"12.505\" is not an amount",
		document("02", account+changed("12.50", "-12.50")):        "is not an amount",
		document("02", account+changed("12.50", ".")):             "is not an amount",
		document("02", account+changed(` Ccy="EUR"`, "")):         "Ccy is missing",
		document("02", account+changed("CRDT", "C")):              "is not CRDT or DBIT",
		document("02", account+changed(">BOOK<", ">DONE<")):       "is not BOOK",
		document("02", account+changed("2026-07-01", "1.7.2026")): "BookgDt/Dt \"1.7.2026\"",
		document("02", account+batch("CRDT", "", "")):             "/TxDtls: the amount is missing",
		document("02", account+"<FrToDt/>"):                       "FrDtTm",
	} {
		_, err := camt053.Read([]byte(file))
		require.ErrorContains(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(document("02", account+credit02)))
	f.Add([]byte(document("08", account+credit08+batch("CRDT", `<Amt Ccy="EUR">1</Amt>`, `<Amt Ccy="EUR">.5</Amt><CdtDbtInd>DBIT</CdtDbtInd>`))))
	f.Fuzz(func(t *testing.T, raw []byte) {
		statements, err := camt053.Read(raw)
		if err != nil {
			return
		}
		require.NotEmpty(t, statements)
		for _, s := range statements {
			require.NotEmpty(t, s.Account)
			for _, entry := range s.Entries {
				require.GreaterOrEqual(t, entry.Amount, payment.Cents(0))
				require.NotEmpty(t, entry.Currency)
			}
		}
	})
}

func TestAReturnedCreditIsAReversal(t *testing.T) {
	statements, err := camt053.Read([]byte(document("02", account+`<?viewer plain?><Ntry><Amt Ccy="EUR">1</Amt><CdtDbtInd>DBIT</CdtDbtInd><Sts>BOOK</Sts>
		<BookgDt><Dt>2026-01-02</Dt></BookgDt><NtryDtls><TxDtls><RtrInf/></TxDtls></NtryDtls></Ntry>`)))
	require.NoError(t, err)
	require.Len(t, statements[0].Entries, 1)
	require.True(t, statements[0].Entries[0].Reversal)
}
