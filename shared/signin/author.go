package signin

// Author says how the person who set something was signed in. It is zero in what was stored before that was kept.
type Author struct {
	Assurance Assurance
	// Link is set if it took a register's word to make them who they acted as. What they
	// set counts for others only while that link holds.
	Link Link
}

// Author describes the identity as the author of a profile, a consent or a mandate.
func (who Identity) Author() Author {
	for _, other := range who.Person.Codes() {
		if who.RestsOnLink() && other != who.Code() {
			return Author{who.Assurance, Link{who.Code(), other}}
		}
	}
	if who.Joined { // the register is down, so this link can never be shown to hold
		return Author{who.Assurance, Link{Own: who.Code()}}
	}
	return Author{Assurance: who.Assurance}
}

// Child is the Item of a link's other end if the author acted as that child's parent.
const Child Item = "child"

// AuthorIn is Author for what is set in a role. What a parent sets counts only while they may act for the child.
func (who Identity) AuthorIn(role Role) Author {
	if role.Kind == ForChild {
		return Author{who.Assurance, Link{who.Code(), Value{Child, role.Code().Text}}}
	}
	return who.Author()
}

// MayChange holds the rule that nothing set at one level is changed from a lower one.
func (who Identity) MayChange(setBy Author) bool { return who.Assurance.Meets(setBy.Assurance) }
