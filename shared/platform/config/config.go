// Package config reads the config file, which holds the settings and says who is trusted. It has the
// settings that all functions share. Each module reads its own Section of the same file.
//
// The field comments of every Config, and of the types below it, are the manual's settings page: run
// `make generate` after changing one.
package config

import (
	"net/netip"
	"time"
)

// Config holds the settings that belong to no module.
type Config struct {
	// Where browsers and services reach the gateway: a scheme and a host, with no path. Required.
	PublicURL string `yaml:"public_url"`
	// Networks of the proxies in front of the gateway. `X-Forwarded-For` is believed only from these.
	TrustedProxies []netip.Prefix `yaml:"trusted_proxies"`

	Keys      Keys      `yaml:"keys"`
	Limits    Limits    `yaml:"limits"`
	Lifetimes Lifetimes `yaml:"lifetimes"`

	// With a mail server, an e-mail address is released only once it has been verified.
	Mail *Mail `yaml:"mail"`
	// With an SMS webhook, a phone number is released only once it has been verified.
	SMS *SMS `yaml:"sms"`

	// Sandbox relaxes strict mode. No file can set it: only `vartai dev` does.
	Sandbox bool

	source *source
}

// Limits bound what a caller may send.
type Limits struct {
	// The largest SOAP, form or JSON body.
	Body Size `yaml:"body"`
	// The largest form posted to the administration portal, with its files.
	Upload Size `yaml:"upload"`
	// The largest evidence message, with its documents.
	EvidenceMessage Size `yaml:"evidence_message"`
	// The deepest nesting of XML elements.
	XMLDepth int `yaml:"xml_depth"`
	// The most characters in `customData` or `externalCorrelation`.
	CustomData int `yaml:"custom_data"`
	// Page requests a minute from one address. An IPv6 /64 counts as one address. The [other limits on an
	// address](limits.md) follow from this one, so raise it for an office that needs more.
	BrowserRate int `yaml:"browser_requests_per_minute"`
	// SOAP requests a minute from one service, and also from one address.
	ServiceRate int `yaml:"service_requests_per_minute"`
	// Calls a minute to the evidence API from one portal.
	PortalRate int `yaml:"portal_requests_per_minute"`
	// Requests that one gateway replica has under way for one kind of journey, such as sign-ins or payments. Past it
	// the answer is 503, and past an eighth of it for a request that would start another. One address has a 32nd of it.
	RequestsAtOnce int `yaml:"requests_at_once"`
}

// Lifetimes say how long things stay valid.
type Lifetimes struct {
	// From a ticket's issue until the person must have allowed the transfer.
	SignIn time.Duration `yaml:"ticket_sign_in"`
	// From then until the service must have collected the data.
	Collect time.Duration `yaml:"ticket_collect"`
	// From a ticket's issue, and from the sign-in behind it, until a trusted system can no longer restore a session with it.
	Restore time.Duration `yaml:"ticket_restore"`
	// How long a platform session lasts without use.
	SessionIdle time.Duration `yaml:"session_idle"`
	// How long it lasts in all.
	Session time.Duration `yaml:"session"`
	// How far from today a mandate's last day may be, when it is granted or confirmed.
	Mandate time.Duration `yaml:"mandate"`
	// How long an OpenID Connect access token and ID token last.
	OpenIDToken time.Duration `yaml:"openid_token"`
	// How long we go on telling an OpenID Connect client of a logout that it does not acknowledge.
	LogoutNotice time.Duration `yaml:"logout_notice"`
	// How far the time in a bank's packet may be from ours, either way.
	BankPacket time.Duration `yaml:"bank_packet"`
	// From a payment request until the payer must have paid. A later confirmation still counts.
	Payment time.Duration `yaml:"payment"`
	// How long we go on telling a service a result that it does not acknowledge.
	PaymentNotice time.Duration `yaml:"payment_notice"`
	// How long we wait for a provider, a register or a service to answer.
	PartnerCall time.Duration `yaml:"partner_call"`
	// From another state's request until we must have answered it, or sent the preview link.
	EvidenceAnswer time.Duration `yaml:"evidence_answer"`
	// From then until the person must have followed the link.
	PreviewLink time.Duration `yaml:"preview_link"`
	// From the second request until the person must have decided.
	Preview time.Duration `yaml:"preview"`
	// How much longer than each of those three we wait when we are the requester.
	EvidenceMargin time.Duration `yaml:"evidence_margin"`
	// How long a portal's request for evidence waits for the person's next step.
	EvidenceRequest time.Duration `yaml:"evidence_request"`
	// How long a portal's access token lasts.
	PortalToken time.Duration `yaml:"portal_token"`
	// How long its refresh token lasts.
	PortalRefresh time.Duration `yaml:"portal_refresh"`
	// How long confirmed documents wait for the portal. Those of a simplified retrieval wait as long as any file.
	PortalDocuments time.Duration `yaml:"portal_documents"`
	// How long we go on trying to send an evidence message.
	EvidenceDelivery time.Duration `yaml:"evidence_delivery"`
	// How long the documents in evidence messages are kept.
	File time.Duration `yaml:"file"`
	// How long evidence requests and replies are kept without their documents, if that is longer. EU law asks for twelve months.
	MessageLog time.Duration `yaml:"message_log"`
	// How long a finished exchange keeps the names and codes of the people in it.
	EvidenceIdentity time.Duration `yaml:"evidence_identity"`
	// How long an audit record says who acted, on whom and from where. A year at least.
	AuditIdentity time.Duration `yaml:"audit_identity"`
}

