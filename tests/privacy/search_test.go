//go:build full

// Package privacy searches all that a platform leaves outside its database for people's codes and names.
package privacy

import (
	"bytes"
	"compress/gzip"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"io"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// searcher maps each form in which a secret could be written to what it is.
type searcher map[string]string

func newSearcher(secrets ...string) searcher {
	s := searcher{}
	for _, secret := range secrets {
		for _, spelling := range spellings(secret) {
			for encoding, form := range encodings(spelling) {
				s[form] = fmt.Sprintf("%s, %s", spelling, encoding)
			}
		}
	}
	return s
}

func spellings(secret string) (all []string) {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(secret))
	for _, text := range []string{secret, norm.NFD.String(secret), plain} {
		all = append(all, text, strings.ToUpper(text), strings.ToLower(text))
	}
	return all
}

func escaped(text, format string) (out string) {
	for _, r := range text {
		if r < unicode.MaxASCII {
			out += string(r)
		} else {
			out += fmt.Sprintf(format, r)
		}
	}
	return out
}

func encodings(text string) map[string]string {
	raw := []byte(text)
	var wide []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	md, sha, sha2 := md5.Sum(raw), sha1.Sum(raw), sha256.Sum256(raw)
	forms := map[string]string{
		"in clear": text, "in hex": hex.EncodeToString(raw), "in upper hex": fmt.Sprintf("%X", raw), "in UTF-16": string(wide),
		"in a URL": url.QueryEscape(text), "in a URL twice": url.QueryEscape(url.QueryEscape(text)),
		"in JSON": escaped(text, `\u%04x`), "in upper JSON": escaped(text, `\u%04X`), "in quoted JSON": escaped(text, `\\u%04x`),
		"in XML": escaped(text, "&#%d;"), "in hex XML": escaped(text, "&#x%X;"), "as Go's bytes": strings.Trim(fmt.Sprintf("%d", raw), "[]"),
		"as MD5": hex.EncodeToString(md[:8]), "as SHA-1": hex.EncodeToString(sha[:8]), "as SHA-256": hex.EncodeToString(sha2[:8]),
	}
	if legacy, err := charmap.Windows1257.NewEncoder().String(text); err == nil {
		forms["in windows-1257"] = legacy
	}
	// Inside a longer text it may start at any of three places in a group, and shares its ends with its neighbours.
	for shift := range 3 {
		for name, alphabet := range map[string]*base64.Encoding{"base64": base64.RawStdEncoding, "base64url": base64.RawURLEncoding} {
			encoded := alphabet.EncodeToString(append(make([]byte, shift), raw...))
			forms["in "+name+" at "+strconv.Itoa(shift)] = encoded[(shift*8+5)/6 : (shift+len(raw))*8/6]
		}
	}
	return forms
}

// in lists what it finds, each with the text around it.
func (s searcher) in(data []byte) (found []string) {
	for form, what := range s {
		if at := bytes.Index(data, []byte(form)); at >= 0 {
			found = append(found, fmt.Sprintf("%s: %q", what, data[max(0, at-150):min(len(data), at+len(form)+50)]))
		}
	}
	for at := range data {
		if !bytes.HasPrefix(data[at:], []byte("\x1F\x8B\x08")) {
			continue
		}
		if packed, err := gzip.NewReader(bytes.NewReader(data[at:])); err == nil {
			unpacked, _ := io.ReadAll(packed) // what follows it is not gzip
			found = append(found, s.in(unpacked)...)
		}
	}
	return found
}

func TestTheSearchSeesThroughEncodings(t *testing.T) {
	s := newSearcher("Bandymaitė", "49202299920")
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	_, err := zipper.Write([]byte(strings.Repeat("<name>Bandymaitė</name>", 9)))
	require.NoError(t, err)
	require.NoError(t, zipper.Close())
	hidden := []string{
		"BANDYMAITĖ", "bandymaite", "Bandymaite\u0307", "Bandymait%C4%97", `BANDYMAIT\u0116`, "Bandymait&#279;", "Bandymait\xEB", "PNOLT-49202299920",
		"3439323032323939393230", "4\x009\x002\x000\x002\x002\x009\x009\x009\x002\x000\x00", packed.String(), fmt.Sprintf("%x", sha256.Sum256([]byte("49202299920"))),
	}
	for _, before := range []string{"", "a", "ab"} {
		hidden = append(hidden, base64.StdEncoding.EncodeToString([]byte(before+"BANDYMAITĖ!")))
	}
	for _, text := range hidden {
		require.NotEmpty(t, s.in([]byte("before "+text+" after")), "%q", text)
	}
	require.Empty(t, s.in([]byte("Bandymas 49202299921")))
}
