package edm

import (
	"errors"
	"fmt"
	"slices"

	"github.com/beevik/etree"
)

// Version is a message's SpecificationIdentifier.
type Version string

const (
	// Current is the version in which we ask, given the choice.
	Current Version = "oots-edm:v1.2"
	// V2 is not compatible with the versions before it.
	V2 Version = "oots-edm:v2.0"

	v10 Version = "oots-edm:v1.0"
	v11 Version = "oots-edm:v1.1"
)

// dialect is all that differs between the versions. A new one starts here.
type dialect struct {
	// needsProcedure covers the Requirements slot too.
	needsProcedure, needsPreviewMethod bool
	// longPerson allows the person's fields from Nationality to EmailAddress.
	longPerson bool
	// plainProcedure makes Procedure a string in no language.
	plainProcedure bool
	// returnsByMessage has ReturnLocation, and no PreviewMethod.
	returnsByMessage bool
	// manyDistributions lets DistributedAs repeat and hold the language, and has no Transformation.
	manyDistributions bool
	// needsGender is for a representative (R-EDM-REQ-C126).
	needsGender bool
	// packaged puts each document in a package with its supplements.
	packaged bool
}

var dialects = map[Version]dialect{
	v10:     {},
	v11:     {},
	Current: {needsProcedure: true, needsPreviewMethod: true, longPerson: true},
	V2: {
		needsProcedure: true, longPerson: true, plainProcedure: true,
		returnsByMessage: true, manyDistributions: true, needsGender: true, packaged: true,
	},
}

// ErrVersion is the fault of a message in a version that we do not speak.
var ErrVersion = errors.New("only oots-edm:v1.0, v1.1, v1.2 and v2.0 are supported")

// Choose picks the version in which to ask an access service that declares these. 1.2 comes
// before 2.0, since it is the one that we can check against a schema.
func Choose(declared []Version) (Version, bool) {
	for _, v := range []Version{Current, V2, v11, v10} {
		if slices.Contains(declared, v) {
			return v, true
		}
	}
	return "", false
}

// ReturnsByMessage reports whether the way back from a preview is the second request's
// ReturnLocation, and not returnurl in the link. The browser then goes both ways by GET, and the
// ebMS header carries ExchangeId and SpecificationId.
func (v Version) ReturnsByMessage() bool { return dialects[v].returnsByMessage }

// HasTransformations reports whether a distribution can name one. If not, a transformed form is
// named as a data model of its own.
func (v Version) HasTransformations() bool { return !dialects[v].manyDistributions }

func (r *reader) version(s slots) Version {
	el := s.value("SpecificationIdentifier", stringSlot)
	v := Version(r.Token(el))
	var known bool
	if r.dialect, known = dialects[v]; !known && el != nil {
		r.unsupported = fmt.Errorf("SpecificationIdentifier is %.40q: %w", v, ErrVersion)
	}
	return v
}

// only refuses an element that the message's version lacks.
func (r *reader) only(el *etree.Element, allowed bool) {
	r.require(el, allowed, "is not part of this version")
}
