package signin

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
)

// Request is what a service asks for when it starts a sign-in.
type Request struct {
	// FromPortal is true if the platform started the sign-in, and the service asked for nothing.
	FromPortal bool `json:"from_portal,omitempty"`
	// MinAssurance raises the service's own minimum.
	MinAssurance Assurance `json:"min_assurance,omitempty"`
	// CancelPath is where one of the platform's own pages goes if the person cancels.
	CancelPath string `json:"cancel_path,omitempty"`

	Target  Target  `json:"target,omitempty"`
	Means   []Means `json:"means,omitempty"`
	Subject []Item  `json:"subject,omitempty"`
	Proxy   []Item  `json:"proxy,omitempty"`
	// PostbackURL is where the browser takes the ticket afterwards.
	PostbackURL string `json:"postback_url"`
	// CustomData is returned unchanged. Nil and empty differ, as they do on the wire.
	CustomData *string `json:"custom_data,omitempty"`
	// OpenID is set if the request came by OpenID Connect.
	OpenID *Authorization `json:"openid,omitempty"`
}

// Correlation returns the customData that the service gets. If the platform started the sign-in with
// none, that is empty and not absent, as section 2.5.2 of the specification has it.
func (r Request) Correlation() *string {
	if r.FromPortal && r.CustomData == nil {
		return new("")
	}
	return r.CustomData
}

// CheckCustomData applies the limit, in characters, to CustomData.
func (r Request) CheckCustomData(limit int) error {
	if r.CustomData == nil {
		return nil
	}
	if err := CheckCorrelation("customData", *r.CustomData, limit); err != nil {
		return fault.InvalidXML.Saying(err.Error())
	}
	return nil
}

// CheckCorrelation checks text that a service is to get back unchanged, in XML.
func CheckCorrelation(field, text string, limit int) error {
	if utf8.RuneCountInString(text) > limit {
		return fmt.Errorf("%s is past the limit of %d characters", field, limit)
	}
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
	}) {
		return fmt.Errorf("%s is not UTF-8 text that XML can hold", field)
	}
	return nil
}

// Policy is what the operator has granted a service.
type Policy struct {
	Targets      []Target
	Means        []Means
	MinAssurance Assurance
	// Children lets a parent act for a minor child.
	Children bool
	// RepresentativesOnly accepts for a company only whom the company register confirms.
	RepresentativesOnly bool

	Subject, Proxy Modes
	// CatalogueItems stand in for a request when the platform starts the sign-in. Nil means every item.
	CatalogueItems []Item

	FlatCompanyData, UpperCaseProxyType, WithholdSourceData, SessionSourceData bool

	PostbackURL      string
	AllowedPostbacks []string
}

// A request narrows what the policy grants, and never widens it.

// Wants reports whether the service takes people in that target.
func (p Policy) Wants(r Request, target Target) bool {
	return slices.Contains(p.Targets, target) && (r.Target == "" || r.Target == target)
}

// Accepts checks that the service takes a means at that level.
func (p Policy) Accepts(r Request, means Means, level Assurance) error {
	usable := p.Wants(r, Employee) || means != EmployeeCard && (p.Wants(r, Citizen) || p.Wants(r, Business))
	if !usable || !slices.Contains(p.Means, means) || len(r.Means) > 0 && !slices.Contains(r.Means, means) {
		return ErrProviderRefused
	}
	if !level.Meets(p.MinAssurance) {
		return ErrAssuranceTooLow
	}
	return nil
}

// OffersOtherRoles reports whether a person could be here for anyone but themselves.
func (p Policy) OffersOtherRoles(r Request) bool {
	return p.Wants(r, Business) || p.Wants(r, Employee) || p.Children && p.Wants(r, Citizen)
}

// Trusts checks that the service accepts what a role rests on.
func (p Policy) Trusts(role Role) error {
	if p.RepresentativesOnly && role.Kind == ForCompany && role.Basis() != ByCompanyRegister {
		return ErrRepresentativesOnly
	}
	return nil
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
	u, err := partner.ParseURL(requested)
	if err != nil {
		return "", fault.PostbackRefused.Saying("postbackUrl " + err.Error())
	}
	if len(p.AllowedPostbacks) > 0 && requested != p.PostbackURL &&
		!slices.ContainsFunc(p.AllowedPostbacks, func(allowed string) bool { return under(u, allowed) }) {
		return "", fault.PostbackRefused.Saying("postbackUrl is not under any of the service's allowed_postback_urls")
	}
	return requested, nil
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
