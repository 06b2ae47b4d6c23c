// Package exampleportal is a Lithuanian portal that asks other states for evidence.
package exampleportal

import (
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"slices"
	"strconv"
	"sync"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

const (
	// theCompany is the form's choice of a subject that is not a person.
	theCompany = "company"
)

var (
	//go:embed portal.html
	portalHTML string
	//go:embed portal_case.html
	portalCaseHTML string

	portalPage     = web.NewExitPage[portalForm](portalHTML)
	portalCasePage = web.NewPage[portalCase](portalCaseHTML)
)

type portalForm struct {
	sandbox.PortalEntry
	People     []sandbox.Person
	Company    string
	Procedures []catalogue.Procedure
}

// portalCase is one request, as the API describes it now.
type portalCase struct {
	client.EvidenceStatus
	Path, JSON string
	Documents  []numberedDocument
	Reloading  *web.Reloading
}

type numberedDocument struct {
	Number int
	client.EvidenceDocument
}

// examplePortal is a Lithuanian service that needs a document from abroad.
type examplePortal struct {
	sandbox.PortalEntry
	vartai *client.Portal

	mu sync.Mutex
	// requests are the evidenceRequestIds, by the portal's own case, which is in the callback's address.
	requests map[string]string
}

// Add serves the portal.
func Add(mux *sandbox.Server) error {
	vartai, err := mux.Portal.Client(mux.URL, mux.HTTP)
	if err != nil {
		return err
	}
	p := &examplePortal{PortalEntry: mux.Portal, vartai: vartai, requests: map[string]string{}}
	mux.Page("GET "+sandbox.PortalPath+"{$}", func(v *web.Visit) error {
		return portalPage.Show(v, portalForm{p.PortalEntry, sandbox.People, sandbox.Company.Name, sandbox.Procedures})
	})
	mux.Page("POST "+sandbox.PortalPath+"{$}", p.ask)
	mux.Page("GET "+sandbox.PortalPath+"{case}", p.show)
	mux.Page("GET "+sandbox.PortalPath+"{case}/{document}", p.download)
	return nil
}

func (p *examplePortal) ask(v *web.Visit) error {
	var subject client.EvidenceSubject
	withEIDAS := v.Field("with_eidas") != ""
	if i := slices.IndexFunc(sandbox.People, func(one sandbox.Person) bool { return one.Login == v.Field("person") }); i >= 0 {
		subject = sandbox.People[i].PortalSubject(withEIDAS)
	} else if v.Field("person") == theCompany {
		subject = sandbox.CompanySubject(withEIDAS)
	}
	request, name := p.Request(v.Field("requirement"), subject), rand.Text()
	request.Lang, request.CallbackURL = string(v.Language), p.URL+name
	started, err := p.vartai.Initiate(v.Context(), request)
	if err != nil {
		return fault.BadRequest.Saying(err.Error())
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.requests) >= sandbox.MaxOrders {
		clear(p.requests)
	}
	p.requests[name] = started.ID
	return v.Redirect(started.RedirectURL)
}

func (p *examplePortal) find(v *web.Visit) (c portalCase, err error) {
	name := v.Request.PathValue("case")
	p.mu.Lock()
	id, known := p.requests[name]
	p.mu.Unlock()
	if !known {
		return c, fault.NotFound
	}
	if c.EvidenceStatus, err = p.vartai.Status(v.Context(), id); err != nil {
		return c, fault.Unavailable.Because(err)
	}
	if c.Path = sandbox.PortalPath + name; c.Evidence != nil {
		for i, document := range slices.Concat(c.Evidence.Originals, c.Evidence.Transformed) {
			c.Documents = append(c.Documents, numberedDocument{i + 1, document})
		}
	}
	return c, nil
}

func (p *examplePortal) show(v *web.Visit) error {
	c, err := p.find(v)
	if err != nil {
		return err
	}
	if c.State == client.EvidencePending {
		v.Reload(c.Path)
	}
	text, err := json.MarshalIndent(c.EvidenceStatus, "", "  ")
	if err != nil {
		return err
	}
	c.JSON, c.Reloading = string(text), v.Reloading
	return portalCasePage.Show(v, c)
}

func (p *examplePortal) download(v *web.Visit) error {
	c, err := p.find(v)
	if err != nil {
		return err
	}
	number, _ := strconv.Atoi(v.Request.PathValue("document"))
	if number < 1 || number > len(c.Documents) {
		return evidence.ErrDocumentUnknown
	}
	document := c.Documents[number-1].EvidenceDocument
	data, err := p.vartai.Download(v.Context(), document)
	if err != nil {
		return evidence.ErrDocumentUnknown.Because(err)
	}
	return v.ShowDocument("document-"+strconv.Itoa(number), document.Metadata.MediaType, data)
}
