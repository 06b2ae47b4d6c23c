// Package eidas is an OpenID Connect client of the national eIDAS connector, which vouches for
// people who hold another member state's eID. It uses the authorization code flow with PKCE.
package eidas

import "errors"

// Every error of a Client wraps one of these. None quotes personal data, a code or a token.
var (
	// ErrUnavailable means that the connector is down, slow or talking nonsense, or will not serve us.
	ErrUnavailable = errors.New("the connector is unavailable")
	// ErrDenied means that the person cancelled, or failed to sign in at home.
	ErrDenied = errors.New("the sign-in was denied")
	// ErrLevelUnmet means that the connector could not reach the level that was asked for.
	ErrLevelUnmet = errors.New("the level could not be met")
	// ErrStale means that the answer has expired, was used before, or belongs to another request.
	ErrStale = errors.New("the answer is out of date")
	// ErrForged means that the answer is not the connector's word to us about this request.
	ErrForged = errors.New("the answer cannot be trusted")
	// ErrMalformed means that the answer lacks something, or holds a value that cannot be used.
	ErrMalformed = errors.New("the answer is malformed")
)
