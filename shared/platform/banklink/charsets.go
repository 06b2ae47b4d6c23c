package banklink

import (
	"crypto/rsa"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

// singleByte are tried in this order. The first two agree on letters, and each refuses most of the
// other's quotation marks. The last takes any byte.
var singleByte = []string{"iso-8859-13", "windows-1257", "iso-8859-1"}

// VerifyInAnyCharset is Verify for a message that must not be lost over a setting. If it needs
// another charset or length unit than the dialect's, readWith gives those settings. The MAC is
// over the same bytes either way. The form's own word on its charset is unsigned, and is not read.
func (d Dialect) VerifyInAnyCharset(
	form url.Values, keys []*rsa.PublicKey, expected []Service,
) (m Message, readWith string, refusal error) {
	if m, refusal = d.Verify(form, keys, expected...); refusal == nil {
		return m, "", nil
	}
	names := []string{"utf-8"}
	if slices.ContainsFunc(d.List(Service(form.Get("VK_SERVICE"))), func(name string) bool { return !utf8.ValidString(form.Get(name)) }) {
		names = singleByte
	}
	for _, name := range names {
		if err := d.Charset.UnmarshalText([]byte(name)); err != nil {
			return Message{}, "", err
		}
		for _, d.LengthUnit = range LengthUnits {
			if m, err := d.Verify(form, keys, expected...); err == nil {
				return m, d.encoding(), nil
			}
		}
	}
	return Message{}, "", refusal
}

// encoding writes the charset, and the length unit where that matters, as a config does.
func (d Dialect) encoding() string {
	if d.Charset != (charset.Charset{}) {
		return "charset: " + strings.ToLower(d.Charset.String())
	}
	return fmt.Sprintf("charset: utf-8, length_unit: %s", d.LengthUnit)
}
