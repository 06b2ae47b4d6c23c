package citadele

import (
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// Go writes milliseconds only after a dot, which a Timestamp does not have.
const (
	seconds = "20060102150405"
	layout  = seconds + ".000"
)

// Timestamp is what the sender's clock showed. Riga's clocks show the same as those of Vilnius.
type Timestamp string

// TimestampOf returns the Timestamp for a moment.
func TimestampOf(at time.Time) Timestamp {
	return Timestamp(strings.Replace(at.In(vilnius.Zone()).Format(layout), ".", "", 1))
}

// Instants returns the moments that t can mean, earliest first, or none if it is malformed.
func (t Timestamp) Instants() []time.Time {
	if len(t) < len(seconds) {
		return nil
	}
	return vilnius.Instants(layout, string(t[:len(seconds)]+"."+t[len(seconds):]))
}
