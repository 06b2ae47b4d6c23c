package evidenceconfig

import (
	"cmp"
	"net/mail"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Evidence makes the platform a node of the EU Once-Only Technical System.
type Evidence struct {
	// Our eDelivery access point, exactly as the other gateways know it. Required.
	AccessPoint AccessPoint `yaml:"access_point"`
	// The body that runs the platform. Messages name it as the intermediary. Required.
	Operator Operator `yaml:"operator"`
	// The gateway that carries the messages. Required.
	Domibus Domibus `yaml:"domibus"`
	// A file with the bearer token to send to data services.
	DataServiceToken config.Path `yaml:"data_service_token"`
	// The origins, such as `https://registers.example`, at which the catalogue may name a data service or a classifier's source. Required.
	DataServiceOrigins []string `yaml:"data_service_origins"`
	// Where a person's message about a failed exchange is sent. It needs `mail`.
	SupportEmail string `yaml:"support_email"`
	// Where to find other states' evidence. Without it, the platform only provides.
	CommonServices *CommonServices `yaml:"common_services"`
	// How documents are made.
	Transformations Transformations `yaml:"transformations"`
}

// AccessPoint is a party in eDelivery.
type AccessPoint struct {
	// Its party id, such as `AP_LT_01`. Required.
	ID string `yaml:"id"`
	// The id's type, such as `urn:oasis:names:tc:ebcore:partyid-type:unregistered:LT`. Required.
	Type string `yaml:"type"`
}

// Operator is a Lithuanian legal person.
type Operator struct {
	// Its company code. Required.
	Code string `yaml:"code"`
	// Its name. Required.
	Name lang.Text `yaml:"name"`
}

// Domibus is the WS plugin of a Domibus 5.
type Domibus struct {
	// The plugin's address, ending in `/services/wsplugin`. Required.
	URL string `yaml:"url"`
	// The plugin user.
	Username string `yaml:"username"`
	// A file with that user's password.
	Password config.Path `yaml:"password"`
	// The user name with which Domibus pushes to us. Without it, we only poll.
	PushUsername string `yaml:"push_username"`
	// A file with the password of those pushes.
	PushPassword config.Path `yaml:"push_password"`
	// How many payloads Domibus takes in one message, of which one is the message itself. By default 28, as in Domibus.
	MaxPayloads int `yaml:"max_payloads"`
}

// MaxDocuments is how many fit in one message.
func (d Domibus) MaxDocuments() int { return cmp.Or(d.MaxPayloads, 28) - 1 }

func (c *Config) checkEvidence(top config.Checker) {
	e, k := c.Evidence, top.At("evidence")
	k.Require(e.AccessPoint.ID != "", "access_point.id", "is required")
	k.Require(e.AccessPoint.Type != "", "access_point.type", "is required")
	k.Require(len(e.Operator.Code) == 9 && strings.Trim(e.Operator.Code, "0123456789") == "",
		"operator.code", "is required, and must be 9 digits")
	k.At("operator").Name(e.Operator.Name)
	k.URL("domibus.url", e.Domibus.URL)
	k.Require((e.Domibus.PushUsername == "") == (e.Domibus.PushPassword == ""),
		"domibus.push_password", "goes with push_username: give both or neither")
	k.Require(e.Domibus.MaxDocuments() > 0, "domibus.max_payloads", "must be 2 or more")
	k.Require(len(e.DataServiceOrigins) > 0, "data_service_origins", "needs at least one origin")
	for _, origin := range e.DataServiceOrigins {
		k.Origin("data_service_origins", origin)
	}
	if e.SupportEmail != "" {
		_, err := mail.ParseAddress(e.SupportEmail)
		k.Require(err == nil, "support_email", "must be an e-mail address")
		k.Require(c.Mail != nil || k.Partial, "support_email", "needs a mail server: set mail")
	}
	if e.CommonServices != nil {
		e.CommonServices.check(k.At("common_services"))
	}
	e.Transformations.check(k.At("transformations"))

	l := c.Lifetimes
	top.AtLeast("limits.evidence_message", int(c.Limits.EvidenceMessage), int(config.MiB))
	top.Require(l.File > l.LongestExchange(), "lifetimes.file",
		"must be longer than evidence_answer, preview_link, preview and evidence_delivery together")
}

// IsDataService reports whether an address may be sent people's data, and the token.
func (e *Evidence) IsDataService(address string) bool {
	for _, origin := range e.DataServiceOrigins {
		if strings.HasPrefix(address+"/", strings.TrimSuffix(origin, "/")+"/") {
			return true
		}
	}
	return false
}

// DataServices returns the client for the catalogue's data services.
func DataServices(app *host.App) dataservice.Client {
	client := dataservice.Client{HTTP: app.PartnerClient(), Limit: int64(app.Config.Limits.EvidenceMessage)}
	if evidence := Of(app.Config).Evidence; evidence != nil {
		token, err := evidence.DataServiceToken.Secret()
		app.Check(err)
		client.Token = token
	}
	return client
}
