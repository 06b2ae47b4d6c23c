package ltid

import (
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

const (
	dateOnWire = "2006-01-02T15:04:05"
	dateInMAC  = "2006.01.02 15:04:05"
)

// writeDate gives "" for the zero time: a licence need not have dates.
func writeDate(t time.Time, layout string) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(layout)
}

// readDate keeps the wall clock as written, since the MAC covers that and no offset.
func readDate(text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{dateOnWire, time.RFC3339} {
		if t, err := time.ParseInLocation(layout, text, vilnius.Zone()); err == nil {
			return t, nil
		}
	}
	return time.Time{}, errors.New("a date is not written as " + dateOnWire)
}
