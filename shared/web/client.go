package web

import (
	"maps"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
)

// ClientReturn is the way back to an OpenID Connect client. Its request's address must be a registered one.
type ClientReturn struct {
	To lang.Text
	identity.Request
	// AfterForeignForm is true if the visit may follow from a provider's form. Browsers hold every
	// redirect after a form to that page's form-action, which will not name the client.
	AfterForeignForm bool
}

// AnswerClient sends the browser back with an authorization response.
func (v *Visit) AnswerClient(c ClientReturn, fields url.Values) error {
	fields.Set("iss", v.URL) // RFC 9207
	if state := c.OpenID.State; state != "" {
		fields.Set("state", state)
	}
	switch {
	case c.OpenID.FormPost:
		return v.HandOver(HandOver{To: c.To, Action: c.PostbackURL, Fields: fields})
	case c.AfterForeignForm:
		address, query, _ := strings.Cut(c.PostbackURL, "?")
		own, _ := url.ParseQuery(query) // whatever of it can be read
		maps.Copy(own, fields)
		return v.HandOver(HandOver{To: c.To, Action: address, Fields: own, ByGet: true})
	}
	return v.Redirect(WithQuery(c.PostbackURL, fields))
}

// RefuseClient is AnswerClient for an error.
func (v *Visit) RefuseClient(c ClientReturn, err error) error {
	report := fault.From(err).OAuth()
	return v.AnswerClient(c, url.Values{"error": {report.Code}, "error_description": {report.Description}})
}

// WithQuery adds fields to an address that has no fragment, and leaves its own query as it is.
func WithQuery(address string, fields url.Values) string {
	switch {
	case len(fields) == 0:
		return address
	case strings.Contains(address, "?"):
		return address + "&" + fields.Encode()
	}
	return address + "?" + fields.Encode()
}
