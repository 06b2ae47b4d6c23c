package signin

import "slices"

// Assurance is an eIDAS level of assurance.
type Assurance string

// The levels.
const (
	Low         Assurance = "low"
	Substantial Assurance = "substantial"
	High        Assurance = "high"
)

// Assurances lists the levels, lowest first.
var Assurances = []Assurance{Low, Substantial, High}

// Meets reports whether a is at least min. Any level meets an empty minimum.
func (a Assurance) Meets(least Assurance) bool {
	return slices.Index(Assurances, a) >= slices.Index(Assurances, least)
}
