package signin

import "time"

// Authorization is what an OpenID Connect request says beyond a Request.
type Authorization struct {
	State string `json:"state,omitempty"`
	Nonce string `json:"nonce,omitempty"`
	// Challenge is PKCE's, by S256.
	Challenge string   `json:"challenge"`
	Scopes    []string `json:"scopes"`
	// Source is true if it asks for the provider's own message.
	Source bool `json:"source,omitempty"`
	// FormPost has the browser take the answer in a form, and not in the address.
	FormPost bool `json:"form_post,omitempty"`
	// Silent forbids any page. Review demands that page, whatever the person's standing consent.
	Silent bool `json:"silent,omitempty"`
	Review bool `json:"review,omitempty"`
	// MaxAge is how old a session's sign-in may be. Nil allows any, and zero none.
	MaxAge *time.Duration `json:"max_age,omitempty"`
	// Expected is the only subject that the service will take, if it has named one.
	Expected string `json:"expected,omitempty"`
	// PlainLevels is true if it names levels of assurance by a word, and so expects one back.
	PlainLevels bool `json:"plain_levels,omitempty"`
}

// Grant is what an allowed ticket rests on, and what it keeps for the tokens of OpenID Connect.
type Grant struct {
	Session  SessionID `json:"session"`
	SignedIn time.Time `json:"signed_in"`
	Role     RoleKind  `json:"role"`
	// Token is the hash of the access token, while that is good.
	Token string `json:"token,omitempty"`
}

// Redemption is what a client shows with its code.
type Redemption struct {
	Service, RedirectURI string
	// Challenge is made from its code_verifier.
	Challenge string
}

// TakesSession reports whether an earlier sign-in is fresh enough for the request.
func (r Request) TakesSession(who Identity, now time.Time) bool {
	return r.OpenID == nil || r.OpenID.MaxAge == nil || *r.OpenID.MaxAge > 0 && now.Sub(who.At) <= *r.OpenID.MaxAge
}

// DemandsReview reports whether a standing consent must be passed over.
func (r Request) DemandsReview() bool { return r.OpenID != nil && r.OpenID.Review }

// IsSilent reports whether the person must be shown no page.
func (r Request) IsSilent() bool { return r.OpenID != nil && r.OpenID.Silent }

// mayCollectSource is true of any SOAP service, which says only as it collects whether it wants that.
func (r Request) mayCollectSource() bool { return r.OpenID == nil || r.OpenID.Source }
