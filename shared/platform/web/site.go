// Package web is what every page stands on: the layout, the two languages, cookies and the
// headers that confine a page.
package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Site is the platform as browsers see it.
type Site struct {
	// URL is the public origin. Behind the gateway a request's own Host is internal.
	URL     string
	Sandbox bool
}

// Handler answers one visit. If it returns an error it must have written nothing.
type Handler func(*Visit) error

// Visit is one request from a browser.
type Visit struct {
	Site
	Request  *http.Request
	Writer   http.ResponseWriter
	Language lang.Language
	// Here is an address that shows the page again, for the language switch. It starts as the
	// request's own if that is a GET.
	Here string
	// WayBack, if a handler sets it, is offered on the error page.
	WayBack string
	// MayLeave lets the page's forms end at another site, as those of an exit page do.
	MayLeave bool
	// Reloading is set by Reload.
	Reloading *Reloading

	spoken bool
}

const languageCookie = "language"

// Visit starts answering a request, in the language of its query or else of its last visit.
func (s Site) Visit(w http.ResponseWriter, r *http.Request) *Visit {
	v := &Visit{Site: s, Request: r, Writer: w, Language: lang.Lithuanian}
	if r.Method == http.MethodGet {
		v.Here = r.URL.RequestURI()
	}
	if remembered, ok := lang.Parse(v.Cookie(languageCookie)); ok {
		v.Language, v.spoken = remembered, true
	}
	if r.URL.RawQuery != "" {
		v.Speak(r.URL.Query().Get("language"))
	}
	return v
}

// ReadForm parses the query and any form body, for Field.
func (v *Visit) ReadForm() error {
	err := v.Request.ParseForm()
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return fault.TooLarge.Saying(fmt.Sprintf("the limit is %d bytes", tooLarge.Limit))
	}
	if err != nil {
		return fault.BadRequest.Saying("the form cannot be read: " + err.Error())
	}
	v.Speak(v.Request.PostForm.Get("language"))
	return nil
}

// Speak switches to a language for this visit and the later ones. It ignores an unknown code.
func (v *Visit) Speak(code string) {
	if asked, ok := lang.Parse(code); ok {
		if v.Language, v.spoken = asked, true; v.Cookie(languageCookie) != string(asked) {
			v.SetCookie(languageCookie, string(asked))
		}
	}
}

// PreferLanguage sets the language, unless the person's own is known.
func (v *Visit) PreferLanguage(l lang.Language) {
	if l != "" && !v.spoken {
		v.Language = l
	}
}

// Context returns the request's context.
func (v *Visit) Context() context.Context { return v.Request.Context() }

// Field returns a value from the form, or else from the query.
func (v *Visit) Field(name string) string { return v.Request.Form.Get(name) }

// Redirect sends the browser on with a GET.
func (v *Visit) Redirect(to string) error {
	h := v.Writer.Header()
	h.Set("Location", to)
	h.Set("Cache-Control", "no-store")
	h.Set("Referrer-Policy", referrerPolicy)
	v.Writer.WriteHeader(http.StatusSeeOther)
	return nil
}

// inOtherLanguage returns Here with the language switched, or "".
func (v *Visit) inOtherLanguage() string {
	u, err := url.Parse(v.Here)
	// or a stranger's ticket would come from a page of ours
	if err != nil || !strings.HasPrefix(v.Here, "/") || u.Host != "" || u.Query().Has("ticket") {
		return ""
	}
	other := lang.English
	if v.Language == lang.English {
		other = lang.Lithuanian
	}
	query := u.Query()
	query.Set("language", string(other))
	u.RawQuery = query.Encode()
	return u.String()
}
