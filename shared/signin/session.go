package signin

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// SessionID names a session in stores and on the person's own page. Nobody can enter with it.
type SessionID string

// Session is a person's stay on the platform, in one browser. It serves every protocol.
type Session struct {
	Identity Identity `json:"identity"`
	// Since is the time of its first sign-in. The same person may have signed in again since.
	Since time.Time `json:"since,omitzero"`
	// Ends is the end however busy the person is.
	Ends time.Time `json:"ends"`
	// Proof is the hash of the part of the cookie that changes with each sign-in.
	Proof string `json:"proof,omitempty"`
}

// Person returns the platform id of whoever is signed in.
func (s Session) Person() string { return s.Identity.Person[PlatformID] }

// IsProvedBy checks the secret in a cookie. A session that was stored without a proof has none.
func (s Session) IsProvedBy(secret string) bool {
	return s.Proof == "" && secret == "" || same(s.Proof, keys.HashOf(secret))
}

// Holds reports whether a sign-in belongs to this session, and not to one that ended before it.
func (s Session) Holds(who Identity) bool {
	return s.Person() == who.Person[PlatformID] && !who.At.Before(s.Since)
}
