package bank01

import (
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// The specification has dots; Swedbank sends dashes.
const (
	dotted = "2006.01.02 15:04:05"
	dashed = "2006-01-02 15:04:05"
)

// Time is the TIME field: what the bank's clock showed, in Vilnius.
type Time string

// TimeOf returns the field for a moment.
func TimeOf(at time.Time) Time { return Time(at.In(vilnius.Zone()).Format(dotted)) }

// Instants returns the moments that t can mean, earliest first, or none if it is malformed.
func (t Time) Instants() []time.Time {
	if strings.Contains(string(t), "-") {
		return vilnius.Instants(dashed, string(t))
	}
	return vilnius.Instants(dotted, string(t))
}

// Fresh reports whether t is within age of now, either way. If so, until is the last moment at
// which it could pass again, and a replay guard must hold that long: in autumn, an hour more.
func (t Time) Fresh(now time.Time, age time.Duration) (until time.Time, fresh bool) {
	for _, at := range t.Instants() {
		fresh = fresh || now.Sub(at).Abs() <= age
		until = at.Add(age)
	}
	return until, fresh
}
