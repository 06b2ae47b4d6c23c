package signinconfig

import (
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Registers is the adapter in front of the state registers.
type Registers struct {
	// The base address of the [registers' contract](../../shared/signin/registers/openapi.yaml). Required.
	URL string `yaml:"url"`
	// A file with the bearer token to send.
	Token config.Path `yaml:"token"`
	// Let someone in through a company's bank account only if the company register lists them as its
	// representative. While the register is down, only companies that have been here before get in.
	CheckCompanies bool `yaml:"check_companies"`
}

// RegistersClient returns the client of the state registers. If none is configured, they know nobody.
func RegistersClient(app *host.App) registers.Client {
	settings := Of(app.Config).Registers
	if settings == nil {
		return registers.Client{}
	}
	token, err := settings.Token.Secret()
	app.Check(err)
	return registers.Client{URL: settings.URL, Token: token, HTTP: app.PartnerClient()}
}
