package provide

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

// Ask is one request that needs an answer.
type Ask struct {
	Header ebms.Header `json:"header"`
	Reply  edm.Reply   `json:"reply"`
	// Since is when its timer started.
	Since time.Time `json:"since"`
}

// NewAsk counts time from the sender's timestamp, unless that is missing or in the future.
func NewAsk(header ebms.Header, request edm.Request, now time.Time) Ask {
	if header.Time.IsZero() || header.Time.After(now) {
		return Ask{header, request.Reply(""), now}
	}
	return Ask{header, request.Reply(""), header.Time}
}

// Record is a register's record, and the document made of it.
type Record struct {
	dataservice.Record
	Source   evidence.File `json:"source,omitzero"`
	Document evidence.File `json:"document,omitzero"`
	// Readable is the same as a PDF, if the request asked for one beside it.
	Readable evidence.File `json:"readable,omitzero"`
}
