package providing

import (
	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/functions/admin/providing/gitsync"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/refresh"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/directory"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/confine"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
)

// tools are what these screens reach the outside with.
type tools struct {
	directory *directory.Directory
	refresher *refresh.Refresher
	services  dataservice.Client
	engine    *engine.Engine
	git       *gitsync.Remote
}

func newTools(f *area.Base) tools {
	settings, err := f.Exchanges.Evidence.Transformations.Settings(f.App.PartnerClient())
	f.App.Check(err)
	confine.Warn(f.App.Log)
	transformer, err := engine.New(settings)
	f.App.Check(err)
	return tools{
		directory.New(f.App, f.Redis), refresh.New(f.App, f.EvidenceStore), evidenceconfig.DataServices(f.App), transformer, gitRemoteOf(f),
	}
}
