package paymentconfig_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
)

// settings are those of one entry. An empty value leaves a setting out.
type settings map[string]string

func (s settings) with(changes settings) string {
	all := maps.Clone(s)
	maps.Copy(all, changes)
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if all[name] != "" {
			pairs = append(pairs, name+": "+all[name])
		}
	}
	return "{" + strings.Join(pairs, ", ") + "}"
}

var (
	paymentBank = settings{"id": "b", "name": "{lt: B}", "url": `"https://b.example/"`, "code": "B", "client_id": "US", "key": "own.key", "certificates": "[own.crt]"}
	feeContract = settings{
		"pid": "PAY1", "name": "{lt: P}", "certificates": "[own.crt]", "allowed_hosts": "[s.example]", "receiver": "{name: Iždas, iban: lt12 1000 0111 0100 1000}",
	}
)

func loadPayments(t *testing.T, contract settings, banks ...settings) (*paymentconfig.Config, error) {
	text := configtest.Sound + "payment_contracts: [" + feeContract.with(contract) + "]\npayment_banks:\n"
	for _, bank := range banks {
		text += "  - " + paymentBank.with(bank) + "\n"
	}
	return read(config.Strict, configtest.Write(t, text))
}

func TestPaymentDefaults(t *testing.T) {
	c, err := loadPayments(t, nil, settings{})
	require.NoError(t, err)
	contract, ok := c.Contract("PAY1")
	require.True(t, ok)
	require.Equal(t, paymentconfig.Receiver{Name: "Iždas", IBAN: "LT121000011101001000"}, contract.Receiver)
	_, ok = c.Contract("P1")
	require.False(t, ok, "a sign-in service is no contract")

	bank, ok := c.PaymentBank("b")
	require.True(t, ok)
	require.Equal(t, []payment.Currency{payment.EUR}, bank.Currencies)
	require.Zero(t, bank.Commission)
	require.Equal(t, merchant.Merchant{
		Dialect: banklink.Dialect{Version: "009", CharsetField: "VK_ENCODING", LengthUnit: "characters", Lists: map[banklink.Service][]string{}},
		Service: "1011", BankID: "B", ClientID: "US",
	}, bank.Merchant())
	_, err = bank.ReadKey()
	require.NoError(t, err)
}

func TestAPaymentBanksSettingsGoOverItsPreset(t *testing.T) {
	for preset, code := range map[string]string{"swedbank": "HP", "seb": "70440", "luminor": "112029270", "danske": "SMPOLT22"} {
		c, err := loadPayments(t, nil, settings{"preset": preset, "code": ""})
		require.NoError(t, err)
		require.Equal(t, code, c.PaymentBanks[0].Merchant().BankID)
	}
	c, err := loadPayments(t, nil, settings{
		"preset": "danske", "service": "1002", "version": "009", "commission": "0.29", "charset": "windows-1257", "charset_field": "VK_CHARSET",
		"length_unit": "bytes", "skip_empty_fields": "true", "fields": "{1901: [VK_SERVICE, VK_SND_ID, VK_REC_ID, VK_STAMP]}",
	})
	require.NoError(t, err)
	require.EqualValues(t, 29, c.PaymentBanks[0].Commission)
	m := c.PaymentBanks[0].Merchant()
	require.Equal(t, []string{"B", "1002", "009", "WINDOWS-1257", "VK_CHARSET", "bytes"},
		[]string{m.BankID, string(m.Service), string(m.Version), strings.ToUpper(m.Charset.String()), m.CharsetField, string(m.LengthUnit)})
	require.True(t, m.SkipEmpty)
	require.Len(t, m.List("1901"), 4)
	require.NotContains(t, m.List("1101"), "VK_T_NO", "the preset's other lists stay")
	require.NotContains(t, merchant.Presets["danske"].Lists, banklink.Service("1901"), "the preset itself is not changed")
}

