package banklinkauth_test

import (
	"crypto/rand"
	"crypto/rsa"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
)

var key = sync.OnceValue(func() *rsa.PrivateKey {
	k, _ := rsa.GenerateKey(rand.Reader, 1024)
	return k
})

func trusted() []*rsa.PublicKey { return []*rsa.PublicKey{&key().PublicKey} }

var (
	noon      = time.Date(2026, 7, 1, 9, 0, 0, 0, time.UTC)
	ula       = banklinkauth.Customer{Code: "38507149914", Name: "Ūla Bandymaitė"}
	latin7, _ = charset.Lookup("iso-8859-13")
)

func contract(service banklink.Service) banklinkauth.Contract {
	return banklinkauth.Contract{Dialect: banklink.Dialect{Version: banklink.SHA512}, Service: service, BankID: "BANK", ClientID: "US"}
}

func reply(t require.TestingT, c banklinkauth.Contract, changes banklink.Fields) url.Values {
	fields := c.ReplyFields(banklink.Fields{"VK_SND_ID": "US", "VK_NONCE": "n", "VK_RID": "r"}, ula, noon)
	maps.Copy(fields, changes)
	form, err := c.Sign(banklinkauth.Replies[c.Service], fields, key())
	require.NoError(t, err)
	return form
}

func TestRequests(t *testing.T) {
	request := banklinkauth.Request{Nonce: "n", ReturnURL: "https://v.example/b", Time: noon, Language: lang.English}
	for service, want := range map[banklink.Service]string{
		"4001": "VK_REPLY=3002&VK_DATE=01.07.2026&VK_TIME=12:00:00",
		"4002": "VK_REC_ID=BANK&VK_NONCE=n",
		"4011": "VK_REPLY=3012&VK_DATETIME=2026-07-01T12:00:00%2B0300&VK_RID=n",
		"4012": "VK_REC_ID=BANK&VK_NONCE=n&VK_DATETIME=2026-07-01T12:00:00%2B0300&VK_RID=n",
	} {
		c := contract(service)
		c.Charset, c.CharsetField = latin7, "VK_CHARSET"
		form, err := c.SignRequest(request, key())
		require.NoError(t, err)
		form.Del("VK_MAC")
		fields, _ := url.ParseQuery(want + "&VK_VERSION=009&VK_SND_ID=US&VK_RETURN=https://v.example/b&VK_LANG=ENG&VK_CHARSET=ISO-8859-13&VK_SERVICE=" + string(service))
		require.Equal(t, fields, form)
		require.Empty(t, c.ListFaults())
	}
	request.ReturnURL = "https://ž.example/"
	_, err := contract("4012").SignRequest(request, key())
	require.EqualError(t, err, "VK_RETURN is not ASCII")
}

func TestWhatTiesEachReply(t *testing.T) {
	for _, row := range []struct {
		service  banklink.Service
		blankRID bool
		nonces   string
		dated    bool
	}{
		{"4001", false, "", true}, {"4002", false, "n", false},
		{"4011", false, "r", true}, {"4011", true, "", true},
		{"4012", false, "nr", true}, {"4012", true, "n", true},
	} {
		c := contract(row.service)
		c.BlankRID = row.blankRID
		got, err := c.VerifyReply(reply(t, c, nil), trusted())
		require.NoError(t, err)
		require.Equal(t, ula, got.Customer)
		require.Equal(t, row.nonces, strings.Join(got.Nonces, ""), row)
		require.Equal(t, row.dated, slices.ContainsFunc(got.Instants, noon.Equal), row)
	}
}

func TestRefusedReplies(t *testing.T) {
	c := contract("4012")
	older := c
	older.Version = banklink.SHA1
	edited := func(name string, values ...string) url.Values {
		form := reply(t, c, nil)
		form[name] = values
		return form
	}
	for want, form := range map[string]url.Values{
		"VK_SERVICE is not":            reply(t, contract("4011"), nil),
		"VK_VERSION is not 009":        reply(t, older, nil),
		"VK_SND_ID is not":             reply(t, c, banklink.Fields{"VK_SND_ID": "OTHER"}),
		"VK_REC_ID is not":             reply(t, c, banklink.Fields{"VK_REC_ID": ""}),
		"VK_COUNTRY is not LT":         reply(t, c, banklink.Fields{"VK_COUNTRY": "EE"}),
		"check digit":                  reply(t, c, banklink.Fields{"VK_USER_ID": "38507149915"}),
		"VK_USER_NAME is empty":        reply(t, c, banklink.Fields{"VK_USER_NAME": "Ūla\nB"}),
		"VK_DATETIME is not":           reply(t, c, banklink.Fields{"VK_DATETIME": "2026-07-01T12:00:00"}),
		"VK_USER_ID is repeated":       edited("VK_USER_ID", string(ula.Code), "39001010000"),
		"VK_USER_NAME is not in UTF-8": edited("VK_USER_NAME", "\xDBla"),
		"VK_OTHER is longer":           edited("VK_OTHER", strings.Repeat("x", 1000)),
		"VK_MAC is missing":            edited("VK_MAC"),
		"VK_MAC does not verify":       edited("VK_USER_ID", "39001010000"),
	} {
		_, err := c.VerifyReply(form, trusted())
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), "3850714")
	}
}

