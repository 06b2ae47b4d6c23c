package openid

import (
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/signin"
)

const levelPrefix = "http://eidas.europa.eu/LoA/"

// Level writes an assurance as its eIDAS URI, or as the plain word that Estonia's TARA uses.
func Level(a signin.Assurance, plain bool) string {
	if plain {
		return string(a)
	}
	return levelPrefix + string(a)
}

// ReadLevels returns the lowest of acr_values, since the service would take any of them. A value
// that it does not know is passed over: OpenID Connect Core 15.1 allows no error for one.
func ReadLevels(values []string) (least signin.Assurance, plain bool) {
	for _, value := range values {
		word, prefixed := strings.CutPrefix(value, levelPrefix)
		level := signin.Assurance(word)
		if slices.Contains(signin.Assurances, level) && (least == "" || !level.Meets(least)) {
			least, plain = level, !prefixed
		}
	}
	return least, plain
}

// LevelNames lists every level, for the discovery document.
func LevelNames() (all []string) {
	for _, plain := range []bool{false, true} {
		for _, a := range signin.Assurances {
			all = append(all, Level(a, plain))
		}
	}
	return all
}
