package cards

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
)

func TestEachSerialNumberFitsOneKindOfCard(t *testing.T) {
	resident := signin.Facts{signin.LTPersonalCode: "38507149914", signin.Birthday: "1985-07-14"}
	eResident := signin.Facts{signin.ILTUCode: "90000000001", signin.Birthday: "1990-03-08", signin.Nationality: "UA"}
	for serial, fits := range map[string]map[signin.Means]signin.Facts{
		"PNOLT-38507149914": {signin.IdentityCard: resident, signin.SignatureProvider: resident},
		"38507149914":       {signin.IdentityCard: resident, signin.SignatureProvider: resident},
		"PNOLT-90000000001": {signin.EResidentCard: eResident},
		"90000000001":       {signin.EResidentCard: eResident},
		"PNOLT-90000000129": {signin.EResidentCard: {signin.ILTUCode: "90000000129", signin.Birthday: "1990-03-08", signin.Nationality: "UA"}},
		"VT0000001":         {signin.EmployeeCard: {signin.EmployeeCode: "VT0000001"}},
		"VT38507149914":     nil,
		"PNOEE-38507149914": nil,
		"PASLT-12345678":    nil,
	} {
		holder := pki.Holder{GivenName: "A", Surname: "B", Country: "LT", SerialNumber: serial, Birthday: "1990-03-08", Citizenship: "UA"}
		for _, means := range []signin.Means{signin.IdentityCard, signin.SignatureProvider, signin.EmployeeCard, signin.EResidentCard} {
			person, err := cardholder(means, holder)
			want, ok := fits[means]
			if !ok {
				require.Error(t, err, "%s as %s", serial, means)
				continue
			}
			want[signin.FirstName], want[signin.LastName] = "A", "B"
			require.Equal(t, want, person, "%s as %s", serial, means)
		}
	}
}

func TestACardWithOneName(t *testing.T) {
	for means, code := range map[signin.Means]signin.Value{
		signin.IdentityCard:  {Item: signin.LTPersonalCode, Text: "30000000003"},
		signin.EResidentCard: {Item: signin.ILTUCode, Text: "90000000129"},
		signin.EmployeeCard:  {Item: signin.EmployeeCode, Text: "VT0000001"},
	} {
		person, err := cardholder(means, pki.Holder{Surname: "B", SerialNumber: code.Text})
		require.NoError(t, err)
		require.Equal(t, signin.Facts{code.Item: code.Text, signin.LastName: "B"}, person)
	}
}

func TestACardsOriginIsWrittenAsBrowsersWriteIt(t *testing.T) {
	for public, want := range map[string]string{"https://a.example:443": "https://a.example", "https://a.example:8443": "https://a.example:8443"} {
		all := Providers(provider.World{Config: &signinconfig.Config{Config: &config.Config{PublicURL: public}, Cards: []signinconfig.Card{{ID: "a"}}}})
		require.Equal(t, want, all[0].Connector.(cardConnector).origin)
	}
}
