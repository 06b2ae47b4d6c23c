package signin_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin"
)

func TestPersonalCode(t *testing.T) {
	for code, birthday := range map[string]string{
		"38507149914": "1985-07-14",
		"49202299924": "1992-02-29",
		"50002299901": "2000-02-29",
		"60311059936": "2003-11-05",
		"39001019900": "1990-01-01", // needs the second weights
		"39001029940": "1990-01-02", // both weights give 10
		"34500009903": "",
		"90000000129": "",
		"9850714991" + string(signin.CheckDigit("9850714991")): "", // only looks like a date
	} {
		parsed, err := signin.ParsePersonalCode(code)
		require.NoError(t, err, code)
		require.Equal(t, birthday, signin.Resident(parsed, "A", "B")[signin.Birthday], code)
	}
	for code, want := range map[string]string{
		"3850714991": "11 digits", "385071499140": "11 digits", "38507 49914": "11 digits",
		"78507149918": "starts with", "38507149915": "check digit", "90000000128": "check digit",
	} {
		_, err := signin.ParsePersonalCode(code)
		require.ErrorContains(t, err, want, code)
	}
}

func TestANameThatAPersonLacksIsLeftOut(t *testing.T) {
	for _, none := range []string{"", " ", "-", "\u2013", "."} {
		require.Equal(t, signin.Facts{signin.LastName: "Pavyzdys"}, signin.Named(none, " Pavyzdys "))
		require.Equal(t, signin.Facts{signin.FirstName: "Ona"}, signin.Named("Ona", none))
		require.False(t, signin.HasName(none, none))
	}
}
