// Package signinpages is what the person sees. A sign-in passes through the choice of provider, the
// choice of role, the review and the way back to the service: steps 5 to 7 and 10 of section 2.3.1
// of the VIISP identity specification. Beside it are the catalogue, which is section 2.3.2, and
// the person's own pages.
package signinpages

import (
	"log/slog"

	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin/admission"
)

// New returns the function.
func New() *host.Function { return host.New(topology.SignIn, assemble) }

type function struct {
	*admission.Admitter
	log        *slog.Logger
	sender     *contact.Sender
	sealer     keys.Sealer
	challenges *redisstore.Notes[challenge]

	// Only the person's record reads these.
	contracts *paymentconfig.Config
	payments  *paymentstore.Store
	exchanges *evidencestore.Store
}

func assemble(app *host.App) {
	f := &function{Admitter: admission.New(app), log: app.Log, sealer: app.Sealer()}
	f.challenges = redisstore.NewNotes[challenge](f.Redis, f.sealer, "challenge", app.Now)
	f.contracts = paymentconfig.Of(app.Config)
	f.payments, f.exchanges = paymentstore.New(f.SQL.Store), evidencestore.New(f.SQL.Store)
	var err error
	f.sender, err = contact.NewSender(app.Config, app.PartnerClient())
	app.Check(err)

	for _, path := range topology.LoginPaths {
		app.Get(path, f.arrive)
		app.PostFromAnySite(path, f.arrive)
	}
	app.Get(topology.FlowPath, f.resume)
	app.Get(topology.ChoosePath, f.whenIdentified(f.showProviders))
	app.Post(topology.ChoosePath, f.choose)
	app.Get(topology.RolePath, f.whenIdentified(f.showRoles))
	app.Post(topology.RolePath, f.act)
	app.Post(topology.DecidePath, f.decide)

	app.Get(topology.HomePath, func(v *web.Visit) error { return v.Redirect(topology.CataloguePath) })
	app.Get(topology.CataloguePattern, f.showCatalogue)
	app.Post(topology.CataloguePattern, f.pickService)
	for _, path := range topology.OldCataloguePaths {
		app.Get(path, f.followOldLink)
	}
	app.Post(topology.SignOutPath, f.signOut)
	app.Get(topology.ProfilePath, f.signedIn(f.showProfile))
	app.Post(topology.ProfilePath, f.signedIn(f.changeProfile))
	app.Get(topology.ConsentsPath, f.signedIn(f.showConsents))
	app.Post(topology.ConsentsPath, f.signedIn(f.withdrawConsent))
	app.Get(topology.MandatesPath, f.signedIn(f.showMandates))
	app.Post(topology.MandatesPath, f.signedIn(f.changeMandates))
	app.Get(topology.RecordPath, f.inPerson(f.showRecord))
	app.Post(topology.RecordPath, f.inPerson(f.changeRecord))
	app.Get(topology.RecordFilePath, f.inPerson(f.sendRecord))
}
