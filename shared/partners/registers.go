// Package partners makes the clients that several functions need, from the config and its secrets.
package partners

import (
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Registers returns the client of the state registers. If none is configured, they know nobody.
func Registers(app *host.App) registers.Client {
	settings := app.Config.Registers
	if settings == nil {
		return registers.Client{}
	}
	token, err := settings.Token.Secret()
	app.Check(err)
	return registers.Client{URL: settings.URL, Token: token, HTTP: app.PartnerClient()}
}
