package contact_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/contact"
)

func TestPhonesAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]string{
		"+370 600 00001": "+37060000001", "8 600 00001": "+37060000001", "(0-600) 00001": "+37060000001", "0037060000001": "+37060000001",
		"+49 30 000000": "+4930000000", "+370 600": "", "+370 600 000011": "", "60000001": "", "+370 600 0000I": "", "": "",
	} {
		got, ok := contact.ParsePhone(text)
		require.Equal(t, want != "", ok, text)
		require.True(t, !ok || got == want, text)
	}
}

func TestEmails(t *testing.T) {
	for text, want := range map[string]bool{
		"ula+x@pastas.example": true, "ula": false, "ula@localhost": false, "Ūla <ula@pastas.example>": false,
		"a@b.example, c@d.example": false, "a@b.example\r\nBcc: c@d.example": false,
	} {
		_, ok := contact.ParseEmail(text)
		require.Equal(t, want, ok, text)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("+370 600 00001")
	f.Add("a@b.example")
	f.Fuzz(func(t *testing.T, text string) {
		if number, ok := contact.ParsePhone(text); ok {
			require.Regexp(t, `^\+\d{7,15}$`, number)
		}
		if address, ok := contact.ParseEmail(text); ok {
			require.NotRegexp(t, `[\r\n<>,]`, address)
		}
	})
}
