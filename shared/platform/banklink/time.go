package banklink

import (
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

const (
	// DateTimeLayout is how the newer messages write a moment.
	DateTimeLayout = "2006-01-02T15:04:05-0700"
	// The older messages have no offset. We take them to be in Vilnius time.
	dateLayout  = "02.01.2006"
	clockLayout = "15:04:05"
)

// Dated adds a moment to the fields, in both the older form and the newer.
func (f Fields) Dated(at time.Time) Fields {
	at = at.In(vilnius.Zone())
	f["VK_DATETIME"], f["VK_DATE"], f["VK_TIME"] = at.Format(DateTimeLayout), at.Format(dateLayout), at.Format(clockLayout)
	return f
}

// Instants returns the moments at which the message may have been made, or none if it does not say.
func (f Fields) Instants() ([]time.Time, error) {
	if text, ok := f["VK_DATETIME"]; ok {
		for _, layout := range []string{DateTimeLayout, time.RFC3339} {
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
