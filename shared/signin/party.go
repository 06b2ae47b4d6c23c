package signin

import "cmp"

// Party is what the platform keeps about a person, a company or an employment.
type Party struct {
	ID      string
	Profile Profile
	// Consent is the party's standing consent for the institution that was asked about, if any.
	Consent *Consent
	// Joined is that of the code by which it was found. Moved is true if that code has had another party.
	Joined, Moved bool
	// Shared is true if the party has other codes too.
	Shared bool
	// Void is the link through which the stored profile was saved, if that has proved wrong. Profile is then empty.
	Void Link
}

// Consent lets an institution's services have a person's data with no review.
type Consent struct {
	// Additional is true if it covers the items that need a tick.
	Additional bool   `json:"additional"`
	Author     Author `json:"-"`
}

// Covers reports whether the consent lets a sign-in skip the review. It does not at a service that
// would have refused its author, who is taken to be substantial if unknown. One that was given through
// a link holds only for that code, since the link may prove wrong.
func (c Consent) Covers(who Identity, least Assurance) bool {
	return cmp.Or(c.Author.Assurance, Substantial).Meets(least) && (c.Author.Link == Link{} || c.Author.Link.Own == who.Code())
}

// Profile is the contact data that people enter themselves.
type Profile struct {
	Address      string
	Email, Phone Contact
	// Author is whoever saved it last.
	Author Author
}

// Contact is an e-mail address or a phone number.
type Contact struct {
	Value    string
	Verified bool
}

// Verification says which contacts the platform verifies.
type Verification struct {
	Email, Phone bool
}

// Describe returns facts with the party's id and what may be released of its profile.
func (p Party) Describe(facts Facts, verifies Verification) Facts {
	described := Facts{PlatformID: p.ID}
	for item, text := range facts {
		if item != PlatformID && item != Address && item != Email && item != Phone {
			described[item] = text
		}
	}
	set := func(item Item, text string, releasable bool) {
		if text != "" && releasable {
			described[item] = text
		}
	}
	set(Address, p.Profile.Address, true)
	set(Email, p.Profile.Email.Value, p.Profile.Email.Verified || !verifies.Email)
	set(Phone, p.Profile.Phone.Value, p.Profile.Phone.Verified || !verifies.Phone)
	return described
}

// Unverified lists the contacts that wait for their code.
func (p Profile) Unverified(verifies Verification) []Value {
	var waiting []Value
	if verifies.Email && p.Email.Value != "" && !p.Email.Verified {
		waiting = append(waiting, Value{Email, p.Email.Value})
	}
	if verifies.Phone && p.Phone.Value != "" && !p.Phone.Verified {
		waiting = append(waiting, Value{Phone, p.Phone.Value})
	}
	return waiting
}
