package evidence

import (
	"cmp"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// Outcome is how an exchange ended.
type Outcome string

// The outcomes. The other state cannot tell NotFound from Declined.
const (
	Provided    Outcome = "provided"
	NotFound    Outcome = "not_found"
	Declined    Outcome = "declined"
	Unavailable Outcome = "unavailable"
	Failed      Outcome = "failed"
)

// Verdict is what the last answer says.
type Verdict struct {
	Outcome   Outcome   `json:"outcome"`
	Code      edm.Code  `json:"code,omitempty"`
	Detail    string    `json:"detail,omitempty"`
	Available time.Time `json:"available,omitzero"`
}

func (v *Verdict) String() string { return cmp.Or(string(v.Code), string(v.Outcome)) }

// Failure is the verdict of an error.
func Failure(code edm.Code, detail string) *Verdict {
	return &Verdict{Outcome: Failed, Code: code, Detail: Clip(detail)}
}
