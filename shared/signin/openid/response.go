package openid

import (
	"maps"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Response leads back to a client. Its request's address must be a registered one.
type Response struct {
	To lang.Text
	signin.Request
	// AfterForeignForm is true if the visit may follow from a provider's form. Browsers hold every
	// redirect after a form to that page's form-action, which will not name the client.
	AfterForeignForm bool
}

// Grant hands the client its code.
func (w Response) Grant(v *web.Visit, code string) error {
	return w.send(v, url.Values{"code": {code}})
}

// Refuse tells the client why it gets none.
func (w Response) Refuse(v *web.Visit, err error) error {
	report := fault.From(err).OAuth()
	return w.send(v, url.Values{"error": {report.Code}, "error_description": {report.Description}})
}

func (w Response) send(v *web.Visit, fields url.Values) error {
	fields.Set("iss", v.URL) // RFC 9207
	if state := w.OpenID.State; state != "" {
		fields.Set("state", state)
	}
	switch {
	case w.OpenID.FormPost:
		return v.HandOver(web.HandOver{To: w.To, Action: w.PostbackURL, Fields: fields})
	case w.AfterForeignForm:
		address, query, _ := strings.Cut(w.PostbackURL, "?")
		own, _ := url.ParseQuery(query) // whatever of it can be read
		maps.Copy(own, fields)
		return v.HandOver(web.HandOver{To: w.To, Action: address, Fields: own, ByGet: true})
	}
	return v.Redirect(web.WithQuery(w.PostbackURL, fields))
}
