package provide

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// Anonymise removes all that says whom an ended provision was about.
func (p *Provision) Anonymise(now time.Time) {
	p.Request.Subject, p.Request.Representative, p.Request.Classifications = edm.Party{}, edm.Party{}, nil
	p.Person, p.Code, p.Chosen, p.Parameter, p.Records, p.Preview, p.Verdict.Detail = "", "", nil, "", nil, Preview{}, ""
	p.Anonymised = true
	p.Note(now, "anonymised", "")
}
