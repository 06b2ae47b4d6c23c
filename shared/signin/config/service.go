package signinconfig

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Service is a public service that signs people in through Vartai.
type Service struct {
	// The id that the service sends in its requests. Required.
	PID string `yaml:"pid"`
	// The name that people see. Required.
	Name lang.Text `yaml:"name"`
	// The id of its institution. A standing consent covers all of an institution's services.
	Institution string `yaml:"institution"`
	// Leave it out of the catalogue. A service with no `postback_url` is never in it.
	Unlisted bool `yaml:"unlisted"`
	// The `service_id` of its old catalogue links, if that is not the pid.
	CatalogueID string `yaml:"catalogue_id"`
	// The most that it is sent when the catalogue or a restored session starts the sign-in, such as
	// `[lt-personal-code, firstName, proxy.firstName]`. By default, all that the release rules allow.
	CatalogueItems []signin.Item `yaml:"catalogue_items"`
	// A request must be signed with the key of one of these. Required, unless it has `openid.client_secrets` and never uses SOAP.
	Certificates config.Certificates `yaml:"certificates"`
	// Where the browser returns when a request has no `postbackUrl`.
	PostbackURL string `yaml:"postback_url"`
	// If set, a request's `postbackUrl` must have the origin of one of these, and a path at or below its path.
	AllowedPostbackURLs []string `yaml:"allowed_postback_urls"`
	// Where a person who cancels is offered to go. By default, the front page of the postback's site.
	CancelURL string `yaml:"cancel_url"`
	// The roles in which people may sign in: `citizen`, `business`, `provider`. By default, `citizen`.
	Targets []signin.Target `yaml:"targets"`
	// The accepted ways to sign in. By default, `auth.lt.identity.card`, `auth.lt.bank` and `auth.signatureProvider`.
	Providers []signin.Means `yaml:"providers"`
	// The least eIDAS level that it accepts: `low`, `substantial` or `high`.
	MinAssurance signin.Assurance `yaml:"min_assurance"`
	// Let a parent act for a minor child.
	Children bool `yaml:"children"`
	// For a company, accept only a representative whom the company register confirms: no mandate, and no bank account alone.
	RepresentativesOnly bool `yaml:"jar_representatives_only"`
	// Makes it a trusted system: the SOAP address from which we collect a packet to restore a session.
	RestoreURL string `yaml:"restore_url"`

	// Where a session that it restores may go: services by pid, and the person's pages `profile`, `consents` and `mandates`.
	// The catalogue and the system itself are always allowed. By default, anywhere.
	RestoreTo []string `yaml:"restore_to"`
	// Lets it use OpenID Connect, beside SOAP or instead of it.
	OpenID *OpenID `yaml:"openid"`

	Release Release `yaml:"release"`

	// Send a representative's personal code, names and birthday among the company's items, as older services expect.
	FlatCompanyData bool `yaml:"flat_company_data"`
	// Send `proxyType` as `LEGAL`, as the specification's prose has it, instead of the schema's `legal`.
	UpperCaseProxyType bool `yaml:"upper_case_proxy_type"`
	// Never send the provider's original message, even when `includeSourceData` asks for it.
	WithholdSourceData bool `yaml:"withhold_source_data"`
	// Send the provider's original message also when a session is reused or restored. Sessions keep it only if some service has this.
	SessionSourceData bool `yaml:"session_source_data"`
	// Refuse requests whose signature or digest uses SHA-1.
	RefuseSHA1 bool `yaml:"refuse_sha1"`
	// The hash of our replies: `sha1`, `sha256`, `sha384` or `sha512`. By default, that of the request's signature.
	ReplyHash config.Hash `yaml:"reply_hash"`
	// The id of the key that signs our replies to this service. By default, the first of `keys.signing`.
	SigningKey string `yaml:"signing_key"`
}

// Release holds a service's modes.
type Release struct {
	// A mode (`default`, `on_request` or `never`) for each of `address`, `email`, `phoneNumber`, `birthday`,
	// `nationality`, `proxyType` and `proxySource`, about whoever the service is for. An unlisted item is never sent.
	Subject signin.Modes `yaml:"subject"`
	// The same, about a person who acts for the subject.
	Proxy signin.Modes `yaml:"proxy"`
}

