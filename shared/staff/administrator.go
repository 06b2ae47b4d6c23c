package staff

import (
	"errors"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/signin"
)

// MaxName is the most characters in a first or a last name.
const MaxName = 100

// No two administrators share either.
var (
	ErrCodeTaken  = errors.New("another administrator has that personal code")
	ErrEmailTaken = errors.New("another administrator has that e-mail address")
)

// Administrator is a person who may use the portal. Their code never changes.
type Administrator struct {
	ID                  string
	PersonalCode        signin.PersonalCode
	FirstName, LastName string
	// Email is in lower case. It is their user name.
	Email string
	// Institution is a catalogue id, and empty for an internal administrator.
	Institution string
	Rights      []Right
	Blocked     bool
	// BlockedByInstitution is true of a block that their own institution made, and so may lift.
	BlockedByInstitution bool
	// PasswordHash counts only in the sandbox.
	PasswordHash string
	// SessionsFrom voids every sign-in up to that time.
	SessionsFrom time.Time
	SignedInAt   time.Time

	// Revision is zero until they are stored.
	Revision  int
	ChangedAt time.Time
	ChangedBy string
}

// Name returns both names.
func (a Administrator) Name() string { return a.FirstName + " " + a.LastName }

// Kind follows from the institution.
func (a Administrator) Kind() Kind {
	if a.Institution == "" {
		return Internal
	}
	return External
}

// May reports whether they hold any of the rights. One of another kind than their own never counts.
func (a Administrator) May(anyOf ...Right) bool {
	return !a.Blocked && slices.ContainsFunc(a.Rights, func(held Right) bool {
		return held.Kind() == a.Kind() && slices.ContainsFunc(anyOf, held.covers)
	})
}

// Reaches reports whether they may deal with what an institution owns. The platform's own has none.
func (a Administrator) Reaches(institution string) bool {
	return a.Kind() == Internal || a.Institution == institution
}

// Grantable lists the rights that they may give to, and take from, someone of a kind.
func (a Administrator) Grantable(to Kind) []Right {
	switch {
	case a.May(IntUserManage):
		return to.Rights()
	case a.May(ExtUserManage):
		return slices.DeleteFunc(to.Rights(), func(r Right) bool { return !a.May(r) })
	}
	return nil
}

// Manages reports whether they may change someone at all. Nobody manages a colleague who has a
// right that they could not grant.
func (a Administrator) Manages(other Administrator) bool {
	grantable := a.Grantable(other.Kind())
	return len(grantable) > 0 && a.Reaches(other.Institution) &&
		!slices.ContainsFunc(other.Rights, func(r Right) bool { return r.Kind() == other.Kind() && !slices.Contains(grantable, r) })
}

// Grant gives someone the chosen rights, and no others.
func (a Administrator) Grant(to Administrator, chosen []Right) (Administrator, error) {
	grantable := a.Grantable(to.Kind())
	if !a.Manages(to) || slices.ContainsFunc(chosen, func(r Right) bool { return !slices.Contains(grantable, r) }) {
		return to, ErrRightLacking
	}
	to.Rights = slices.DeleteFunc(grantable, func(r Right) bool { return !slices.Contains(chosen, r) })
	return to, nil
}

// MayLift reports whether they can undo or take over a block or a switching-off. An institution can undo only its own.
func (a Administrator) MayLift(byInstitution bool) bool { return byInstitution || a.Kind() == Internal }

// Block blocks or unblocks someone. Either voids their sessions, so that none comes back to life.
func (a Administrator) Block(other Administrator, blocked bool, now time.Time) (Administrator, error) {
	switch {
	case !a.Manages(other):
		return other, ErrRightLacking
	case other.Blocked && !a.MayLift(other.BlockedByInstitution):
		return other, ErrSetByPlatform
	case other.Blocked != blocked:
		other.SessionsFrom = now
	}
	other.Blocked, other.BlockedByInstitution = blocked, blocked && a.Kind() == External
	return other, nil
}

// Transfer moves someone to another institution, or with none to the internal staff. They start
// there with only the chosen rights, and sign in again. Any block goes with them, and only internal staff can lift it.
func (a Administrator) Transfer(other Administrator, institution string, chosen []Right, now time.Time) (Administrator, error) {
	if !a.May(IntUserManage) {
		return other, ErrRightLacking
	}
	other.Institution, other.SessionsFrom, other.BlockedByInstitution = institution, now, false
	return a.Grant(other, chosen)
}

// Fits says whether they can be stored among all the administrators as those are now.
func (a Administrator) Fits(all []Administrator) error {
	wasManager, managerStays := false, a.May(IntUserManage)
	for _, other := range all {
		switch {
		case other.ID == a.ID:
			wasManager = other.May(IntUserManage)
		case other.PersonalCode == a.PersonalCode:
			return ErrCodeTaken
		case other.Email == a.Email:
			return ErrEmailTaken
		case other.May(IntUserManage):
			managerStays = true
		}
	}
	if wasManager && !managerStays {
		return ErrLastUserManager
	}
	return nil
}
