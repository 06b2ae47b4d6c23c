// Package evidenceapi serves the portals that ask other member states for evidence.
package evidenceapi

import (
	"maps"
	"net/http"
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/directory"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// New returns the function.
func New() *host.Function { return host.New(topology.EvidenceAPI, assemble) }

type api struct {
	*exchange.Manager
	app       *host.App
	directory *directory.Directory
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	a := &api{Manager: exchange.New(app), app: app, directory: directory.New(app, redis)}
	auth := newAuthenticator(app, a.SQL, redis)
	app.API(http.MethodPost, topology.APITokenPath, auth.authenticate)
	app.API(http.MethodPost, topology.APIRefreshPath, auth.refresh)
	app.API(http.MethodPost, topology.APIInitiatePath, auth.guard(a.initiate))
	app.API(http.MethodGet, topology.APIStatusPath, auth.guard(a.status))
	app.API(http.MethodGet, topology.APIDocumentPath, auth.guard(a.download))
	app.API(http.MethodGet, topology.APICountriesPath, auth.guard(a.countries))
	app.Get(topology.OpenAPIPath, serveOpenAPI)
	for _, path := range topology.APIDocsPaths {
		app.Get(path, showDocs)
	}
}

func readBody[T any](app *host.App, r *http.Request, read func(portalapi.Body) (T, error)) (value T, err error) {
	body, err := app.ReadBody(r)
	if err != nil {
		return value, err
	}
	return read(portalapi.Body{ContentType: r.Header.Get("Content-Type"), Bytes: body})
}

func (a *api) initiate(w http.ResponseWriter, r *http.Request, portal caller) error {
	requester, err := a.SQL.Requester(r.Context(), portal.ID)
	if err != nil {
		return err
	}
	terms, err := a.RetrievalTerms(r.Context())
	if err != nil {
		return err
	}
	order, err := readBody(a.app, r, portalapi.Caller{Requester: requester, AllowHTTP: a.Config.Sandbox, Terms: terms, Now: a.Now()}.ReadOrder)
	if err != nil {
		return err
	}
	order.KeyGeneration = portal.keyGeneration
	retrieval := retrieve.Start(terms, order, a.Now())
	if err := a.Retrievals.Create(r.Context(), retrieval, nil); err != nil {
		return err
	}
	return host.SendJSON(w, http.StatusOK, portalapi.Initiated{
		ID: retrieval.Number, RedirectURL: retrieval.Address(), SessionID: order.Session,
	})
}

func (a *api) countries(w http.ResponseWriter, r *http.Request, portal caller) error {
	const parameter = "requirementId"
	requirement := r.URL.Query().Get(parameter)
	if !portal.Needs(requirement) {
		return evidence.ErrBadFields.Naming(fault.Field{Path: parameter, Message: "is required, and must be in the portal's configuration"})
	}
	types, err := a.directory.EvidenceTypes(r.Context(), requirement, "")
	if err != nil {
		return err
	}
	codes := map[string]bool{}
	for _, t := range types {
		for _, code := range t.Countries {
			codes[code] = true
		}
	}
	countries := []portalapi.Country{}
	for _, code := range slices.Sorted(maps.Keys(codes)) {
		name := evidence.Label(evidence.Countries, code)
		countries = append(countries, portalapi.Country{Code: code, NameEN: name.In(lang.English), NameLT: name.In(lang.Lithuanian)})
	}
	return host.SendJSON(w, http.StatusOK, countries)
}
