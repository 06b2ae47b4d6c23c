package merchant_test

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

var key = sync.OnceValue(func() *rsa.PrivateKey {
	k, _ := rsa.GenerateKey(rand.Reader, 1024)
	return k
})

func trusted() []*rsa.PublicKey { return []*rsa.PublicKey{&key().PublicKey} }

var latin7, _ = charset.Lookup("iso-8859-13")

var noon = time.Date(2026, 7, 1, 9, 0, 0, 0, time.UTC)

const (
	stamp   = "1234567890123456"
	payee   = "LT121000011101001000"
	backURL = "https://v.example/b"
)

func merchantOf(preset string) merchant.Merchant {
	m := merchant.Presets[preset]
	m.BankID, m.ClientID = "BANK", "US"
	return m
}

func paymentRequest(t *testing.T, m merchant.Merchant, name, purpose string) url.Values {
	p := &payment.Payment{
		Order:    payment.Order{Amount: 1250, Currency: payment.EUR, Message: purpose, PaymentCode: "5740"},
		Receiver: payment.Receiver{Name: name, IBAN: payee},
	}
	form, err := m.SignPayment(p, payment.Attempt{Stamp: stamp, Total: 1279}, backURL, lang.Lithuanian, noon, key())
	require.NoError(t, err)
	return form
}

func paymentReply(t *testing.T, m merchant.Merchant, service banklink.Service, changes banklink.Fields) url.Values {
	fields := m.PaymentReplyFields(banklink.Fields{
		"VK_SND_ID": "US", "VK_STAMP": stamp, "VK_AMOUNT": "12.79", "VK_CURR": "EUR", "VK_ACC": payee, "VK_NAME": "Iždas", "VK_REF": "5740", "VK_MSG": "M",
	}, "77", "Ūla", noon)
	maps.Copy(fields, changes)
	form, err := m.Sign(service, fields, key())
	require.NoError(t, err)
	return form
}

// requireMAC checks a MAC over values with | between them, without the package's own lists.
func requireMAC(t *testing.T, form url.Values, values string) {
	t.Helper()
	hash := map[string]crypto.Hash{"008": crypto.SHA1, "009": crypto.SHA512}[form.Get("VK_VERSION")]
	h := hash.New()
	for value := range strings.SplitSeq(values, "|") {
		fmt.Fprintf(h, "%03d%s", utf8.RuneCountInString(value), value)
	}
	mac, err := base64.StdEncoding.DecodeString(form.Get("VK_MAC"))
	require.NoError(t, err)
	require.NoError(t, rsa.VerifyPKCS1v15(&key().PublicKey, hash, h.Sum(nil), mac), "%s\n%v", values, form)
}

func TestWhatEachPresetAsks(t *testing.T) {
	const (
		head    = "|US|" + stamp + "|12.79|EUR|"
		purpose = "5740|Už leidimą Nr. " + stamp
		tail    = "|" + backURL + "|" + backURL + "|2026-07-01T12:00:00+0300"
	)
	presets := map[string]string{
		"standard": "1011|009" + head + payee + "|Iždas|" + purpose + tail,
		"swedbank": "1002|008" + head + purpose,
		"seb":      "1001|009" + head + payee + "|Iždas|" + purpose,
		"luminor":  "2001|008" + head + payee + "|40100|Iždas|" + purpose,
		"siauliu":  "1001|008" + head + payee + "|5740|71800|Iždas|" + purpose,
		"danske":   "1001|008" + head + payee + "|5740|74000|Iždas|" + purpose,
	}
	require.Len(t, presets, len(merchant.Presets))
	for preset, want := range presets {
		m := merchantOf(preset)
		form := paymentRequest(t, m, "Iždas", "Už leidimą")
		requireMAC(t, form, want)
		require.Equal(t, []string{backURL, backURL, "LIT"}, []string{form.Get("VK_RETURN"), form.Get("VK_CANCEL"), form.Get("VK_LANG")})
		require.Equal(t, preset != "swedbank", m.NamesPayee())
		require.Empty(t, m.Unsigned())
	}
	for service, want := range map[banklink.Service]string{
		"1012": "1012|009" + head + purpose + tail,
		"2001": "2001|009" + head + payee + "|10000|Iždas|" + purpose,
	} {
		m := merchantOf("standard")
		m.Service = service
		requireMAC(t, paymentRequest(t, m, "Iždas", "Už leidimą"), want)
	}
}

