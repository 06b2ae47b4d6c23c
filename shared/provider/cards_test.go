package provider

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/pki"
)

func TestEachSerialNumberFitsOneKindOfCard(t *testing.T) {
	resident := identity.Facts{identity.LTPersonalCode: "38507149914", identity.Birthday: "1985-07-14"}
	eResident := identity.Facts{identity.ILTUCode: "90000000001", identity.Birthday: "1990-03-08", identity.Nationality: "UA"}
	for serial, fits := range map[string]map[identity.Means]identity.Facts{
		"PNOLT-38507149914": {identity.IdentityCard: resident, identity.SignatureProvider: resident},
		"38507149914":       {identity.IdentityCard: resident, identity.SignatureProvider: resident},
		"PNOLT-90000000001": {identity.EResidentCard: eResident},
		"90000000001":       {identity.EResidentCard: eResident},
		"PNOLT-90000000129": {identity.EResidentCard: {identity.ILTUCode: "90000000129", identity.Birthday: "1990-03-08", identity.Nationality: "UA"}},
		"VT0000001":         {identity.EmployeeCard: {identity.EmployeeCode: "VT0000001"}},
		"VT38507149914":     nil,
		"PNOEE-38507149914": nil,
		"PASLT-12345678":    nil,
	} {
		holder := pki.Holder{GivenName: "A", Surname: "B", Country: "LT", SerialNumber: serial, Birthday: "1990-03-08", Citizenship: "UA"}
		for _, means := range []identity.Means{identity.IdentityCard, identity.SignatureProvider, identity.EmployeeCard, identity.EResidentCard} {
			person, err := cardholder(means, holder)
			want, ok := fits[means]
			if !ok {
				require.Error(t, err, "%s as %s", serial, means)
				continue
			}
			want[identity.FirstName], want[identity.LastName] = "A", "B"
			require.Equal(t, want, person, "%s as %s", serial, means)
		}
	}
}

func TestACardWithOneName(t *testing.T) {
	for means, code := range map[identity.Means]identity.Value{
		identity.IdentityCard:  {Item: identity.LTPersonalCode, Text: "30000000003"},
		identity.EResidentCard: {Item: identity.ILTUCode, Text: "90000000129"},
		identity.EmployeeCard:  {Item: identity.EmployeeCode, Text: "VT0000001"},
	} {
		person, err := cardholder(means, pki.Holder{Surname: "B", SerialNumber: code.Text})
		require.NoError(t, err)
		require.Equal(t, identity.Facts{code.Item: code.Text, identity.LastName: "B"}, person)
	}
}

func TestACardsOriginIsWrittenAsBrowsersWriteIt(t *testing.T) {
	for public, want := range map[string]string{"https://a.example:443": "https://a.example", "https://a.example:8443": "https://a.example:8443"} {
		all := cards(World{Config: &config.Config{PublicURL: public, Cards: []config.Card{{ID: "a"}}}})
		require.Equal(t, want, all[0].Connector.(cardConnector).origin)
	}
}