// LongestExchange is how long an exchange may need its files.
func (l Lifetimes) LongestExchange() time.Duration {
	return l.EvidenceAnswer + l.PreviewLink + l.Preview + l.EvidenceDelivery
}

// Defaults returns the settings that apply where a file is silent.
func Defaults() *Config {
	return &Config{
		source: &source{},
		Limits: Limits{
			Body: 256 * KiB, Upload: 4 * MiB, EvidenceMessage: 50 * MiB, XMLDepth: 64, CustomData: 4000,
			BrowserRate: 1200, ServiceRate: 60000, PortalRate: 6000, RequestsAtOnce: 1024,
		},
		Lifetimes: Lifetimes{
			SignIn: 15 * time.Minute, Collect: 5 * time.Minute, Restore: 24 * time.Hour, SessionIdle: 30 * time.Minute, Session: 8 * time.Hour,
			Mandate: 3 * 366 * 24 * time.Hour, OpenIDToken: 5 * time.Minute, LogoutNotice: 15 * time.Minute,
			BankPacket: 5 * time.Minute, Payment: 90 * time.Minute, PaymentNotice: 72 * time.Hour, PartnerCall: 5 * time.Second,
			EvidenceAnswer: 5 * time.Minute, PreviewLink: 15 * time.Minute, Preview: 40 * time.Minute, EvidenceDelivery: 24 * time.Hour,
			EvidenceMargin: time.Minute, EvidenceRequest: 30 * time.Minute, PortalDocuments: 30 * time.Minute,
			PortalToken: 5 * time.Minute, PortalRefresh: 30 * time.Minute,
			File: 30 * 24 * time.Hour, MessageLog: 366 * 24 * time.Hour,
			EvidenceIdentity: 30 * 24 * time.Hour, AuditIdentity: 5 * 365 * 24 * time.Hour,
		},
	}
}

func (c *Config) check(k Checker) {
	if !k.Partial || c.PublicURL != "" {
		k.Origin("public_url", c.PublicURL)
	}
	c.Keys.check(k.At("keys"))
	k.AtLeast("limits.body", int(c.Limits.Body), int(KiB))
	k.AtLeast("limits.upload", int(c.Limits.Upload), int(KiB))
	k.AtLeast("limits.xml_depth", c.Limits.XMLDepth, 10)
	k.AtLeast("limits.custom_data", c.Limits.CustomData, 1)
	k.AtLeast("limits.browser_requests_per_minute", c.Limits.BrowserRate, 1)
	k.AtLeast("limits.service_requests_per_minute", c.Limits.ServiceRate, 1)
	k.AtLeast("limits.portal_requests_per_minute", c.Limits.PortalRate, 1)

	k.AtLeast("limits.requests_at_once", c.Limits.RequestsAtOnce, 1)
	k.Require(c.Lifetimes.PartnerCall <= 15*time.Second, "lifetimes.partner_call",
		"must be 15s or less, to end before the request that waits for it")
	k.Require(c.Lifetimes.AuditIdentity >= 365*24*time.Hour, "lifetimes.audit_identity", "must be 8760h, a year, or more")
	k.Require(c.Lifetimes.Mandate >= 24*time.Hour, "lifetimes.mandate", "must be 24h or more")
	if c.Mail != nil {
		c.Mail.check(k.At("mail"))
	}
	if c.SMS != nil {
		c.SMS.check(k.At("sms"))
	}
	for _, key := range c.Keys.Signing {
		k.Holds("signing key", key.ID, key.Certificate)
	}
}
