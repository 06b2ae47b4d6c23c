package s3store

import (
	"crypto/rand"
	"errors"
	"regexp"
	"time"
)

// A key is v1/<expiry>/<random>. The expiry has a fixed width, so keys are listed in the order in
// which they expire. A file is sealed to its key, so a copy under a later expiry does not open.
const (
	format       = "v1/"
	expiryLayout = "20060102T150405Z"
)

var (
	keyShape = regexp.MustCompile(`^` + format + `(\d{8}T\d{6}Z)/[A-Z2-7]+$`)
	errKey   = errors.New("s3: not a file's key of a known format")
)

func newKey(expires time.Time) (string, error) {
	key := format + expires.UTC().Format(expiryLayout) + "/" + rand.Text()
	if expires.IsZero() || !keyShape.MatchString(key) {
		return "", errors.New("s3: a file needs an expiry, before the year 10000")
	}
	return key, nil
}

func expiryOf(key string) (time.Time, error) {
	parts := keyShape.FindStringSubmatch(key)
	if parts == nil {
		return time.Time{}, errKey
	}
	expires, err := time.Parse(expiryLayout, parts[1])
	if err != nil {
		return time.Time{}, errKey
	}
	return expires, nil
}
