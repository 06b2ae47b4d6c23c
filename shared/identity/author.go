package identity

// Author says how the person who set something was signed in. It is zero in what was stored before that was kept.
type Author struct {
	Assurance Assurance
	// Link is the code that they signed in with, if it was a link that made them this party.
	Link Value
}

// Author describes the identity as the author of a profile, a consent or a mandate.
func (who Identity) Author() Author {
	if who.RestsOnLink() {
		return Author{who.Assurance, who.Code()}
	}
	return Author{Assurance: who.Assurance}
}

// MayChange holds the rule that nothing set at one level is changed from a lower one.
func (who Identity) MayChange(setBy Author) bool { return who.Assurance.Meets(setBy.Assurance) }
