// Package settings holds the values that an administrator may change while the platform runs.
// Each falls back on the config.
package settings

import (
	"fmt"
	"net/mail"
	"strconv"
	"time"

	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Values are the settings in force.
type Values struct {
	config.Lifetimes
	SupportEmail string
}

// Type says how a setting is written.
type Type string

// The types. Minutes and Days are whole numbers.
const (
	Minutes Type = "minutes"
	Days    Type = "days"
	Email   Type = "email"
)

const day = 24 * time.Hour

var units = map[Type]time.Duration{Minutes: time.Minute, Days: day}

// Definition describes one setting.
type Definition struct {
	Key             string
	Category, Label lang.Text
	Type            Type
	// Min and Max bound a number.
	Min, Max int
	lifetime func(*Values) *time.Duration
}

var (
	timers    = lang.Text{LT: "Įrodymų mainų terminai", EN: "Evidence timers"}
	retention = lang.Text{LT: "Saugojimas ir nuasmeninimas", EN: "Retention and anonymisation"}
	support   = lang.Text{LT: "Pagalba", EN: "Support"}
)

const fileKey = "file"

// Definitions lists the settings, category by category. A key is also the name in the config.
var Definitions = []Definition{
	{"evidence_answer", timers, lang.Text{LT: "Laikas atsakyti į užklausą", EN: "Time to answer a request"},
		Minutes, 1, 60, func(v *Values) *time.Duration { return &v.EvidenceAnswer }},
	{"preview_link", timers, lang.Text{LT: "Laikas atverti peržiūros nuorodą", EN: "Time to follow the preview link"},
		Minutes, 1, 1440, func(v *Values) *time.Duration { return &v.PreviewLink }},
	{"preview", timers, lang.Text{LT: "Laikas apsispręsti peržiūroje", EN: "Time to decide in the preview"},
		Minutes, 1, 1440, func(v *Values) *time.Duration { return &v.Preview }},
	{"evidence_margin", timers, lang.Text{LT: "Papildomas kitos valstybės atsakymo laukimas", EN: "Extra wait for another state's answer"},
		Minutes, 1, 60, func(v *Values) *time.Duration { return &v.EvidenceMargin }},
	{"evidence_request", timers, lang.Text{LT: "Kito asmens veiksmo laukimas", EN: "Wait for the person's next step"},
		Minutes, 1, 1440, func(v *Values) *time.Duration { return &v.EvidenceRequest }},
	{"portal_documents", timers, lang.Text{LT: "Laikas portalui atsiimti dokumentus", EN: "Time for a portal to collect documents"},
		Minutes, 1, 1440, func(v *Values) *time.Duration { return &v.PortalDocuments }},
	{"evidence_delivery", timers, lang.Text{LT: "Laikas pranešimui išsiųsti", EN: "Time to go on trying to send a message"},
		Minutes, 1, 10080, func(v *Values) *time.Duration { return &v.EvidenceDelivery }},
	{fileKey, retention, lang.Text{LT: "Dokumentų saugojimas", EN: "Keep documents for"},
		Days, 1, 3650, func(v *Values) *time.Duration { return &v.File }},
	{"evidence_identity", retention, lang.Text{LT: "Asmens duomenų saugojimas užklausose", EN: "Keep personal data in exchanges for"},
		Days, 1, 3650, func(v *Values) *time.Duration { return &v.EvidenceIdentity }},
	{"audit_identity", retention, lang.Text{LT: "Asmens duomenų saugojimas audito įrašuose", EN: "Keep personal data in audit records for"},
		Days, int(audit.MinIdentityLifetime / day), 36500, func(v *Values) *time.Duration { return &v.AuditIdentity }},
	{Key: "support_email", Category: support, Label: lang.Text{LT: "Pagalbos el. pašto adresas", EN: "Support e-mail address"}, Type: Email},
}

// Text returns the setting's value as a form shows it. Only the config can give a fraction.
func (d Definition) Text(v Values) string {
	if d.Type == Email {
		return v.SupportEmail
	}
	return strconv.FormatFloat(float64(*d.lifetime(&v))/float64(units[d.Type]), 'f', -1, 64)
}

// set puts a text's value in v, or says what is wrong with it.
func (d Definition) set(v *Values, text string, c *evidenceconfig.Config) (problem lang.Text, ok bool) {
	if d.Type == Email {
		return setEmail(v, text, c)
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < d.Min || n > d.Max {
		return lang.Text{
			LT: fmt.Sprintf("Įveskite sveikąjį skaičių nuo %d iki %d.", d.Min, d.Max),
			EN: fmt.Sprintf("Enter a whole number from %d to %d.", d.Min, d.Max),
		}, false
	}
	*d.lifetime(v) = time.Duration(n) * units[d.Type]
	return problem, true
}

func setEmail(v *Values, text string, c *evidenceconfig.Config) (problem lang.Text, ok bool) {
	// Unlike a person's address, this one may be at an inner host, with no dot in its name.
	if address, err := mail.ParseAddress(text); err != nil || address.Address != text || len(text) > 254 {
		return lang.Text{LT: "Įveskite el. pašto adresą.", EN: "Enter an e-mail address."}, false //nolint:misspell // Lithuanian
	}
	if c.Mail == nil {
		return lang.Text{LT: "Konfigūracijoje nenurodytas pašto serveris.", EN: "The config names no mail server."}, false
	}
	v.SupportEmail = text
	return problem, true
}
