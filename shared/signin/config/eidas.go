package signinconfig

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/config"
)

// EIDAS is our registration with the national eIDAS connector, an OpenID provider.
type EIDAS struct {
	// The connector's issuer, exactly as its discovery document writes it. Required.
	Issuer string `yaml:"issuer"`
	// Our client id there. Register `<public_url>/portal/callback/auth.eidas` as its redirect URI. Required.
	ClientID string `yaml:"client_id"`
	// A file that holds the client secret. Required.
	ClientSecret config.Path `yaml:"client_secret"`
	// The scopes that yield the minimum data set: by default `profile`. `openid` is always asked for.
	Scopes []string `yaml:"scopes"`
	// Ask for a level as `low`, `substantial` or `high`, and not by its eIDAS URI. An answer may use either.
	PlainLevels bool `yaml:"plain_levels"`
	// The claims that hold each attribute. `a.b` is the claim of that name, or else `b` inside the object `a`.
	Claims EIDASClaims `yaml:"claims"`
}

// EIDASClaims name the connector's claims.
type EIDASClaims struct {
	// The eIDAS person identifier: by default `person_identifier`.
	Identifier string `yaml:"identifier"`
	// The current first names: by default `given_name`.
	FirstName string `yaml:"first_name"`
	// The current family name: by default `family_name`.
	LastName string `yaml:"last_name"`
	// The date of birth: by default `birthdate`.
	Birthday string `yaml:"birthday"`
	// A two-letter country code: by default `nationality`. Without it, the identifier's first country is used.
	Nationality string `yaml:"nationality"`
}

func (e *EIDAS) check(k config.Checker) {
	k.URL("issuer", e.Issuer)
	k.Require(!strings.ContainsAny(e.Issuer, "?#") && !strings.Contains(e.Issuer, "/.well-known/"),
		"issuer", "must be the issuer alone, with no query, fragment or /.well-known/ path")
	k.Require(e.ClientID != "", "client_id", "is required")
	k.Require(e.ClientSecret != "", "client_secret", "is required, as the name of a file")
	for i, scope := range e.Scopes {
		k.Require(len(strings.Fields(scope)) == 1, fmt.Sprintf("scopes[%d]", i), "must be one word")
	}

	if e.Scopes == nil {
		e.Scopes = []string{"profile"}
	}
	if !slices.Contains(e.Scopes, "openid") {
		e.Scopes = slices.Insert(e.Scopes, 0, "openid")
	}
	e.Claims = EIDASClaims{
		Identifier:  cmp.Or(e.Claims.Identifier, "person_identifier"),
		FirstName:   cmp.Or(e.Claims.FirstName, "given_name"),
		LastName:    cmp.Or(e.Claims.LastName, "family_name"),
		Birthday:    cmp.Or(e.Claims.Birthday, "birthdate"),
		Nationality: cmp.Or(e.Claims.Nationality, "nationality"),
	}
}
