package banklink

import (
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

const (
	dateTimeLayout = "2006-01-02T15:04:05-0700"
	// The older messages have no offset. We take them to be in Vilnius time.
	dateLayout  = "02.01.2006"
	clockLayout = "15:04:05"
)

// dated adds a moment to the fields, in both the older form and the newer.
func (f Fields) dated(at time.Time) Fields {
	at = at.In(vilnius.Zone())
	f["VK_DATETIME"], f["VK_DATE"], f["VK_TIME"] = at.Format(dateTimeLayout), at.Format(dateLayout), at.Format(clockLayout)
	return f
}

// instants returns the moments at which the message may have been made, or none if it does not say.
func (f Fields) instants() ([]time.Time, error) {
	if text, ok := f["VK_DATETIME"]; ok {
		for _, layout := range []string{dateTimeLayout, time.RFC3339} {
			if at, err := time.Parse(layout, text); err == nil {
				return []time.Time{at}, nil
			}
		}
		return nil, errors.New("VK_DATETIME is not written YYYY-MM-DDThh:mm:ss+hhmm")
	}
	date, ok := f["VK_DATE"]
	if !ok {
		return nil, nil
	}
	instants := vilnius.Instants(dateLayout+" "+clockLayout, date+" "+f["VK_TIME"])
	if len(instants) == 0 {
		return nil, errors.New("VK_DATE and VK_TIME are not a Vilnius time written DD.MM.YYYY and hh:mm:ss")
	}
	return instants, nil
}