func TestPaymentBankFaults(t *testing.T) {
	for _, row := range [][3]string{
		{"id", "Big", "id: may hold"}, {"name", "", "name"}, {"url", "", "url: is required"}, {"url", `"http://b.example/"`, "url: must be https"},
		{"code", "", "code: must be"}, {"client_id", "Ž", "client_id: must be"}, {"key", "", "key: is required"}, {"certificates", "", "certificates: needs"},
		{"preset", "swedbnak", "preset:"}, {"service", "4012", "service:"}, {"version", "8", "version:"},
		{"currencies", "[]", "currencies: needs"}, {"currencies", "[LTL]", "currencies[0]:"},
		{"commission", "0.295", "commission:"}, {"commission", "-1", "commission:"},
		{"charset", "koi8-r", "charset:"}, {"charset_field", "X", "charset_field:"}, {"length_unit", "words", "length_unit:"},
		{"fields", "{1111: [VK_SERVICE, VK_SND_ID, VK_REC_ID, VK_STAMP]}", "fields: 1111 must sign VK_AMOUNT"},
		{"fields", "{1901: [VK_SERVICE, VK_SND_ID, VK_REC_ID, VK_STAMP, VK_MAC]}", "fields: 1901 cannot sign VK_MAC"},
		{"fields", "{1110: [VK_SERVICE]}", `fields: "1110" is not known`},
	} {
		_, err := loadPayments(t, nil, settings{row[0]: row[1]})
		require.ErrorContains(t, err, "payment_banks[0]."+row[2])
	}
	_, err := loadPayments(t, nil, settings{}, settings{})
	require.ErrorContains(t, err, `payment_banks[1].id: "b" is used twice`)
}

func TestContractFaults(t *testing.T) {
	for _, row := range [][3]string{
		{"pid", "", "pid: is required"}, {"pid", strings.Repeat("P", 51), "pid: has at most 50"},
		{"name", "", "name"}, {"certificates", "", "certificates: needs"},
		{"receiver", "{name: I}", "receiver.iban: is required"}, {"receiver", "{iban: LT121000011101001000}", "receiver.name: is required"},
		{"receiver", "{name: I, iban: LT211000011101001000}", "receiver.iban: the IBAN's check digits"},
		{"receiver", "{name: " + strings.Repeat("ž", 201) + ", iban: LT121000011101001000}", "receiver.name:"},
		{"allowed_hosts", "", "allowed_hosts: needs"}, {"allowed_hosts", `["https://s.example"]`, "allowed_hosts[0]:"},
		{"allowed_hosts", `["*.example"]`, "allowed_hosts[0]:"}, {"allowed_hosts", `[s.example/a]`, "allowed_hosts[0]:"}, {"allowed_hosts", `[":443"]`, "allowed_hosts[0]:"},
		{"banks", "[b, c]", "banks[1]: is not an id"}, {"banks", "[]", "banks: needs"},
		{"signing_key", "z", "signing_key: is not an id"}, {"reply_hash", "sha1, refuse_sha1: true", "reply_hash: cannot be sha1"},
	} {
		_, err := loadPayments(t, settings{row[0]: row[1]}, settings{})
		require.ErrorContains(t, err, "payment_contracts[0]."+row[2], row[1])
	}
	_, err := loadPayments(t, settings{"pid": strings.Repeat("Ž", 50)}, settings{})
	require.NoError(t, err)
}

func TestWhichBanksAreOffered(t *testing.T) {
	for _, row := range []struct {
		listed   string
		currency payment.Currency
		want     []string
	}{
		{"", "EUR", []string{"b", "both"}}, {"", "USD", []string{"both"}},
		{"[own-account, both]", "EUR", []string{"both", "own-account"}}, {"[b]", "USD", nil},
	} {
		c, err := loadPayments(t, settings{"banks": row.listed},
			settings{}, settings{"id": "both", "currencies": "[EUR, USD]"}, settings{"id": "own-account", "preset": "swedbank"})
		require.NoError(t, err)
		var offered []string
		for _, bank := range c.BanksFor(&c.Contracts[0], row.currency) {
			offered = append(offered, bank.ID)
		}
		require.Equal(t, row.want, offered, row)
	}
}

