package domibus

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// vagueness ranks the codes that say little. Domibus follows every failed attempt with an
// EBMS_0005, whatever the reason was.
var vagueness = map[string]int{"EBMS_0004": 1, "EBMS_0005": 2, "": 3}

type sendError struct {
	code, detail string
	at           time.Time
}

// cause returns the newest of the most specific errors in a getMessageErrorsResponse.
func (e *Envelope) cause() string {
	var all []sendError
	for _, item := range e.Operation.SelectElements("item") {
		written := text(item.SelectElement("timestamp"))
		at, err := time.Parse(time.RFC3339, written)
		if err != nil { // Domibus 5 writes no zone. Without a time, it counts as the oldest.
			at, _ = time.Parse("2006-01-02T15:04:05", written)
		}
		all = append(all, sendError{text(item.SelectElement("domibusErrorCode")), text(item.SelectElement("errorDetail")), at})
	}
	if len(all) == 0 {
		return ""
	}
	best := slices.MinFunc(all, func(a, b sendError) int {
		return cmp.Or(cmp.Compare(vagueness[a.code], vagueness[b.code]), b.at.Compare(a.at))
	})
	return fmt.Sprintf("%.40s: %.500s", best.code, best.detail)
}
