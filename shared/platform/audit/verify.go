package audit

import (
	"crypto/rsa"
	"fmt"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

const maxFaults = 100

// Report is what a verification found.
type Report struct {
	Checkpoints, Covered, Anonymised int64
	// Waiting counts the records that are not linked yet, the oldest of which is from WaitingSince.
	Waiting      int64
	WaitingSince time.Time
	Head         Head
	// Faults are the first of FaultCount.
	Faults     []string
	FaultCount int
}

// Verifier checks a trail. Give it every checkpoint, then every row, each in order; then call Finish.
type Verifier struct {
	trusted map[string]*rsa.PublicKey
	// claims are the links that a checkpoint or a witness vouches for, by position.
	claims      map[int64][]string
	number      int64
	signed, end int64
	horizon     time.Time
	report      Report
}

// NewVerifier trusts the keys. Witnesses are heads that were kept outside the database.
func NewVerifier(trusted []*rsa.PublicKey, witnesses ...Head) *Verifier {
	v := &Verifier{trusted: map[string]*rsa.PublicKey{}, claims: map[int64][]string{}}
	for _, key := range trusted {
		v.trusted[keys.Fingerprint(key)] = key
	}
	for _, head := range witnesses {
		v.claim(head)
	}
	return v
}

func (v *Verifier) claim(h Head) {
	v.claims[h.Position], v.end = append(v.claims[h.Position], h.Link), max(v.end, h.Position)
}

func (v *Verifier) fault(text string) {
	if v.report.FaultCount++; len(v.report.Faults) < maxFaults {
		v.report.Faults = append(v.report.Faults, text)
	}
}

// Checkpoint takes the next checkpoint.
func (v *Verifier) Checkpoint(c Checkpoint) {
	if c.Number != v.number+1 {
		v.fault(fmt.Sprintf("checkpoint %d is missing", v.number+1))
	}
	v.number = c.Number
	if err := c.verify(v.trusted); err != nil {
		v.fault(fmt.Sprintf("checkpoint %d %v", c.Number, err))
		return
	}
	v.report.Checkpoints++
	v.claim(c.Head)
	v.signed = max(v.signed, c.Position)
	if c.Horizon.After(v.horizon) {
		v.horizon = c.Horizon
	}
}

// Row takes the next row. One that is not linked may come at any time.
func (v *Verifier) Row(r Row) {
	report := &v.report
	if r.Position == 0 {
		if report.Waiting++; report.Waiting == 1 || r.Time.Before(report.WaitingSince) {
			report.WaitingSince = r.Time
		}
		return
	}
	if problem := v.judge(r); problem != "" {
		v.fault(fmt.Sprintf("record %q at position %d %s", r.ID, r.Position, problem))
	}
	if report.Covered++; r.Salt == "" {
		report.Anonymised++
	}
	// Going on from the stored link keeps one fault from accusing every later row.
	report.Head = Head{r.Position, r.Link}
}

func (v *Verifier) judge(r Row) string {
	previous, anonymised := v.report.Head, r.Salt == ""
	switch {
	case r.Position != previous.Position+1:
		return fmt.Sprintf("follows position %d: what was between them is missing", previous.Position)
	case r.Link != r.linkAfter(previous.Link):
		return "was changed, moved or inserted"
	case !anonymised && !r.IsIntact(), anonymised && r != r.Anonymised():
		return "was changed in its personal fields"
	case anonymised && !r.Time.Before(v.horizon):
		return "was anonymised before its time"
	case r.Terms != TermsOf(r.Details):
		return "was changed in the columns by which it is found"
	case r.Position > v.signed:
		return "is under no valid checkpoint"
	case slices.ContainsFunc(v.claims[r.Position], func(link string) bool { return link != r.Link }):
		return "is not what was vouched for: the chain was rewritten at or before it"
	}
	return ""
}

// Finish returns the report.
func (v *Verifier) Finish() Report {
	if last := v.report.Head.Position; last < v.end {
		v.fault(fmt.Sprintf("the records at positions %d to %d are missing from the end", last+1, v.end))
	}
	return v.report
}
