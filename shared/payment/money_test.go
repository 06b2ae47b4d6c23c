package payment_test

import (
	"encoding/json"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
)

func TestParseCents(t *testing.T) {
	for text, want := range map[string]payment.Cents{
		"0": 0, "0.01": 1, "0.1": 10, "12": 1200, "12.5": 1250, "12.50": 1250, "12.50000": 1250, "012.05": 1205,
		// A float gets each of these wrong by a cent.
		"0.29": 29, "1.15": 115, "19.99": 1999,
		"9999999999999.99": 9999999999999_99,
	} {
		got, err := payment.ParseCents(text)
		require.NoError(t, err, text)
		require.Equal(t, want, got, text)
	}
	for _, text := range []string{
		"", ".", ".5", "5.", "12,50", "12.505", "0.001", "-1", "+1", " 1", "1\n", "1 000", "1.2.3", "1e2", "0x10", "1_0", "NaN", "١٢", "10000000000000",
	} {
		_, err := payment.ParseCents(text)
		require.ErrorContains(t, err, "is not an amount", "%q", text)
	}
}

func TestCentsAreWrittenWithTwoDecimals(t *testing.T) {
	for cents, want := range map[payment.Cents]string{0: "0.00", 5: "0.05", 50: "0.50", 1200: "12.00", -5: "-0.05", -1250: "-12.50"} {
		require.Equal(t, want, cents.String())
	}
}

func TestCentsAreTextInJSON(t *testing.T) {
	written, err := json.Marshal(payment.Cents(1250))
	require.NoError(t, err)
	require.Equal(t, `"12.50"`, string(written))
	var read payment.Cents
	require.NoError(t, json.Unmarshal(written, &read))
	require.EqualValues(t, 1250, read)
	require.Error(t, json.Unmarshal([]byte(`12.5`), &read))
	require.Error(t, json.Unmarshal([]byte(`"12.505"`), &read))
}

func FuzzParseCents(f *testing.F) {
	for _, seed := range []string{"12.5", "0.290", "9999999999999.99", "1e2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cents, err := payment.ParseCents(text)
		if err != nil {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		require.True(t, ok)
		require.Zero(t, exact.Cmp(big.NewRat(int64(cents), 100)))
		again, err := payment.ParseCents(cents.String())
		require.NoError(t, err)
		require.Equal(t, cents, again)
	})
}