func TestInfo(t *testing.T) {
	const person = "ID:38507149914;NAME:Ūla Bandymaitė"
	company := ula
	company.CompanyCode, company.CompanyName = "300000001", "UAB A:B"
	c := contract("4002")
	for info, want := range map[string]banklinkauth.Customer{
		person:                  ula,
		person + ";":            ula,
		person + ";KONTO:LT60":  ula,
		person + ";OWNER_ID:":   ula,
		person + ";REG:1234567": ula,
		person + ";OWNER_ID:38507149914;OWNER_NAME:Ūla Bandymaitė":           ula,
		person + ";OWNER_ID:39001010000;OWNER_NAME:Kitas Asmuo":              ula,
		person + ";OWNER_ID:300000001;OWNER_NAME:UAB A:B":                    company,
		"NIMI:Ūla Bandymaitė; ISIK:38507149914;REG:300000001;EVNIMI:UAB A:B": company,

		"":                           {},
		"ID:38507149914":             {},
		"ISIK:160992-10610;NIMI:A B": {},
		person + ";ISIK:39001010000": {},
		person + ";stray":            {},
		person + ";OWNER_ID:300000001;OWNER_NAME:A\tB":            {},
		person + ";OWNER_ID:300000001;OWNER_NAME:A;REG:300000002": {},
	} {
		got, err := c.VerifyReply(reply(t, c, banklink.Fields{"VK_INFO": info}), trusted())
		require.Equal(t, want, got.Customer, info)
		require.Equal(t, want.Code == "", err != nil, info)
	}
}

func TestListsThatWouldNotBeSafe(t *testing.T) {
	const head = "VK_SERVICE VK_VERSION VK_SND_ID "
	for _, row := range [][3]string{
		{"3003", "VK_SERVICE VK_VERSION VK_NONCE VK_INFO", "must sign VK_SERVICE, VK_VERSION and VK_SND_ID"},
		{"3003", head + "VK_INFO", "must sign a nonce or a time"},
		{"3003", head + "VK_NONCE", "or else VK_INFO"},
		{"3003", head + "VK_NONCE VK_INFO VK_USER_ID", "or else VK_INFO"},
		{"3003", head + "VK_DATE VK_INFO", "both VK_DATE and VK_TIME"},
		{"3003", head + "VK_NONCE VK_INFO VK_MAC", "cannot sign VK_MAC"},
		{"4002", head + "VK_RETURN", "that its reply returns"},
		{"4002", head + "VK_NONCE VK_STAMP", "lists VK_STAMP"},
	} {
		c := contract("4002")
		c.Lists = map[banklink.Service][]string{banklink.Service(row[0]): strings.Fields(row[1])}
		require.Len(t, c.ListFaults(), 1, row)
		require.Contains(t, c.ListFaults()[0], row[2])
	}
}

// The fuzzer's values are signed, to show that even the bank cannot make us accept a bad one.
func FuzzVerifyReply(f *testing.F) {
	f.Add("ID:38507149914;NAME:Ūla B;OWNER_ID:300000001;OWNER_NAME:UAB", "25.10.2026", "03:30:00", "VK_AUTO=N")
	f.Fuzz(func(t *testing.T, info, date, clock, overwritten string) {
		c := contract("4001")
		signed := banklink.Fields{"VK_SERVICE": "3002", "VK_VERSION": "009", "VK_USER": "", "VK_SND_ID": "BANK", "VK_INFO": info, "VK_DATE": date, "VK_TIME": clock}
		form, err := c.Sign("3002", signed, key())
		if err != nil {
			return
		}
		extra, _ := url.ParseQuery(overwritten)
		maps.Copy(form, extra)
		if got, err := c.VerifyReply(form, trusted()); err == nil {
			require.Equal(t, signed, got.Fields)
			require.Len(t, got.Customer.Code, 11)
			require.Contains(t, info, string(got.Customer.Code))
			require.NotEmpty(t, got.Instants)
		}
	})
}
