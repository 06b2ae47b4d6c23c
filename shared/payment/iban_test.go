package payment_test

import (
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
)

func parseIBAN(text string) (account payment.IBAN, err error) {
	err = account.UnmarshalText([]byte(text))
	return account, err
}

func TestIBANs(t *testing.T) {
	for text, want := range map[string]payment.IBAN{
		"LT121000011101001000":             "LT121000011101001000",
		" lt12 1000 0111\u00a00100 1000\n": "LT121000011101001000",
		"LT029999900000000001":             "LT029999900000000001",
		"LV80BANK0000435195001":            "LV80BANK0000435195001",
		"GB82 west 1234 5698 7654 32":      "GB82WEST12345698765432",
		"NO9386011117947":                  "NO9386011117947",
		"MT84MALT011000012345MTLCAST001S":  "MT84MALT011000012345MTLCAST001S",
	} {
		got, err := parseIBAN(text)
		require.NoError(t, err, text)
		require.Equal(t, want, got)
	}
	for want, texts := range map[string][]string{
		"is not an IBAN": {
			"", "LT12", "LT12100001110100100", "LT1210000111010010000", "LT12100001110100100A", "LT12-1000-0111-0100-1000",
			"121000011101001000", "NO938601111794", "GB82" + strings.Repeat("1", 31),
		},
		// The last has the right remainder, in digits that no bank issues.
		"check digits are wrong": {"LT211000011101001000", "GB82WEST12345698765423", "LT999999900000000001"},
	} {
		for _, text := range texts {
			got, err := parseIBAN(text)
			require.ErrorContains(t, err, want, text)
			require.Empty(t, got)
		}
	}
}

func TestAnyOneWrongDigitInAnIBANIsFound(t *testing.T) {
	const sound = "LT121000011101001000"
	for i := 2; i < len(sound); i++ {
		for _, digit := range "0123456789" {
			text := sound[:i] + string(digit) + sound[i+1:]
			_, err := parseIBAN(text)
			require.Equal(t, text == sound, err == nil, text)
		}
	}
}

func FuzzIBAN(f *testing.F) {
	f.Add("lt12 1000 0111 0100 1000")
	f.Add("GB82WEST12345698765432")
	f.Fuzz(func(t *testing.T, text string) {
		account, err := parseIBAN(text)
		if err != nil {
			return
		}
		require.Equal(t, account, payment.PlainIBAN(string(account)))
		digits := ""
		for _, c := range account[4:] + account[:4] {
			digits += strconv.Itoa(strings.IndexRune("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", c))
		}
		number, ok := new(big.Int).SetString(digits, 10)
		require.True(t, ok)
		require.EqualValues(t, 1, number.Mod(number, big.NewInt(97)).Int64())
	})
}