func TestThePurposeFitsAndKeepsTheStamp(t *testing.T) {
	for purpose, want := range map[string]string{
		"":                      "",
		"a \r\n\tb":             "a b ",
		"a\u202eb":              "a?b ",
		strings.Repeat("ž", 74): strings.Repeat("ž", 74) + " ",
		strings.Repeat("ū", 75): strings.Repeat("ū", 74) + " ",
	} {
		form := paymentRequest(t, merchantOf("standard"), strings.Repeat("ž", 71), purpose)
		require.Equal(t, want+"Nr. "+stamp, form.Get("VK_MSG"))
		require.Equal(t, strings.Repeat("ž", 70), form.Get("VK_NAME"))
	}
}

func TestALongPurposeKeepsItsNumbers(t *testing.T) {
	const message = "Rinkliava už statybos leidimą, byla A-2026/17, mokama iš anksto"
	for room, want := range map[int]string{
		63: message,
		60: "Rinkliava už statybos leidimą, byla A-2026/17, mokama iš ank",
		46: "Rinkliava už statybos leidimą, byla A-2026/17,",
		28: "Rinkliava už byla A-2026/17,",
		10: "A-2026/17,",
		9:  "A-2026/17",
	} {
		kept, cut := merchant.Merchant{PurposeLength: room + len(" Nr. "+stamp)}.Purpose(message)
		require.Equal(t, want, kept)
		require.Equal(t, want != message, cut)
	}
	for preset := range merchant.Presets {
		purpose := paymentRequest(t, merchantOf(preset), "Iždas", strings.Repeat("ž", 125)+" byla A-2026/17").Get("VK_MSG")
		require.True(t, strings.HasSuffix(purpose, "ž byla A-2026/17 Nr. "+stamp), purpose)
		require.Equal(t, map[bool]int{true: 95, false: 140}[preset == "standard"], utf8.RuneCountInString(purpose))
	}
}

func TestThirdPartyIsSignedWhereTheBankTakesIt(t *testing.T) {
	m := merchantOf("standard")
	m.Lists = map[banklink.Service][]string{"1011": {"VK_SERVICE", "VK_REF", "VK_PAYER", "VK_PAYER_CODE", "VK_FIRM"}}
	m.ThirdParty = map[string]string{
		"personFirstName": "VK_PAYER", "personLastName": "VK_PAYER", "payerCode": "VK_PAYER_CODE", "companyCode": "VK_FIRM", "paymentCode": "VK_REF",
	}
	p := &payment.Payment{Order: payment.Order{PaymentCode: "5740", ThirdParty: map[string]string{
		"personFirstName": "Ūla\n", "personLastName": "Bandymaitė", "payerCode": "49202299924", "companyVatCode": "LT1",
	}}}
	form, err := m.SignPayment(p, payment.Attempt{Stamp: stamp}, backURL, lang.Lithuanian, noon, key())
	require.NoError(t, err)
	require.NotContains(t, form.Encode(), "LT1")
	form.Set("VK_VERSION", "009")
	requireMAC(t, form, "1011|5740|Ūla Bandymaitė|49202299924|")
}

