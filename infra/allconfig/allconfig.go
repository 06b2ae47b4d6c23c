// Package allconfig reads every module's section of the config, for the command line, the local runtime and the tests.
package allconfig

import (
	"reflect"

	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	staffconfig "github.com/vartai-gateway/vartai/shared/staff/config"
)

// Each section gets a name by which one struct can embed them all.
type (
	// SignInConfig is that of sign-in.
	SignInConfig = signinconfig.Config
	// PaymentConfig is that of payments.
	PaymentConfig = paymentconfig.Config
	// EvidenceConfig is that of evidence.
	EvidenceConfig = evidenceconfig.Config
	// StaffConfig is that of staff.
	StaffConfig = staffconfig.Config
)

// Config is a whole installation's settings.
type Config struct {
	*config.Config
	*SignInConfig
	*PaymentConfig
	*EvidenceConfig
	*StaffConfig
}

// Of reads every section.
func Of(c *config.Config) *Config {
	return &Config{c, signinconfig.Of(c), paymentconfig.Of(c), evidenceconfig.Of(c), staffconfig.Of(c)}
}

// Load is config.Load for the whole of the files. The error lists every fault, and the Config is never nil.
func Load(mode config.Mode, files ...string) (*Config, error) {
	c := Of(config.Load(mode, files...))
	return c, c.Err()
}

// Defaults returns the struct of each section, as it is where a file is silent.
func Defaults() (sections []reflect.Value) {
	for _, section := range reflect.ValueOf(*Of(config.Defaults())).Fields() {
		sections = append(sections, section.Elem())
	}
	return sections
}