// Policy returns the service's settings as the sign-in rules take them.
func (s *Service) Policy() signin.Policy {
	return signin.Policy{
		Targets:             s.Targets,
		Means:               s.Providers,
		MinAssurance:        s.MinAssurance,
		Children:            s.Children,
		RepresentativesOnly: s.RepresentativesOnly,
		FlatCompanyData:     s.FlatCompanyData,
		UpperCaseProxyType:  s.UpperCaseProxyType,
		Subject:             s.Release.Subject,
		Proxy:               s.Release.Proxy,
		WithholdSourceData:  s.WithholdSourceData,
		SessionSourceData:   s.SessionSourceData,
		CatalogueItems:      s.CatalogueItems,
		PostbackURL:         s.PostbackURL,
		AllowedPostbacks:    s.AllowedPostbackURLs,
	}
}

// KeepsSourceData reports whether a session must keep its provider's message.
func (c *Config) KeepsSourceData() bool {
	return slices.ContainsFunc(c.Services, func(s Service) bool { return s.SessionSourceData })
}

func (s *Service) check(k config.Checker, c *Config) {
	if s.Targets == nil {
		s.Targets = []signin.Target{signin.Citizen}
	}
	if s.Providers == nil {
		s.Providers = signin.NationalMeans
	}
	k.Name(s.Name)
	if s.OpenID != nil {
		s.OpenID.check(k.At("openid"))
	}
	if s.OpenID == nil || len(s.OpenID.ClientSecrets) == 0 || s.PostbackURL != "" || s.RestoreURL != "" {
		k.Certificates(s.Certificates)
	}
	s.Signing().Check(k, c.Config)
	k.OptionalURL("postback_url", s.PostbackURL)
	k.OptionalURL("cancel_url", s.CancelURL)
	k.OptionalURL("restore_url", s.RestoreURL)
	s.checkRestoreTo(k, c)
	config.OneOf(k, "min_assurance", cmp.Or(s.MinAssurance, signin.Low), signin.Assurances)
	k.Require(s.Institution == "" || c.InstitutionOf(s).ID == s.Institution, "institution", "is not an id in institutions")
	k.Require(c.Registers != nil || k.Partial || !s.Children, "children", "needs registers")
	k.Require(c.Registers != nil || k.Partial || !s.RepresentativesOnly, "jar_representatives_only", "needs registers")
	k.Require(s.AllowedPostbackURLs == nil || len(s.AllowedPostbackURLs) > 0,
		"allowed_postback_urls", "is empty: list an address, or leave the setting out to allow any")
	for i, allowed := range s.AllowedPostbackURLs {
		k.URL(fmt.Sprintf("allowed_postback_urls[%d]", i), allowed)
	}
	config.AllOf(k, "targets", s.Targets, signin.Targets)
	config.AllOf(k, "providers", s.Providers, signin.AllMeans)
	k.Require(k.Sandbox || !slices.Contains(s.Providers, signin.TestPassword),
		"providers", "auth.login.pass is the test sign-in, which only `vartai dev` offers")
	for i, item := range s.CatalogueItems {
		config.OneOf(k, fmt.Sprintf("catalogue_items[%d]", i), item, signin.Releasable)
	}
	k.Require(!s.SessionSourceData || !s.WithholdSourceData, "session_source_data", "contradicts withhold_source_data")
	checkModes(k, "release.subject", s.Release.Subject)
	checkModes(k, "release.proxy", s.Release.Proxy)
}

func checkModes(k config.Checker, path string, modes signin.Modes) {
	for _, item := range slices.Sorted(maps.Keys(modes)) {
		config.OneOf(k, path+"."+string(item), item, signin.ModalItems)
		config.OneOf(k, path+"."+string(item), modes[item], []signin.Mode{signin.ByDefault, signin.OnRequest, signin.Never})
	}
}

// Signing returns the service's signature settings.
func (s *Service) Signing() config.Signing {
	return config.Signing{
		Certificates: s.Certificates, RefuseSHA1: s.RefuseSHA1, ReplyHash: s.ReplyHash, SigningKey: s.SigningKey,
	}
}