func TestAReplyInAnotherCharsetCountsAndSaysSo(t *testing.T) {
	const payer = "UAB „Ąžuolų šešėlis“"
	dialect := func(name string, unit banklink.LengthUnit) merchant.Merchant {
		m := merchantOf("seb")
		m.LengthUnit = unit
		require.NoError(t, m.Charset.UnmarshalText([]byte(name)))
		return m
	}
	all := map[string]merchant.Merchant{
		"charset: utf-8, length_unit: characters": dialect("utf-8", banklink.Characters),
		"charset: utf-8, length_unit: bytes":      dialect("utf-8", banklink.Bytes),
		"charset: iso-8859-13":                    dialect("iso-8859-13", banklink.Characters),
		"charset: windows-1257":                   dialect("windows-1257", banklink.Characters),
	}
	for written, bank := range all {
		form := paymentReply(t, bank, "1101", banklink.Fields{"VK_SND_NAME": payer})
		for expected, ours := range all {
			got, err := ours.VerifyPayment(form, trusted(), noon)
			require.NoError(t, err)
			require.Equal(t, payer, got.Payer, "%s as %s", written, expected)
			require.Equal(t, map[bool]string{false: written}[written == expected], got.ReadWith)

			forged := maps.Clone(form)
			forged.Set("VK_AMOUNT", "99.79")
			_, err = ours.VerifyPayment(forged, trusted(), noon)
			require.Error(t, err)
		}
	}
}

func TestARequestVerifiesOnceTheBrowserHasEncodedIt(t *testing.T) {
	m := merchantOf("seb")
	m.Charset, m.CharsetField = latin7, "VK_CHARSET"
	form := paymentRequest(t, m, "Iždas", "Už я")
	require.Equal(t, "Už ? Nr. "+stamp, form.Get("VK_MSG"))
	require.Equal(t, "ISO-8859-13", form.Get("VK_CHARSET"))
	for name := range form {
		form.Set(name, strings.ReplaceAll(form.Get(name), "ž", "\xfe"))
	}
	got, err := m.Verify(form, trusted(), "1001")
	require.NoError(t, err)
	require.Equal(t, "Iždas", got.Fields["VK_NAME"])
}

func TestWhatEachReplySays(t *testing.T) {
	const (
		money = "12.79|EUR|" + payee + "|Iždas||Ūla|5740|M"
		dated = money + "|01.07.2026"
	)
	now := noon.Add(time.Hour)
	for preset := range merchant.Presets {
		rows := map[banklink.Service]struct {
			signed  string
			outcome payment.Outcome
		}{
			"1101": {"77|" + dated, payment.Paid}, "1111": {"77|" + money + "|2026-07-01T12:00:00+0300", payment.Paid},
			"1201": {money, payment.Accepted},
			"1901": {"5740|M", payment.Cancelled}, "1902": {"5740|M|", payment.Cancelled}, "1911": {"5740|M", payment.Cancelled},
		}
		require.Len(t, rows, len(merchant.PaymentReplies))
		for service, row := range rows {
			if service == "1101" && (preset == "siauliu" || preset == "danske") {
				row.signed = dated
			}
			m := merchantOf(preset)
			form := paymentReply(t, m, service, nil)
			requireMAC(t, form, fmt.Sprintf("%s|%s|BANK|US|%s|%s", service, m.Version, stamp, row.signed))

			want := payment.Answer{Stamp: stamp, Outcome: row.outcome, BankCode: "BANK", Time: now, Message: form.Encode()}
			if row.outcome != payment.Cancelled {
				want.Amount, want.Currency, want.Account, want.Payer = "12.79", payment.EUR, payee, "Ūla"
			}
			if strings.HasPrefix(row.signed, "77") {
				want.Transaction = "77"
			}
			if service == "1111" {
				want.Time = noon
			}
			// Anyone can add what the service does not sign.
			for _, name := range []string{"VK_AUTO", "VK_T_NO", "VK_AMOUNT", "VK_ACC"} {
				if !form.Has(name) {
					form.Set(name, "Y")
				}
			}
			got, err := m.VerifyPayment(form, trusted(), now)
			require.NoError(t, err)
			require.Equal(t, want, got, "%s %s", preset, service)

			for _, name := range m.List(service)[2:] {
				changed := maps.Clone(form)
				changed.Set(name, form.Get(name)+"0")
				_, err = m.VerifyPayment(changed, trusted(), now)
				require.ErrorIs(t, err, banklink.ErrMAC, name)
			}
		}
	}
}

