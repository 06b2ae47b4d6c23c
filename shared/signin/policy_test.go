package signin

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

func TestARequestNeverWidensThePolicy(t *testing.T) {
	policy := Policy{Targets: []Target{Citizen, Business}, Means: []Means{Bank, IdentityCard, EmployeeCard}, MinAssurance: Substantial}
	for _, c := range []struct {
		request Request
		means   Means
		level   Assurance
		want    error
	}{
		{Request{}, Bank, Substantial, nil},
		{Request{}, Bank, Low, ErrAssuranceTooLow},
		{Request{}, Bank, "", ErrAssuranceTooLow},
		{Request{}, EIDAS, High, ErrProviderRefused},
		{Request{}, EmployeeCard, High, ErrProviderRefused},
		{Request{Means: []Means{IdentityCard}}, Bank, High, ErrProviderRefused},
		{Request{Means: []Means{"auth.stork", Bank}}, Bank, High, nil},
		{Request{Means: []Means{EIDAS}}, EIDAS, High, ErrProviderRefused},
		{Request{Target: Business}, Bank, High, nil},
		{Request{Target: Employee}, Bank, High, ErrProviderRefused},
	} {
		require.Equal(t, c.want, policy.Accepts(c.request, c.means, c.level), "%+v", c)
	}
}

func TestPostback(t *testing.T) {
	open := Policy{PostbackURL: "https://own.example/back"}
	listed := Policy{PostbackURL: open.PostbackURL, AllowedPostbacks: []string{"https://a.example/app"}}
	for requested, want := range map[string][2]bool{ // honoured by open, by listed
		"https://own.example/back":              {true, true},
		"https://a.example/app":                 {true, true},
		"https://A.example/app/token/1?x=1&y=2": {true, true},
		"http://a.example/app":                  {true, false},
		"https://a.example/application":         {true, false},
		"https://a.example:8443/app":            {true, false},
		"https://a.example.evil.example/app":    {true, false},
		"https://a.example/app/../other":        {true, false},
		"https://a.example/app/%2e%2e/other":    {true, false},
		"https://a.example@evil.example/app":    {false, false},
		`https://a.example/app/\evil.example`:   {false, false},
		"javascript:alert(1)":                   {false, false},
		"//a.example/app":                       {false, false},
		"https://a.example/app\r\nX: y":         {false, false},
	} {
		for i, policy := range []Policy{open, listed} {
			got, err := policy.Postback(requested)
			if want[i] {
				require.NoError(t, err, requested)
				require.Equal(t, requested, got)
			} else {
				require.ErrorIs(t, err, fault.PostbackRefused, requested)
			}
		}
	}
	got, err := listed.Postback("")
	require.NoError(t, err)
	require.Equal(t, open.PostbackURL, got)
	_, err = Policy{}.Postback("")
	require.ErrorIs(t, err, fault.PostbackRefused)
}
