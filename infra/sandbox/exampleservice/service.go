// Package exampleservice has the example services, which sign people in by SOAP or OpenID Connect and take a fee.
package exampleservice

import (
	"crypto/rand"
	_ "embed"
	"errors"
	"net/http"
	"net/url"
	"sync"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// The pages of the two SOAP services.
const (
	ServicePath = sandbox.StartPath + "service/"
	TrustedPath = sandbox.StartPath + "trusted/"

	maxSessions = 1000
)

// everything is what the simulated services ask, of the subject and of a proxy.
var everything = append([]string{
	"iltu-personal-code", "eidas-eid", "lt-company-code", "lt-government-employee-code",
	"companyName", "address", "email", "phoneNumber", "nationality", "proxyType", "proxySource",
}, sandbox.Wanted...)

type serviceView struct {
	Path    string
	Trusted bool
	*client.Identity
}

func (serviceView) ItemLabel(name string) lang.Text { return signin.Item(name).Label() }

func (v serviceView) MeansLabel() lang.Text { return signin.Means(v.Provider).Label() }

//go:embed service.html
var serviceHTML string

var servicePage = web.NewExitPage[serviceView](serviceHTML)

// service is a public service that wants to know who is using it. A trusted one can also send
// the person on to another, by restoring their platform session.
type service struct {
	sandbox.ServiceEntry
	path  string
	guard client.Guard

	mu       sync.Mutex
	sessions map[string]visitor          // by cookie
	leaving  map[string]*client.Identity // by ticket
}

type visitor struct {
	ticket string
	who    *client.Identity
}

// Add serves the example service and the trusted system.
func Add(mux *sandbox.Server) error {
	for path, entry := range map[string]sandbox.ServiceEntry{ServicePath: mux.Service, TrustedPath: mux.Trusted} {
		vartai, err := mux.ClientOf(entry, mux.URL, mux.HTTP)
		if err != nil {
			return err
		}
		s := &service{ServiceEntry: entry, path: path, sessions: map[string]visitor{}, leaving: map[string]*client.Identity{}}
		s.guard = client.Guard{Client: vartai, Secret: []byte(rand.Text() + rand.Text()), FromPortal: true}
		mux.Page("GET "+path+"{$}", func(v *web.Visit) error { return s.show(v, nil) })
		mux.Page("POST "+path+"{$}", s.start)
		mux.Page("POST "+path+"back", func(v *web.Visit) error { return v.Redirect(path + "welcome?" + v.Request.PostForm.Encode()) })
		mux.Page("GET "+path+"welcome", s.welcome)
		if entry.RestoreURL != "" {
			mux.Page("POST "+path+"leave", func(v *web.Visit) error { return s.sendOn(v, mux.Service.PID) })
			mux.API("trusted-system", "POST "+path+"soap", vartai.RestoreHandler(s.takeLeaving).ServeHTTP)
		}
	}
	return nil
}

func (s *service) show(v *web.Visit, who *client.Identity) error {
	return servicePage.Show(v, serviceView{s.path, s.RestoreURL != "", who})
}

func (s *service) start(v *web.Visit) error {
	ticket, cookie, err := s.guard.Start(v.Context(), client.Request{Subject: everything, Proxy: everything})
	if err != nil {
		return refusal(err)
	}
	v.SetCookie("guard-"+s.PID, cookie)
	return v.Redirect(s.guard.Client.LoginURL(ticket, string(v.Language)))
}

func (s *service) welcome(v *web.Visit) error {
	v.WayBack = s.path
	s.mu.Lock()
	defer s.mu.Unlock()
	current := s.sessions[v.Cookie(s.PID)]
	if current.who == nil || current.ticket != v.Field("ticket") {
		who, err := s.guard.Collect(v.Context(), v.Field("ticket"), v.Field("customData"), v.Cookie("guard-"+s.PID))
		if err != nil {
			return refusal(err)
		}
		if len(s.sessions) >= maxSessions {
			clear(s.sessions)
			clear(s.leaving)
		}
		cookie := rand.Text()
		current = visitor{v.Field("ticket"), who}
		s.sessions[cookie] = current
		v.SetCookie(s.PID, cookie)
	}
	return s.show(v, current.who)
}

// sendOn makes the person's packet ready for the platform, only now that they have asked to go.
func (s *service) sendOn(v *web.Visit, to string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	current := s.sessions[v.Cookie(s.PID)]
	if current.who == nil {
		return v.Redirect(s.path)
	}
	s.leaving[current.ticket] = current.who
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: v.URL + topology.RestorePath, Fields: url.Values{
		"pid": {s.PID}, "ticket": {current.ticket}, "externalServicePid": {to}, "externalCorrelation": {"case 2026/17"},
	}})
}

func (s *service) takeLeaving(ticket string) *client.Identity {
	s.mu.Lock()
	defer s.mu.Unlock()
	who := s.leaving[ticket]
	delete(s.leaving, ticket)
	return who
}

var refusedByPlatform = &fault.Kind{Code: "example_service", Status: http.StatusBadGateway, Message: lang.Text{
	LT: "Pavyzdinei paslaugai nepavyko gauti duomenų iš Vartų.",
	EN: "The example service did not get the data from Vartai.",
}}

func refusal(err error) error {
	if errors.Is(err, client.ErrOtherBrowser) {
		return signin.ErrOtherBrowser
	}
	return refusedByPlatform.Saying(err.Error())
}
