package edelivery

import (
	"cmp"
	"context"
	"crypto/rand"
	_ "embed"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// ProviderPath takes a POST with manner, which is how the other states answer from then on.
const ProviderPath = sandbox.StartPath + "provider/"

// manner is a way to answer a first request.
type manner struct {
	ID   string
	Name lang.Text
}

var manners = []manner{
	{"preview", lang.Text{LT: "Kviesti į peržiūrą", EN: "Invite to a preview"}},
	{"document", lang.Text{LT: "Iškart siųsti dokumentą", EN: "Send the document at once"}},
	{"several", lang.Text{LT: "Siųsti tris dokumentus", EN: "Send three documents"}},
	{"empty", lang.Text{LT: "Nieko nerasti", EN: "Find nothing"}},
	{"unavailable", lang.Text{LT: "Žadėti dokumentą rytoj", EN: "Promise it for tomorrow"}},
	{"error", lang.Text{LT: "Atsakyti klaida", EN: "Answer with an error"}},
	{"flawed", lang.Text{LT: "Siųsti dokumentą su aprašo klaida", EN: "Send a document with a flaw in its description"}},
	{"invalid", lang.Text{LT: "Atsakyti netaisyklingai", EN: "Send an invalid answer"}},
	{"script", lang.Text{LT: "Siųsti paveikslėlį su scenarijumi", EN: "Send an image with a script in it"}},
	{"silent", lang.Text{LT: "Neatsakyti", EN: "Never answer"}},
}

const scriptedImage = `<svg xmlns="http://www.w3.org/2000/svg"><script>document.title = "script ran"</script></svg>`

//go:embed provider.html
var providerHTML string

var providerPage = web.NewPage[mannersView](providerHTML)

type mannersView struct {
	Manners []manner
	Current string
}

//go:embed provider_preview.html
var providerPreviewHTML string

var providerPreviewPage = web.NewExitPage[foreignPreview](providerPreviewHTML)

// foreignPreview is answered once it has both its second request and the person's decision.
type foreignPreview struct {
	abroad.Asked
	Link, Back, Decision string
	Repeated             bool
	gateway              domibus.Client
}

func (p foreignPreview) Document() string { return string(p.Record(0)) }

// foreignProvider stands for every other state's registers, and their preview space.
type foreignProvider struct {
	url    string
	now    func() time.Time
	engine *engine.Engine

	mu       sync.Mutex
	manner   string
	previews map[string]foreignPreview
}

func addProvider(mux *sandbox.Server) (p *foreignProvider, err error) {
	p = &foreignProvider{url: mux.Evidence.ProviderURL, now: mux.Now, manner: manners[0].ID, previews: map[string]foreignPreview{}}
	mux.Page(ProviderPath+"{$}", p.setManner)
	mux.Page(ProviderPath+"{id}", p.preview)
	p.engine, err = engine.New(engine.Settings{})
	return p, err
}

func (p *foreignProvider) setManner(v *web.Visit) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if v.Request.Method != http.MethodPost {
		return providerPage.Show(v, mannersView{manners, p.manner})
	}
	if !slices.ContainsFunc(manners, func(m manner) bool { return m.ID == v.Field("manner") }) {
		return fault.BadRequest.Saying("that is no manner")
	}
	p.manner = v.Field("manner")
	return v.Redirect(ProviderPath)
}

