package fault

import (
	"net/http"
	"slices"
	"strings"
)

// OAuthReport is a failure as OAuth 2.0 tells it.
type OAuthReport struct {
	Code        string `json:"error"`
	Description string `json:"error_description"`
}

// oauthKinds have codes that the standards define.
var oauthKinds = []*Kind{
	InvalidRequest, InvalidScope, InvalidClient, InvalidGrant, InvalidToken, UnsupportedGrant, UnsupportedResponse,
	RequestNotSupported, RequestURINotSupported, AccessDenied, LoginRequired, ConsentRequired, InteractionRequired, UnmetRequirements,
}

// OAuth gives the failure the nearest standard code.
func (e *Error) OAuth() OAuthReport {
	code := InvalidRequest.Code
	switch {
	case slices.Contains(oauthKinds, e.Kind):
		code = e.Code
	case e.Kind == Unavailable || e.Kind == TooMany:
		code = "temporarily_unavailable"
	case e.Status >= http.StatusInternalServerError:
		code = "server_error"
	}
	// RFC 6749 allows a description only printable ASCII, without " and \.
	return OAuthReport{code, strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			return '\''
		}
		return r
	}, strings.TrimSpace(e.Message.EN+" "+e.Detail))}
}
