package partners

import (
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

// DataServices returns the client for the catalogue's data services.
func DataServices(app *host.App) dataservice.Client {
	client := dataservice.Client{HTTP: app.PartnerClient(), Limit: int64(app.Config.Limits.EvidenceMessage)}
	if evidence := app.Config.Evidence; evidence != nil {
		token, err := evidence.DataServiceToken.Secret()
		app.Check(err)
		client.Token = token
	}
	return client
}