// receive answers a request that came to one of the states' gateways.
func (p *foreignProvider) receive(ctx context.Context, gateway domibus.Client, m ebms.Message) error {
	body, _ := m.Body()
	message, findings := edm.Read(body.Data)
	request, isRequest := message.(edm.Request)
	asked := abroad.Asked{Header: m.Header, Request: request}
	refuse := func(e edm.Exception) error {
		return gateway.Submit(ctx, asked.Pack(asked.Failure(e, p.now()), nil, p.now()))
	}
	p.mu.Lock()
	manner := p.manner
	p.mu.Unlock()

	switch {
	case findings.Invalid() != nil:
		return refuse(edm.Exception{Code: edm.InvalidRequest, Detail: findings.Invalid().Error()})
	case !isRequest:
		return refuse(edm.Exception{Code: edm.InvalidRequest, Detail: "the message is labelled as a request, and is none"})
	case request.PreviewLocation != "":
		_, err := p.change(ctx, request.PreviewLocation, func(preview *foreignPreview) {
			preview.Asked, preview.Repeated, preview.Back = asked, true, cmp.Or(request.ReturnLocation, preview.Back)
		})
		return err
	case manner == "preview" && !request.PreviewPossible:
		manner = "document"
	case manner == "preview":
		// Germany wants a POST, and every link has a query already, as Belgium's do.
		link, method := p.url+rand.Text()+"?state=sandbox",
			map[bool]string{true: http.MethodPost, false: http.MethodGet}[m.To == abroad.AccessPoint("DE")]
		p.mu.Lock()
		if len(p.previews) >= sandbox.MaxOrders {
			clear(p.previews)
		}
		p.previews[link] = foreignPreview{Asked: asked, Link: link, gateway: gateway}
		p.mu.Unlock()
		return refuse(edm.Exception{Code: edm.NotAuthorized, PreviewLocation: link, PreviewMethod: method})
	case manner == "error":
		return refuse(edm.Exception{Code: edm.QueryFailed, Detail: "told to fail"})
	case manner == "silent":
		return nil
	}
	return p.respond(ctx, gateway, asked, manner)
}

func (p *foreignProvider) respond(ctx context.Context, gateway domibus.Client, asked abroad.Asked, manner string) (err error) {
	documents := make([]ebms.Part, map[string]int{"document": 1, "several": 3, "flawed": 1, "invalid": 1, "script": 1}[manner])
	for i := range documents {
		documents[i] = ebms.Part{MediaType: asked.Distribution.Format, Data: asked.Record(i)}
		if manner == "script" {
			documents[i] = ebms.Part{MediaType: "image/svg+xml", Data: []byte(scriptedImage)}
		} else if strings.HasSuffix(asked.Distribution.Format, "pdf") {
			chain := transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.GenericPDF, Title: asked.Type.Titles[0].Value}}}
			if documents[i].Data, err = p.engine.Run(ctx, chain, engine.Job{
				Data: documents[i].Data, Language: lang.English, Now: p.now(),
			}); err != nil {
				return err
			}
		}
	}
	response := asked.Response(documents, p.now())
	switch manner {
	case "unavailable":
		response.Available = p.now().Add(24 * time.Hour)
	case "flawed":
		response.Providers = nil
	case "invalid":
		response.Evidence[0].About = edm.Party{}
	}
	return gateway.Submit(ctx, asked.Pack(response, documents, p.now()))
}

// change updates a preview, and answers if that has made it complete.
func (p *foreignProvider) change(ctx context.Context, link string, change func(*foreignPreview)) (foreignPreview, error) {
	p.mu.Lock()
	preview, known := p.previews[link]
	before := preview
	if known {
		change(&preview)
		p.previews[link] = preview
	}
	p.mu.Unlock()
	switch complete := func(p foreignPreview) bool { return p.Repeated && p.Decision != "" }; {
	case !known:
		return preview, fault.NotFound
	case complete(before) || !complete(preview):
		return preview, nil
	}
	return preview, p.respond(ctx, preview.gateway, preview.Asked, map[string]string{"allow": "document"}[preview.Decision])
}

func (p *foreignProvider) preview(v *web.Visit) error {
	preview, err := p.change(v.Context(), p.url+v.Request.PathValue("id")+"?state=sandbox", func(preview *foreignPreview) {
		preview.Back, preview.Decision = cmp.Or(preview.Back, v.Field("returnurl")), cmp.Or(preview.Decision, v.Request.PostForm.Get("decision"))
	})
	switch {
	case err != nil:
		return err
	case preview.Decision == "" || preview.Back == "":
		if asked, spoken := lang.Parse(preview.Language); spoken {
			v.PreferLanguage(asked)
		}
		return providerPreviewPage.Show(v, preview)
	}
	return v.Redirect(preview.Back)
}
