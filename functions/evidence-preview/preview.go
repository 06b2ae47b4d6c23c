// Package evidencepreview is the preview space, where a person proves who they are, sees what
// another state has asked for and decides whether it goes: steps 6 to 12 of process VP-P2 of the
// OOTS specification, and VP-P2.1.
package evidencepreview

import (
	_ "embed"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	"github.com/vartai-gateway/vartai/shared/signin/session"
)

// New returns the function.
func New() *host.Function { return host.New(topology.EvidencePreview, assemble) }

type function struct {
	*exchange.Manager
	redis     *redisstore.Store
	auth      *session.Authenticator
	registers registers.Client
	sender    *contact.Sender
	sealer    keys.Sealer
	codes     *redisstore.Notes[typedCode]
}

func assemble(app *host.App) {
	f := &function{
		Manager: exchange.New(app), redis: host.Connect(app, topology.Redis, redisstore.Open), registers: signinconfig.RegistersClient(app),
	}
	f.auth, f.sealer = session.NewAuthenticator(app, f.redis, f.SQL.Store), app.Sealer()
	f.codes = redisstore.NewNotes[typedCode](f.redis, f.sealer, "preview-code", app.Now)
	var err error
	f.sender, err = contact.NewSender(app.Config, app.PartnerClient())
	app.Check(err)

	app.Get(topology.PreviewPath, f.linked(f.show))
	app.PostOrPutFromAnySite(topology.PreviewPath, f.arriveByPost)
	app.Get(topology.PreviewIdentityPath, f.linked(f.identify))
	app.Post(topology.PreviewIdentityPath, f.linked(f.identify))
	app.Post(topology.PreviewSelectionPath, f.linked(f.takeSelection))
	app.Get(topology.PreviewDocumentPath, f.linked(f.showDocument))
	app.Post(topology.PreviewDecisionPath, f.linked(f.decide))
	app.Post(topology.PreviewSupportPath, f.linked(f.writeToSupport))
}

// visit is a browser at a link, and what every page's template reads.
type visit struct {
	*web.Visit
	*provide.Provision
	// Path is the link's, without its query.
	Path string
	// Problem is what was wrong with the form that was just sent.
	Problem *fault.Kind
}

//go:embed facts.html
var factsHTML string

func (v visit) Subject() string        { return evidence.Called(v.Provision.Request.Subject) }
func (v visit) Representative() string { return evidence.Called(v.Provision.Request.Representative) }
func (v visit) Asker() lang.Text       { return evidence.Phrase(v.Requester().Names) }
func (v visit) Country() lang.Text {
	return evidence.Label(evidence.Countries, v.Requester().Address.Country)
}
func (v visit) Procedure() lang.Text {
	return evidence.Label(evidence.Procedures, v.Provision.Request.Procedure)
}

// Kind says in what language and format the documents are.
func (v visit) Kind() string {
	return strings.ToUpper(strings.TrimSuffix(web.Extension(v.Form.Format)[1:]+", "+string(v.Form.Language), ", "))
}

func (v visit) isPost() bool { return v.Visit.Request.Method == http.MethodPost }

// refuse shows a page again, with what was wrong.
func refuse(page *web.Page[visit], v visit, problem error) error {
	v.Problem = fault.From(problem).Kind
	return page.ShowWithStatus(v.Visit, v.Problem.Status, v)
}

// linked finds the provision in the page's address, if its link still shows this browser anything.
func (f *function) linked(handle func(visit) error) web.Handler {
	return func(w *web.Visit) error {
		v := visit{Visit: w, Path: topology.Fill(topology.PreviewPath, w.Request.PathValue("link"))}
		v.Here = v.Path
		var err error
		if v.Provision, err = f.Provisions.Find(v.Context(), w.Request.PathValue("link")); errors.Is(err, sqlstore.ErrMissing) {
			w.PreferLanguage(lang.English)
			return evidence.ErrPreviewUnknown
		} else if err != nil {
			return err
		}
		if v.PreferLanguage(lang.English); v.Provision.Request.Language == evidence.Home {
			v.PreferLanguage(lang.Lithuanian)
		}
		back, err := wayBack(v)
		if err != nil {
			return err
		}
		if err := f.update(&v, func(p *provide.Provision) error { return p.Visit(v.Browser(), back, f.Now()) }); err != nil {
			return err
		}
		v.WayBack = v.Path
		return f.Blame(v.Context(), v.First.Header, f.whileSignedIn(v, handle))
	}
}

// update changes the provision, unless its time has run out, and keeps the visit current.
func (f *function) update(v *visit, change func(*provide.Provision) error) error {
	p, err := f.Provisions.Act(v.Context(), v.ID, change)
	if err == nil {
		v.Provision = p
	}
	return err
}

// wayBack reads what the requester's portal added to the link. A form cannot PUT, so it posts.
func wayBack(v visit) (provide.Return, error) {
	address, method := v.Field("returnurl"), strings.ToUpper(v.Field("returnmethod"))
	post := method == http.MethodPost || method == http.MethodPut
	switch {
	case address == "":
		return provide.Return{}, nil
	case !v.Terms.Allows(address, post):
		return provide.Return{}, fault.BadRequest.Saying("returnurl must be " + evidence.AddressRule)
	case method != "" && method != http.MethodGet && method != http.MethodPost && method != http.MethodPut:
		return provide.Return{}, fault.BadRequest.Saying("returnmethod must be GET, POST or PUT")
	}
	return provide.Return{URL: address, Post: post}, nil
}

// arriveByPost serves a portal that posts or puts to the link, although we ask for a GET.
func (f *function) arriveByPost(v *web.Visit) error {
	fields := maps.Clone(v.Request.Form)
	maps.DeleteFunc(fields, func(name string, _ []string) bool {
		return name != "returnurl" && name != "returnmethod" && name != "language"
	})
	return v.Redirect(web.WithQuery(topology.Fill(topology.PreviewPath, url.PathEscape(v.Request.PathValue("link"))), fields))
}

//go:embed welcome.html
var welcomeHTML string

var welcomePage = web.NewPage[visit](welcomeHTML + factsHTML)

//go:embed waiting.html
var waitingHTML string

var waitingPage = web.NewPage[visit](waitingHTML + factsHTML)

// show answers with the page that the provision has come to.
func (f *function) show(v visit) error {
	switch {
	case v.Verdict != nil:
		return f.showEnd(v, support{})
	case !v.Admits(v.Browser()):
		v.MarkBrowser()
		return welcomePage.Show(v.Visit, v)
	case v.State == provide.Selecting:
		return selectionPage.Show(v.Visit, v)
	case v.State == provide.Choosing:
		return documentsPage.Show(v.Visit, v)
	}
	v.Reload(v.Path)
	return waitingPage.Show(v.Visit, v)
}