func TestTheBanksWaysOfWritingAReply(t *testing.T) {
	m := merchantOf("seb")
	verify := func(form url.Values) payment.Answer {
		got, err := m.VerifyPayment(form, trusted(), time.Time{})
		require.NoError(t, err)
		return got
	}
	require.Equal(t, "12.79", verify(paymentReply(t, m, "1101", banklink.Fields{"VK_AMOUNT": "12,79"})).Amount)
	require.Equal(t, noon, verify(paymentReply(t, m, "1111", banklink.Fields{"VK_T_DATETIME": "2026-07-01T12:00:00+03:00"})).Time)
	require.True(t, verify(paymentReply(t, m, "1101", banklink.Fields{"VK_SND_ID": "OTHER"})).ForOthers)
	require.True(t, verify(paymentReply(t, m, "1901", banklink.Fields{"VK_REC_ID": "OTHER"})).ForOthers)

	for _, service := range []banklink.Service{"1101", "1201"} {
		form := paymentReply(t, m, service, nil)
		form["VK_ACC"] = form["VK_REC_ACC"]
		form.Del("VK_REC_ACC")
		require.Equal(t, payee, verify(form).Account)
		require.NotContains(t, form, "VK_REC_ACC", "the caller's form is left alone")
	}
}

func TestRefusedPaymentReplies(t *testing.T) {
	m := merchantOf("standard")
	for change, want := range map[string]string{
		"VK_SERVICE=1101":                 "VK_MAC does not verify",
		"VK_SERVICE=3013":                 "VK_SERVICE is not one of",
		"VK_VERSION=008":                  "VK_VERSION is not 009",
		"VK_AMOUNT=12.79&VK_AMOUNT=99.00": "VK_AMOUNT is repeated",
		"VK_SND_NAME=%DB":                 "VK_SND_NAME is not in UTF-8",
		"VK_MAC=":                         "VK_MAC is missing",
	} {
		form := paymentReply(t, m, "1201", nil)
		changes, _ := url.ParseQuery(change)
		maps.Copy(form, changes)
		_, err := m.VerifyPayment(form, trusted(), noon)
		require.ErrorContains(t, err, want)
	}
	_, err := m.VerifyPayment(paymentRequest(t, m, "Iždas", ""), trusted(), noon)
	require.ErrorContains(t, err, "VK_SERVICE is not one of", "our own request is no reply")
}

func TestPaymentListsThatWouldNotBeSafe(t *testing.T) {
	for service, names := range map[banklink.Service]string{
		"1011": "VK_SERVICE VK_SND_ID VK_STAMP VK_AMOUNT VK_CURR",
		"1111": "VK_SERVICE VK_SND_ID VK_REC_ID VK_STAMP VK_AMOUNT VK_CURR VK_REC_ACC",
		"1201": "VK_SERVICE VK_SND_ID VK_REC_ID VK_STAMP VK_AMOUNT VK_CURR VK_REC_ACC",
		"1911": "VK_SERVICE VK_SND_ID VK_REC_ID VK_STAMP",
	} {
		for name := range strings.FieldsSeq(names) {
			m := merchantOf("standard")
			m.Lists = map[banklink.Service][]string{service: slices.DeleteFunc(slices.Clone(m.List(service)), func(n string) bool { return n == name })}
			require.Equal(t, []string{string(service) + " must sign " + name}, m.Unsigned())
		}
	}
}

// Whatever is done to a bank's "accepted", it says the same or is refused.
func FuzzVerifyPayment(f *testing.F) {
	f.Add("Ūla", "VK_AUTO=Y&VK_T_NO=1", false)
	f.Add("", "VK_SERVICE=1101&VK_ACC=LT", true)
	f.Fuzz(func(t *testing.T, payer, overwritten string, bytes bool) {
		m := merchantOf("seb")
		if bytes {
			m.LengthUnit = banklink.Bytes
		}
		if len(payer) > 999 || !utf8.ValidString(payer) {
			return
		}
		form := paymentReply(t, m, "1201", banklink.Fields{"VK_SND_NAME": payer})
		want, err := m.VerifyPayment(form, trusted(), noon)
		require.NoError(t, err)
		require.Equal(t, payer, want.Payer)
		extra, _ := url.ParseQuery(overwritten)
		maps.Copy(form, extra)
		if got, err := m.VerifyPayment(form, trusted(), noon); err == nil {
			require.Equal(t, want, got)
		}
	})
}
