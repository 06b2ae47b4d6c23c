package signinconfig_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
)

func loadBank(t *testing.T, settings string) (*signinconfig.Bank, error) {
	c, err := read(config.Addition, configtest.Write(t,
		`banks: [{id: b, name: {lt: B}, code: B, login_url: "https://b.example/", certificates: [old.crt], `+settings+`}]`))
	return &c.Banks[0], err
}

const banklinkSettings = "protocol: banklink, client_id: US, key: own.key"

func TestBankDefaults(t *testing.T) {
	bank, err := loadBank(t, banklinkSettings)
	require.NoError(t, err)
	require.Equal(t, signinconfig.FirstLast, bank.NameOrder)
	require.Equal(t, banklinkauth.Contract{
		Dialect: banklink.Dialect{Version: "009", CharsetField: "VK_ENCODING", LengthUnit: "characters"}, Service: "4012", BankID: "B", ClientID: "US",
	}, bank.BanklinkContract())

	bank, err = loadBank(t, "protocol: port1")
	require.NoError(t, err)
	require.Equal(t, signinconfig.Bank01, bank.Protocol)
}

func TestBankFaults(t *testing.T) {
	for settings, want := range map[string]string{
		"protocol: bank-01, key: own.key":                     "BANK-01 has no use for",
		"protocol: bank-01, banklink: {}":                     "banklink: is only for",
		"protocol: banklink, client_id: US":                   "key: is required",
		"protocol: banklink, client_id: Ž, key: own.key":      "client_id: must be",
		"protocol: citadele, client_id: US, key: own.key":     "key_certificate: is required",
		"protocol: bank-01, company_fields: {code: C}":        "BANK-01 has no use for",
		banklinkSettings + ", company_fields: {name: N}":      "company_fields.code: is required",
		banklinkSettings + ", company_fields: {code: VK_REG}": "the reply does not sign VK_REG",
		banklinkSettings + ", name_order: any":                "name_order:",
		banklinkSettings + ", banklink: {service: 3013}":      "banklink.service:",
		banklinkSettings + ", banklink: {version: 8}":         "use one of 008, 009",
		banklinkSettings + ", banklink: {length_unit: x}":     "banklink.length_unit:",
		banklinkSettings + ", banklink: {charset_field: x}":   "banklink.charset_field:",
		banklinkSettings + ", banklink: {fields: {3002: []}}": "use one of 4012, 3013",
		banklinkSettings + ", banklink: {fields: {3013: []}}": "3013 must sign",
	} {
		_, err := loadBank(t, settings)
		require.ErrorContains(t, err, want)
	}
}

func TestABanksKeyIsJudgedOnlyWhenRead(t *testing.T) {
	for settings, want := range map[string]string{
		"key: absent.key":                        "absent.key",
		"key: own.crt":                           "expected PRIVATE KEY",
		"key: old.key":                           "2048 bits",
		"key: own.key, key_certificate: old.crt": "is not the key of the certificate",
	} {
		bank, err := loadBank(t, "protocol: banklink, client_id: US, "+settings)
		require.NoError(t, err)
		_, err = bank.ReadKey()
		require.ErrorContains(t, err, want)
	}
}

func read(mode config.Mode, file string) (*signinconfig.Config, error) {
	c := signinconfig.Of(config.Load(mode, file))
	return c, c.Err()
}
