// Package evidencerequest is where a person fetches evidence from other member states for a
// Lithuanian portal, and decides whether the portal gets it: steps 9 to 26 of process VP-P1 of the
// OOTS specification. It also takes the other states' replies.
package evidencerequest

import (
	"context"
	_ "embed"
	"errors"
	"net/http"
	"strings"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/directory"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	"github.com/vartai-gateway/vartai/shared/signin/session"
)

// New returns the function.
func New() *host.Function { return host.New(topology.EvidenceRequest, assemble) }

type function struct {
	*exchange.Manager
	auth      *session.Authenticator
	directory *directory.Directory
	registers registers.Client
	counter   ratelimit.Counter
}

func assemble(app *host.App) {
	redis := host.Connect(app, topology.Redis, redisstore.Open)
	exchanges := exchange.New(app)
	f := &function{
		exchanges, session.NewAuthenticator(app, redis, exchanges.SQL.Store), directory.New(app, redis), signinconfig.RegistersClient(app), redis,
	}

	app.Get(topology.RetrievalPath, f.numbered(f.whileSignedIn(f.show)))
	app.PostOrPutFromAnySite(topology.RetrievalPath, func(v *web.Visit) error { return v.Redirect(v.Request.URL.EscapedPath()) })
	app.Get(topology.RetrievalIdentityPath, f.numbered(f.identify))
	app.Post(topology.RetrievalIdentityPath, f.numbered(f.identify))
	app.Get(topology.RetrievalSearchPath, f.numbered(f.whileSignedIn(f.search)))
	app.Post(topology.RetrievalSearchPath, f.numbered(f.whileSignedIn(f.search)))
	app.Post(topology.RetrievalQueryPath, f.numbered(f.whileSignedIn(f.steerQuery)))
	app.Get(topology.RetrievalDocumentPath, f.numbered(f.whileSignedIn(f.showDocument)))
	app.Post(topology.RetrievalDecisionPath, f.numbered(f.decide))
	app.Get(topology.SERPath, f.simplified(f.showSimplified))
	app.Get(topology.SERStartPath, f.simplified(f.startSimplified))
	app.Post(topology.SERStartPath, f.simplified(f.startSimplified))
	host.On(app, events.EvidenceReplyReceived, func(ctx context.Context, hint events.Message) error { return f.Handle(ctx, hint, f.hear) })
}

// hear is steps 17, 18 and 21. A retrieval's id is its conversation's.
func (f *function) hear(ctx context.Context, m evidencestore.Message, reply edm.Message, findings edm.Findings) error {
	receipt := &evidencestore.Receipt{Message: m, Flaw: findings.Flawed}
	_, err := f.Retrievals.Receive(ctx, strings.ToLower(m.Conversation), receipt, func(r *retrieve.Retrieval) (err error) {
		receipt.Broken, err = r.Hear(m.Message, reply, findings.Broken, f.Now())
		return err
	})
	if errors.Is(err, sqlstore.ErrMissing) {
		err = retrieve.ErrUnasked
	}
	if errors.Is(err, retrieve.ErrUnasked) || errors.Is(err, retrieve.ErrLate) || errors.Is(err, retrieve.ErrParty) {
		return f.Settle(ctx, m, evidence.Unexpected, err.Error())
	}
	return err
}

// visit is a browser at a retrieval, and what every page's template reads.
type visit struct {
	*web.Visit
	*retrieve.Retrieval
	Path string
	// Problem is what was wrong with the form that was just sent.
	Problem *fault.Kind
}

//go:embed facts.html
var factsHTML string

func (v visit) Subject() string { return evidence.Called(v.Order.Subject()) }

func (visit) Country(code string) lang.Text     { return evidence.Label(evidence.Countries, code) }
func (visit) Phrase(texts []edm.Text) lang.Text { return evidence.Phrase(texts) }
func (visit) Format(mediaType string) string    { return strings.ToUpper(web.Extension(mediaType)[1:]) }

func (v visit) isPost() bool { return v.Request.Method == http.MethodPost }

// numbered finds the retrieval in the page's address, if this browser may see it.
func (f *function) numbered(handle func(visit) error) web.Handler {
	return func(w *web.Visit) error {
		r, err := f.Retrievals.Find(w.Context(), w.Request.PathValue("number"))
		if errors.Is(err, sqlstore.ErrMissing) || err == nil && r.Anonymised {
			return evidence.ErrRetrievalUnknown
		} else if err != nil {
			return err
		}
		v := visit{Visit: w, Retrieval: r, Path: topology.Fill(topology.RetrievalPath, r.Number)}
		if v.Here = v.Path; r.Order.Language != evidence.Home {
			v.PreferLanguage(lang.English)
		}
		switch r.Expire(f.Now()); {
		case r.Holder != "" && !r.HeldBy(v.Browser()):
			return evidence.ErrRetrievalTaken
		case !r.IsShown(f.Now()):
			return evidence.ErrRetrievalUnknown
		}
		v.WayBack = v.Path
		return f.Blame(v.Context(), r.Summary().Header, handle(v))
	}
}

// update changes the retrieval, after ending whatever has run out of time.
func (f *function) update(v *visit, change func(*retrieve.Retrieval) error) error {
	r, err := f.Retrievals.Act(v.Context(), v.ID, change)
	if err == nil {
		v.Retrieval = r
	}
	return err
}

// step takes a form. One that comes twice, or late, leads to wherever the retrieval is now.
func (f *function) step(v visit, change func(*retrieve.Retrieval) error) error {
	if err := f.update(&v, change); err != nil && !errors.Is(err, evidence.ErrStepEnded) {
		return err
	}
	return v.Redirect(v.Path)
}

// show answers with the page that the retrieval has come to.
func (f *function) show(v visit) error {
	switch {
	case v.Stage == retrieve.Ordered:
		v.MarkBrowser()
		return welcomePage.Show(v.Visit, welcomeView{v, v.Path + "/identity"})
	case v.Stage != retrieve.Searching:
		return f.showEnd(v)
	}
	switch err := f.checkPortal(v); {
	case err != nil:
		return err
	case v.Open() != nil:
		return f.showQuery(v)
	case len(v.Queries) == 0:
		return v.Redirect(v.Path + "/search")
	}
	return resultsPage.Show(v.Visit, v)
}
