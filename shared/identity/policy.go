package identity

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/fault"
)

// Request is what a service asks for when it starts a sign-in.
type Request struct {
	Target  Target  `json:"target,omitempty"`
	Means   []Means `json:"means,omitempty"`
	Subject []Item  `json:"subject,omitempty"`
	Proxy   []Item  `json:"proxy,omitempty"`
	// PostbackURL is where the browser takes the ticket afterwards.
	PostbackURL string `json:"postback_url"`
	// CustomData is returned unchanged. Nil and empty differ, as they do on the wire.
	CustomData *string `json:"custom_data,omitempty"`
}

// CheckCustomData applies the limit, in characters, to CustomData.
func (r Request) CheckCustomData(limit int) error {
	if r.CustomData != nil && utf8.RuneCountInString(*r.CustomData) > limit {
		return fault.InvalidXML.Saying(fmt.Sprintf("customData is past the limit of %d characters", limit))
	}
	return nil
}

// Policy is what the operator has granted a service.
type Policy struct {
	Targets            []Target
	Means              []Means
	Subject, Proxy     Modes
	WithholdSourceData bool
	PostbackURL        string
	AllowedPostbacks   []string
}

// Admits reports whether a request lets a person in by that means and in that role. A request
// narrows what the policy grants and never widens it.
func (p Policy) Admits(r Request, means Means, target Target) bool {
	return slices.Contains(p.Means, means) && (len(r.Means) == 0 || slices.Contains(r.Means, means)) &&
		slices.Contains(p.Targets, target) && (r.Target == "" || r.Target == target)
}

// Postback chooses where the browser returns: the address in the signed request, or else the
// service's own.
func (p Policy) Postback(requested string) (string, error) {
	if requested == "" {
		if p.PostbackURL == "" {
			return "", fault.PostbackRefused.Saying("the request has no postbackUrl and the service has no postback_url")
		}
		return p.PostbackURL, nil
	}
	u, err := ParseWebURL(requested)
	if err != nil {
		return "", fault.PostbackRefused.Saying("postbackUrl " + err.Error())
	}
	if len(p.AllowedPostbacks) > 0 && requested != p.PostbackURL &&
		!slices.ContainsFunc(p.AllowedPostbacks, func(allowed string) bool { return under(u, allowed) }) {
		return "", fault.PostbackRefused.Saying("postbackUrl is not under any of the service's allowed_postback_urls")
	}
	return requested, nil
}

const maxURLBytes = 4000

// ParseWebURL accepts an absolute http or https address that a browser will read as we do.
func ParseWebURL(raw string) (*url.URL, error) {
	if len(raw) > maxURLBytes {
		return nil, fmt.Errorf("is past the limit of %d bytes", maxURLBytes)
	}
	u, err := url.Parse(raw)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.Contains(raw, `\`) {
		return nil, fmt.Errorf("%.100q is not an absolute http or https address without a user name", raw)
	}
	return u, nil
}

// under reports whether u has the origin of allowed and a path at or below its path.
func under(u *url.URL, allowed string) bool {
	base, err := url.Parse(allowed)
	if err != nil || u.Scheme != base.Scheme || !strings.EqualFold(u.Host, base.Host) {
		return false
	}
	// A browser or a server may resolve these to somewhere above the allowed path.
	if strings.Contains(u.Path, "/..") || strings.Contains(u.Path, `\`) {
		return false
	}
	return strings.HasPrefix(u.EscapedPath()+"/", strings.TrimSuffix(base.EscapedPath(), "/")+"/")
}
