package signinconfig

import (
	"cmp"
	"time"
	"unicode/utf8"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Binding is how LT ID is called.
type Binding string

// The bindings.
const (
	REST Binding = "rest"
	SOAP Binding = "soap"
)

// LTID is a licence to use the LT ID service.
type LTID struct {
	// The service's address. For REST it is what comes before a method's name, such as `https://host/api`. Required.
	URL string `yaml:"url"`
	// `rest` (the default) or `soap`.
	Binding Binding `yaml:"binding"`
	// The namespace of SOAP messages. By default, `http://tsp.etronika.net/`.
	SOAPNamespace string `yaml:"soap_namespace"`
	// What comes before an operation's name in `SOAPAction`. By default, the namespace.
	SOAPActionPrefix string `yaml:"soap_action_prefix"`
	// The licence's serial number. Required.
	License string `yaml:"license"`
	// The file of our RSA private key for this licence, of 2048 bits or more. Required.
	Key config.Path `yaml:"key"`
	// The service's public keys, one of which must sign each reply. `vartai ltid init` fetches it. Required.
	ServiceKeys config.Certificates `yaml:"service_keys"`
	// The certification authorities that issue people's certificates. Required.
	Issuers config.Authorities `yaml:"issuers"`
	// The eIDAS level that its sign-in is worth: `low`, `substantial` or `high` (the default).
	Assurance signin.Assurance `yaml:"assurance"`
	// Who the device says is asking, in up to 30 characters. By default, `Vartai`.
	DisplayName string `yaml:"display_name"`
	// A page that tells people how to use LT ID and where to confirm. The sign-in pages link to it.
	HelpURL string `yaml:"help_url"`
	// How long a person has to confirm. By default, 2m.
	Timeout time.Duration `yaml:"timeout"`
	// How many prompts one person may leave unconfirmed in `attempt_window`. The [daily
	// limits](limits.md#prompts-on-a-persons-device) follow from it. By default, 5.
	Attempts int `yaml:"attempts"`
	// The time over which `attempts` are counted, from the first. By default, 10m.
	AttemptWindow time.Duration `yaml:"attempt_window"`
}

func (l *LTID) check(k config.Checker) {
	l.Binding, l.DisplayName = cmp.Or(l.Binding, REST), cmp.Or(l.DisplayName, "Vartai")
	l.Timeout, l.Attempts, l.AttemptWindow = cmp.Or(l.Timeout, 2*time.Minute), cmp.Or(l.Attempts, 5), cmp.Or(l.AttemptWindow, 10*time.Minute)

	k.URL("url", l.URL)
	config.OneOf(k, "binding", l.Binding, []Binding{REST, SOAP})
	k.Require(l.License != "", "license", "is required")
	k.Require(l.Key != "", "key", "is required: make one with `vartai keygen --client`")
	k.Require(k.Partial || len(l.ServiceKeys) > 0, "service_keys", "needs at least one key: fetch it with `vartai ltid init`")
	k.Authorities("issuers", l.Issuers)
	CheckAssurance(k, &l.Assurance, signin.High)
	k.Require(utf8.RuneCountInString(l.DisplayName) <= 30, "display_name", "may hold up to 30 characters")
	k.OptionalURL("help_url", l.HelpURL)
	k.AtLeast("attempts", l.Attempts, 1)
}
