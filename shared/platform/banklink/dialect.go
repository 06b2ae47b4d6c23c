package banklink

import (
	"crypto"
	_ "crypto/sha1" //nolint:gosec // version 008 has no other hash
	_ "crypto/sha512"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

// Version is VK_VERSION, which names the hash under the MAC.
type Version string

// The versions.
const (
	SHA1   Version = "008"
	SHA512 Version = "009"
)

var hashes = map[Version]crypto.Hash{SHA1: crypto.SHA1, SHA512: crypto.SHA512}

// LengthUnit is what the length before each value counts. It matters only in UTF-8.
type LengthUnit string

// The units.
const (
	Characters LengthUnit = "characters"
	Bytes      LengthUnit = "bytes"
)

// The values that a Dialect may have.
var (
	Versions      = []Version{SHA1, SHA512}
	LengthUnits   = []LengthUnit{Characters, Bytes}
	CharsetFields = []string{"VK_ENCODING", "VK_CHARSET"}
)

// maxLength is the most that three digits can say.
const maxLength = 999

// Dialect is one bank's way of signing. With only a Version, it is the standard of 2014.
type Dialect struct {
	Version Version
	Charset charset.Charset
	// CharsetField, if set, is the unsigned field in which Sign names the charset.
	CharsetField string
	LengthUnit   LengthUnit
	// SkipEmpty leaves an empty field out of the MAC, where the standard writes 000.
	SkipEmpty bool
	// Optional are the fields that are left out when empty, even without SkipEmpty.
	Optional []string
	// Lists replace or add to the standard lists of signed fields.
	Lists map[Service][]string
}

// List returns the fields that a service signs, in order, or none if it is not known.
func (d Dialect) List(service Service) []string {
	if list, ok := d.Lists[service]; ok {
		return list
	}
	return standardLists[service]
}

// digest hashes each signed value, as it is in the form, after its length in three digits.
func (d Dialect) digest(service Service, form url.Values) ([]byte, error) {
	hash, known := hashes[d.Version]
	if !known || len(d.List(service)) == 0 {
		return nil, fmt.Errorf("service %s in version %s is not known", service, d.Version)
	}
	h := hash.New()
	for _, name := range d.List(service) {
		raw := form.Get(name)
		length := d.length(raw)
		if length > maxLength {
			return nil, fmt.Errorf("%s is longer than %d", name, maxLength)
		}
		if length > 0 || !d.SkipEmpty && !slices.Contains(d.Optional, name) {
			fmt.Fprintf(h, "%03d%s", length, raw)
		}
	}
	return h.Sum(nil), nil
}

func (d Dialect) length(raw string) int {
	if isUTF8 := d.Charset == (charset.Charset{}); isUTF8 && d.LengthUnit != Bytes {
		return utf8.RuneCountInString(raw)
	}
	return len(raw)
}

// PartyID matches what a bank or its client may be called.
// A browser posts our request in UTF-8 whatever the bank's charset, so its values keep to ASCII.
var PartyID = regexp.MustCompile(`^[!-~]{1,20}$`)

// PartyIDRule says so in words.
const PartyIDRule = "must be 1 to 20 ASCII characters with no spaces"
