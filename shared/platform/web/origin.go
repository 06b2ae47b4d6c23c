package web

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// SameOrigin refuses a form that another site made the browser send.
func (v *Visit) SameOrigin() error {
	if v.fromAnotherOrigin() {
		return fault.CrossSite
	}
	return nil
}

// fromAnotherOrigin trusts the browser's own headers. An old browser sends none of them if the page
// tells it not to, and is then refused. Any other program has no one else's cookies to abuse.
func (v *Visit) fromAnotherOrigin() bool {
	h := v.Request.Header
	if site := h.Get("Sec-Fetch-Site"); site != "" {
		return site != "same-origin" && site != "none"
	}
	if from := cmp.Or(h.Get("Origin"), h.Get("Referer")); from != "" {
		return !isSameOrigin(from, v.URL)
	}
	return strings.HasPrefix(h.Get("User-Agent"), "Mozilla/")
}

// CameFrom reports whether the browser says that it is opening this page from one of the address's
// origin. It is false for an image, for a link that anyone else has placed, and if the browser does not say.
func (v *Visit) CameFrom(address string) bool {
	h := v.Request.Header
	switch h.Get("Sec-Fetch-Site") {
	case "same-origin":
		return isSameOrigin(v.URL, address)
	case "": // an older browser tells a page from an image only by what it accepts
		return strings.Contains(h.Get("Accept"), "text/html") && isSameOrigin(h.Get("Referer"), address)
	}
	return h.Get("Sec-Fetch-Dest") == "document" && isSameOrigin(h.Get("Referer"), address)
}

func isSameOrigin(first, second string) bool {
	a, badFirst := url.Parse(first)
	b, badSecond := url.Parse(second)
	return badFirst == nil && badSecond == nil && a.Host != "" && a.Scheme == b.Scheme && strings.EqualFold(a.Host, b.Host)
}
