// Package vilnius reads and writes Lithuanian wall-clock time, which banks send with no offset.
package vilnius

import (
	"sync"
	"time"
	_ "time/tzdata" // an image has no zone files
)

// Zone returns Europe/Vilnius.
var Zone = sync.OnceValue(func() *time.Location {
	zone, err := time.LoadLocation("Europe/Vilnius")
	if err != nil {
		panic(err) // the zone is compiled in
	}
	return zone
})

// Instants returns the moments, earliest first, at which a Vilnius clock showed text. There are
// two in the hour that repeats in autumn, and none in the hour that spring skips or if text does
// not have exactly that layout.
func Instants(layout, text string) []time.Time {
	wall, err := time.Parse(layout, text)
	if err != nil {
		return nil
	}
	var instants []time.Time
	for _, near := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(near).In(Zone()).Zone()
		at := wall.Add(-time.Duration(offset) * time.Second)
		if at.In(Zone()).Format(layout) == text && (len(instants) == 0 || !at.Equal(instants[0])) {
			instants = append(instants, at)
		}
	}
	return instants
}

// Day returns the start of the day in Vilnius that holds at.
func Day(at time.Time) time.Time {
	year, month, day := at.In(Zone()).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, Zone())
}
