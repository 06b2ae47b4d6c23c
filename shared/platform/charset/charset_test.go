package charset_test

import (
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

func TestLithuanianLettersInEachCharset(t *testing.T) {
	for name, raw := range map[string]string{
		"UTF-8":        "Ž\u016ba",
		"iso-8859-13":  "\xde\xfba",
		"Windows_1257": "\xde\xfba",
	} {
		c, err := charset.Lookup(name)
		require.NoError(t, err)
		text, err := c.Decode([]byte(raw))
		require.NoError(t, err)
		require.Equal(t, "Žūa", string(text), name)
		encoded, err := c.Encode("Žūa")
		require.NoError(t, err)
		require.Equal(t, raw, string(encoded), name)
	}
}

func TestRefusals(t *testing.T) {
	_, err := charset.Lookup("koi8-r")
	require.ErrorContains(t, err, "unsupported charset")
	_, err = charset.Charset{}.Decode([]byte("a\nb\xde"))
	require.EqualError(t, err, "byte 0xDE on line 2 is not UTF-8")
	latin1, _ := charset.Lookup("latin1")
	_, err = latin1.Encode("ū")
	require.ErrorContains(t, err, "ISO-8859-1 has no")
}

func TestUnmark(t *testing.T) {
	for _, raw := range []string{"aŽ", "\xef\xbb\xbfaŽ", "\xff\xfea\x00\x7d\x01", "\xfe\xff\x00a\x01\x7d", "a\x00\x7d\x01", "\x00a\x01\x7d"} {
		text, _, err := charset.Unmark([]byte(raw))
		require.NoError(t, err)
		require.Equal(t, "aŽ", string(text), "%q", raw)
	}
	for _, raw := range []string{"\xff\xfea", "\xff\xfe\x3d\xd8", "\xff\xfe\x3d\xd8a\x00", "\xff\xfe\x00\x00a\x00\x00\x00"} {
		_, _, err := charset.Unmark([]byte(raw))
		require.Error(t, err, "%q", raw)
	}
}

func FuzzUnmark(f *testing.F) {
	f.Add([]byte("\xff\xfe\x3d\xd8\x00\xde"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		if text, marked, err := charset.Unmark(raw); err == nil && marked && raw[0] != 0xEF {
			require.True(t, utf8.Valid(text))
		}
	})
}
