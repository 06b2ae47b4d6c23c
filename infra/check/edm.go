package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// edm checks an evidence message. It has no signature of its own: the access points sign.
func (r *Report) edm(raw []byte) {
	r.Kind = "evidence message"
	message, findings := edm.Read(raw)
	r.fault(findings.Broken)
	if lesser := errors.Join(findings.Flawed, findings.Tolerated); lesser != nil {
		for line := range strings.SplitSeq(lesser.Error(), "\n") {
			if !slices.Contains(r.Faults, line) {
				r.Warnings = append(r.Warnings, line)
			}
		}
	}
	switch m := message.(type) {
	case edm.Request:
		r.Kind = "evidence request"
	case edm.Response:
		r.Kind = "evidence response"
		r.Notes = append(r.Notes, fmt.Sprintf("documents: %d", len(m.Evidence)))
		for i, e := range m.Evidence {
			if e.Role != edm.Main {
				r.Notes = append(r.Notes, fmt.Sprintf("document %d is classified %s", i+1, e.Role))
			}
		}
	case edm.Failure:
		r.Kind = "evidence error"
		for _, e := range m.Exceptions {
			r.Notes = append(r.Notes, fmt.Sprintf("it says %.20q", e.Code))
		}
	}
}
