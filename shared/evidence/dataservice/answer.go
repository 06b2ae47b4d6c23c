package dataservice

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

// MaxRecords is the most that one answer may hold.
const MaxRecords = 100

const maxText = 300

func readAnswer(body []byte, q Question) ([]Record, error) {
	text, _, err := charset.Unmark(body)
	if err != nil || !utf8.Valid(text) {
		return nil, errors.New("it is not UTF-8")
	}
	var records []Record
	// The parser's own message may quote personal data.
	if json.Unmarshal(text, &records) != nil || records == nil {
		return nil, errors.New("it is not a JSON array of records")
	}
	if len(records) > MaxRecords {
		return nil, fmt.Errorf("it is past the limit of %d records", MaxRecords)
	}
	for i, r := range records {
		if fault := r.fault(q, records[:i]); fault != "" {
			return nil, fmt.Errorf("record %d %s", i+1, fault)
		}
	}
	return records, nil
}

// fault returns the first rule that a record breaks.
func (r Record) fault(q Question, earlier []Record) string {
	switch {
	case !charset.IsText(r.ID, maxText):
		return "needs an id: one line of up to 300 characters"
	case slices.ContainsFunc(earlier, func(other Record) bool { return other.ID == r.ID }):
		return "has the id of an earlier one"
	case len(q.Records) > 0 && !slices.Contains(q.Records, r.ID):
		return "was not asked for"
	case !charset.IsText(r.Title.LT, maxText) || !charset.IsText(r.Title.EN, maxText):
		return "needs a title in lt and en: one line of up to 300 characters"
	case r.Subject == Subject{}:
		return "has no subject"
	case differ(q.Subject.PersonalCode, r.Subject.PersonalCode) || differ(q.Subject.CompanyCode, r.Subject.CompanyCode):
		return "is about someone else"
	case slices.ContainsFunc([]string{r.Subject.Birthday, r.Issued, r.ValidFrom, r.ValidUntil}, isBadDay):
		return "has a day that is not written 2006-01-02"
	case (r.ValidFrom == "") != (r.ValidUntil == "") || r.ValidUntil < r.ValidFrom:
		return "needs valid_from and valid_until in that order, or neither"
	case !q.List && len(bytes.TrimSpace(r.Content)) == 0:
		return "has no content"
	}
	return ""
}

func differ(asked, got string) bool { return asked != "" && got != "" && asked != got }

func isBadDay(day string) bool {
	_, err := time.Parse(time.DateOnly, day)
	return day != "" && err != nil
}
