package web

import (
	"crypto/rand"
	"net/http"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// Services and banks send the browser to us with a cross-site POST, and our cookies must come
// with it. Over HTTPS they do, being SameSite=None. Browsers allow that only for Secure cookies,
// so over the sandbox's plain HTTP they are Lax, and a handler asks CookiesWithheld.

func (s Site) secure() bool { return strings.HasPrefix(s.URL, "https://") }

func (s Site) cookieName(name string) string {
	if s.secure() {
		return "__Host-vartai-" + name // no sibling domain can set it
	}
	return "vartai-" + name
}

// Cookie returns a cookie's value, or "".
func (v *Visit) Cookie(name string) string {
	cookie, err := v.Request.Cookie(v.cookieName(name))
	if err != nil {
		return ""
	}
	return cookie.Value
}

// SetCookie sets a cookie that lasts until the browser closes. An empty value removes it.
func (v *Visit) SetCookie(name, value string) { v.KeepCookie(name, value, 0) }

// KeepCookie is SetCookie for one that outlasts that, by its own life.
func (v *Visit) KeepCookie(name, value string, life time.Duration) {
	cookie := &http.Cookie{ //nolint:gosec // Secure is off only in the sandbox
		Name: v.cookieName(name), Value: value, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: v.secure(), SameSite: http.SameSiteLaxMode,
	}
	if v.secure() {
		cookie.SameSite = http.SameSiteNoneMode
	}
	if value == "" {
		cookie.MaxAge = -1
	}
	http.SetCookie(v.Writer, cookie)
}

// CookiesWithheld reports whether the browser may have cookies that it did not send, and would
// send if the request came again from our own page.
func (v *Visit) CookiesWithheld() bool {
	return !v.secure() && v.Request.Method == http.MethodPost && v.Cookie(browserCookie) == "" && v.fromAnotherOrigin()
}

const browserCookie = "browser"

// Browser identifies the browser, or is empty if it has no cookie of ours.
func (v *Visit) Browser() keys.Browser { return hashed(v.Cookie(browserCookie)) }

// MarkBrowser is Browser, but first gives the browser a cookie if it has none.
func (v *Visit) MarkBrowser() keys.Browser {
	if known := v.Browser(); known != "" {
		return known
	}
	secret := rand.Text()
	v.SetCookie(browserCookie, secret)
	return hashed(secret)
}

// ForgetBrowser takes the browser's cookie away.
func (v *Visit) ForgetBrowser() { v.SetCookie(browserCookie, "") }

func hashed(secret string) keys.Browser {
	if secret == "" {
		return ""
	}
	return keys.Browser(keys.HashOf(secret))
}
