package evidenceconfig

import (
	"cmp"
	"net"
	"regexp"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/config"
)

// CommonServices are the EU's Evidence Broker and Data Service Directory.
type CommonServices struct {
	// `acc` or `prod`: where DNS is asked for the addresses that are not set below.
	Environment string `yaml:"environment"`
	// The DNS server to ask, as `host:port`: by default the system's.
	Resolver string `yaml:"resolver"`
	// The Evidence Broker's address, up to `rest/search`. Required without `environment`.
	EvidenceBroker string `yaml:"evidence_broker"`
	// The Data Service Directory's address, likewise.
	DataServiceDirectory string `yaml:"data_service_directory"`
	// The certificates of the authorities that certify the replies' signers. Required.
	Authorities config.Authorities `yaml:"authorities"`
	// The common names of the certificates that may sign replies, such as `EC-OOTS-CS-ACC`. Required.
	Signers []string `yaml:"signers"`
	// Take a reply that has no signature, on the word of TLS alone.
	AllowUnsigned bool `yaml:"allow_unsigned"`
	// The shape of replies to ask for: by default `oots-cs:v2.0`.
	AcceptVersion string `yaml:"accept_version"`
	// How long an answer or a discovered address is kept: by default 1h.
	Cache time.Duration `yaml:"cache"`
}

var acceptVersion = regexp.MustCompile(`^oots-cs:v\d+(?:\.\d+)+$`)

func (s *CommonServices) check(k config.Checker) {
	address := k.URL
	if s.Environment != "" {
		config.OneOf(k, "environment", s.Environment, []string{"acc", "prod"})
		address = k.OptionalURL
	}
	address("evidence_broker", s.EvidenceBroker)
	address("data_service_directory", s.DataServiceDirectory)
	_, _, err := net.SplitHostPort(s.Resolver)
	k.Require(s.Resolver == "" || err == nil, "resolver", "must be a host and a port, such as 192.0.2.53:53")
	k.Authorities("authorities", s.Authorities)
	k.Require(len(s.Signers) > 0, "signers", "needs at least one certificate's common name")

	s.AcceptVersion, s.Cache = cmp.Or(s.AcceptVersion, "oots-cs:v2.0"), cmp.Or(s.Cache, time.Hour)
	k.Require(acceptVersion.MatchString(s.AcceptVersion), "accept_version", "must be a version such as oots-cs:v2.0")
	k.Require(s.Cache > 0, "cache", "must not be negative")
}