func TestWhereAResultMayGo(t *testing.T) {
	c, err := loadPayments(t, settings{"allowed_hosts": `[s.example, "t.example:8443", "u.example:443"]`}, settings{})
	require.NoError(t, err)
	contract := &c.Contracts[0]
	for address, fault := range map[string]string{
		"https://s.example/a": "", "https://S.Example:443/a": "", "https://t.example:8443/": "", "https://u.example/": "",
		"http://s.example/": "must be https", "https://t.example/": "is not on", "https://s.example:8443/": "is not on",
		"https://a.s.example/": "is not on", "https://s.example.other.example/": "is not on", "https://other.example/s.example": "is not on",
	} {
		for field, order := range map[string]payment.Order{
			"returnUrl": {ReturnURL: address}, "webServiceUrl": {ReturnURL: "https://browser.example/", WebServiceURL: address},
		} {
			got, err := c.ResultAddress(contract, order)
			if fault != "" {
				require.ErrorContains(t, err, field+" "+fault, address)
				continue
			}
			require.NoError(t, err, address)
			require.Equal(t, address, got)
		}
	}

	c.Sandbox = true
	plain := payment.Order{ReturnURL: "http://other.example/"}
	_, err = c.ResultAddress(contract, plain)
	require.ErrorContains(t, err, "allowed_hosts", "the sandbox keeps to a list that is given")
	_, err = c.ResultAddress(&paymentconfig.Contract{}, plain)
	require.NoError(t, err)
}

func TestAnInvisibleCharacterIsNamedAsTheCause(t *testing.T) {
	for _, r := range []rune{0x200d, 0x200b, 0xad, 0x202e} {
		_, err := loadPayments(t, settings{"receiver": fmt.Sprintf("{name: Iž%cdas, iban: LT121000011101001000}", r)}, settings{"preset": "se" + string(r) + "b"})
		require.ErrorContains(t, err, fmt.Sprintf("printable characters, with no tab; it has an invisible character, %U, at position 3", r))
		require.Regexp(t, `preset: .*invisible character`, err.Error())
		require.NotContains(t, err.Error(), "is required")
	}
}

func TestLuminorHasTwoCodesUntilOneIsSet(t *testing.T) {
	for code, want := range map[string][]bool{"": {true, true}, "112029270": {true, false}, "112029720": {false, true}} {
		c, err := loadPayments(t, nil, settings{"preset": "luminor", "code": code})
		require.NoError(t, err)
		m := c.PaymentBanks[0].Merchant()
		require.Equal(t, want, []bool{m.IsBank("112029270"), m.IsBank("112029720")})
		require.False(t, m.IsBank(""))
		require.Equal(t, code == "", strings.Contains(strings.Join(c.Warnings(time.Now()), "\n"), "payment bank b: set code"))
	}
}

func TestThirdPartyGoesOnlyIntoSignedFieldsThatDecideNothing(t *testing.T) {
	for mapping, want := range map[string]string{
		"{payer: VK_REF}":        "third_party.payer:",
		"{payerCode: VK_PAYER}":  "third_party.payerCode: must be a field that request 1011 signs",
		"{payerCode: VK_AMOUNT}": "third_party.payerCode: must be a field that request 1011 signs",
		"{payerCode: VK_MSG}":    "third_party.payerCode: must be a field that request 1011 signs",
	} {
		_, err := loadPayments(t, nil, settings{"third_party": mapping})
		require.ErrorContains(t, err, want)
	}
	_, err := loadPayments(t, nil, settings{"third_party": "{paymentCode: VK_REF}"})
	require.NoError(t, err)
}

func read(mode config.Mode, file string) (*paymentconfig.Config, error) {
	c := paymentconfig.Of(config.Load(mode, file))
	return c, c.Err()
}
