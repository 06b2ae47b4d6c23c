package edelivery

import (
	"context"
	_ "embed"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	shipped "github.com/vartai-gateway/vartai/catalogue"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

const abroadPath = sandbox.StartPath + "abroad/"

// Offers are the shipped evidence types, as the EU's directory would list them.
var Offers = sync.OnceValues(func() (offers []catalogue.Offer, err error) {
	all, err := shipped.ForSandbox("https://registers.example")
	for _, kind := range all.EvidenceTypes {
		i := slices.IndexFunc(all.Institutions, func(body catalogue.Institution) bool { return body.ID == kind.Institution })
		offers = append(offers, catalogue.Offer{Type: kind, Institution: all.Institutions[i]})
	}
	return offers, err
})

// application is one conversation of the foreign portal.
type application struct {
	ID       string
	Request  edm.Request
	Messages []ebms.Message
	// Link leads to the preview and back.
	Link   string
	Answer *abroad.Answer
	Fault  error
}

//go:embed abroad.html
var abroadHTML string

var abroadPage = web.NewPage[abroadForm](abroadHTML)

type abroadForm struct {
	People []sandbox.Person
	Offers []catalogue.Offer
}

//go:embed abroad_application.html
var applicationHTML string

var applicationPage = web.NewPage[applicationView](applicationHTML)

type applicationView struct {
	*web.Visit
	application
}

// foreignPortal is a university in another state, which asks Lithuania for evidence.
type foreignPortal struct {
	url     string
	party   ebms.Party
	gateway domibus.Client
	now     func() time.Time

	mu           sync.Mutex
	applications map[string]application
}

func addAbroad(mux *sandbox.Server, gateway sandbox.GatewayEntry) *foreignPortal {
	p := &foreignPortal{
		url: mux.Evidence.PortalURL, party: gateway.Party, gateway: gateway.Client(mux.HTTP),
		now: mux.Now, applications: map[string]application{},
	}
	mux.Page("GET "+abroadPath+"{$}", func(v *web.Visit) error {
		offers, err := Offers()
		if err != nil {
			return err
		}
		return abroadPage.Show(v, abroadForm{sandbox.People, offers})
	})
	mux.Page("POST "+abroadPath+"{$}", p.apply)
	mux.Page(abroadPath+"{id}", p.show)
	return p
}

func (p *foreignPortal) apply(v *web.Visit) error {
	offers, err := Offers()
	if err != nil {
		return err
	}
	who := slices.IndexFunc(sandbox.People, func(p sandbox.Person) bool { return p.Login == v.Field("person") })
	what := slices.IndexFunc(offers, func(o catalogue.Offer) bool { return o.Type.ID == v.Field("type") })
	if who < 0 || what < 0 {
		return fault.BadRequest.Saying("person or type is not known")
	}
	subject := sandbox.People[who].Subject()
	if subject.Natural.Assurance = edm.Assurance(v.Field("assurance")); v.Field("with_code") == "" {
		subject.Natural.EIDAS = ""
	}
	request := abroad.Request(offers[what], subject, p.now())
	if offers[what].Type.AboutCompany {
		request.Subject, request.Representative = edm.Party{
			Legal: &edm.LegalPerson{Assurance: subject.Natural.Assurance, EIDAS: "LT/EE/" + sandbox.Company.Code, Name: sandbox.Company.Name},
		}, subject
	}
	request.Language, request.Distribution.Format, request.PreviewPossible = v.Field("document_language"),
		v.Field("format"), v.Field("preview") != ""

	id := uuid.NewString()
	p.change(id, func(a *application) { a.ID, a.Request = id, request })
	if err := p.send(v.Context(), id, request); err != nil {
		return err
	}
	return v.Redirect(abroadPath + id)
}

func (p *foreignPortal) send(ctx context.Context, id string, request edm.Request) error {
	message := abroad.Pack(request, p.party, id)
	p.change(id, func(a *application) { a.Messages = append(a.Messages, message) })
	return p.gateway.Submit(ctx, message)
}

// receive takes Lithuania's replies. A preview link is answered with the second request at once.
func (p *foreignPortal) receive(ctx context.Context, message ebms.Message) {
	answer, err := abroad.Unpack(message)
	link := answer.Exception.PreviewLocation
	a := p.change(message.Conversation, func(a *application) {
		if a.Messages, a.Fault = append(a.Messages, message), err; link == "" {
			a.Answer = &answer
		}
	})
	if link != "" {
		err := p.send(ctx, a.ID, abroad.Again(a.Request, link, p.now()))
		back := url.Values{"returnurl": {p.url + a.ID}, "returnmethod": {"GET"}}
		p.change(a.ID, func(a *application) { a.Link, a.Fault = link+"?"+back.Encode(), err })
	}
}

func (p *foreignPortal) change(id string, change func(*application)) application {
	p.mu.Lock()
	defer p.mu.Unlock()
	a := p.applications[id]
	if len(p.applications) >= sandbox.MaxOrders {
		clear(p.applications)
	}
	change(&a)
	p.applications[id] = a
	return a
}

func (p *foreignPortal) find(v *web.Visit) (application, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	a, known := p.applications[v.Request.PathValue("id")]
	if !known {
		return a, fault.NotFound
	}
	return a, nil
}

func (p *foreignPortal) show(v *web.Visit) error {
	a, err := p.find(v)
	if err != nil {
		return err
	}
	if a.Answer == nil && a.Link == "" {
		v.Reload(abroadPath + a.ID)
	}
	return applicationPage.Show(v, applicationView{v, a})
}
