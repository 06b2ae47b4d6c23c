package eidas

import (
	"cmp"
	"fmt"
	"net/url"
)

// errorCodes are the errors that OAuth 2.0 and OpenID Connect define for this flow, with what each
// means when the browser brings it. Any other is free text, and is never quoted.
var errorCodes = map[string]error{
	"access_denied":                     ErrDenied,
	"account_selection_required":        ErrDenied,
	"consent_required":                  ErrDenied,
	"interaction_required":              ErrDenied,
	"login_required":                    ErrDenied,
	"unmet_authentication_requirements": ErrLevelUnmet,
	"invalid_client":                    ErrUnavailable,
	"invalid_grant":                     ErrUnavailable,
	"invalid_request":                   ErrUnavailable,
	"invalid_scope":                     ErrUnavailable,
	"invalid_token":                     ErrUnavailable,
	"server_error":                      ErrUnavailable,
	"temporarily_unavailable":           ErrUnavailable,
	"unauthorized_client":               ErrUnavailable,
	"unsupported_grant_type":            ErrUnavailable,
	"unsupported_response_type":         ErrUnavailable,
}

// quotable returns an error code if it is a standard one.
func quotable(code string) string {
	if errorCodes[code] == nil {
		return "no standard error code"
	}
	return code
}

// readAnswer returns the code in an authorization response. By RFC 9207 an iss must be the
// issuer's, even beside an error, and a provider that promises one must send it.
func readAnswer(answer url.Values, issuer string, promised bool) (string, error) {
	switch failure := answer.Get("error"); {
	case (promised || answer.Has("iss")) && answer.Get("iss") != issuer:
		return "", fmt.Errorf("%w: its iss is not the connector's", ErrForged)
	case answer.Has("error"):
		return "", fmt.Errorf("%w: it answered with %s", cmp.Or(errorCodes[failure], ErrUnavailable), quotable(failure))
	case answer.Get("code") == "":
		return "", fmt.Errorf("%w: it has neither a code nor an error", ErrMalformed)
	}
	return answer.Get("code"), nil
}
