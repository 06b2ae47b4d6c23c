package web

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/fault"
)

// SameOrigin refuses a form that another site made the browser send.
func (v *Visit) SameOrigin() error {
	if v.fromAnotherOrigin() {
		return fault.CrossSite
	}
	return nil
}

// fromAnotherOrigin trusts the browser's own headers. A client that posts with none of them is not
// a browser, and has no one else's cookies to abuse.
func (v *Visit) fromAnotherOrigin() bool {
	h := v.Request.Header
	if site := h.Get("Sec-Fetch-Site"); site != "" {
		return site != "same-origin" && site != "none"
	}
	from := cmp.Or(h.Get("Origin"), h.Get("Referer"))
	return from != "" && !isSameOrigin(from, v.URL)
}

// CameFrom reports whether the browser says that it is opening this page from one of ours, or from
// a page of the address's origin. It is false for an image, for a link that anyone else has placed,
// and if the browser does not say.
func (v *Visit) CameFrom(address string) bool {
	h := v.Request.Header
	from := h.Get("Referer")
	switch h.Get("Sec-Fetch-Site") {
	case "same-origin":
		return true
	case "": // an older browser tells a page from an image only by what it accepts
		return strings.Contains(h.Get("Accept"), "text/html") && (isSameOrigin(from, address) || isSameOrigin(from, v.URL))
	}
	return h.Get("Sec-Fetch-Dest") == "document" && isSameOrigin(from, address)
}

func isSameOrigin(first, second string) bool {
	a, badFirst := url.Parse(first)
	b, badSecond := url.Parse(second)
	return badFirst == nil && badSecond == nil && a.Host != "" && a.Scheme == b.Scheme && strings.EqualFold(a.Host, b.Host)
}
