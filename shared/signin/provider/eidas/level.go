package eidas

import (
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/signin"
)

const levelPrefix = "http://eidas.europa.eu/LoA/"

// LevelURI returns the name that eIDAS gives a level.
func LevelURI(level signin.Assurance) string { return levelPrefix + string(level) }

// ParseLevel reads a level's URI or its bare name. The levels of schemes that no member state
// has notified have other URIs, and are not known.
func ParseLevel(acr string) (signin.Assurance, bool) {
	level := signin.Assurance(strings.TrimPrefix(acr, levelPrefix))
	if !slices.Contains(signin.Assurances, level) {
		return "", false
	}
	return level, true
}
