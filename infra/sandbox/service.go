package sandbox

import (
	_ "embed"
	"net/http"
	"sync"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/web"
)

const (
	servicePath  = StartPath + "service/"
	postbackPath = servicePath + "back"
	welcomePath  = servicePath + "welcome"

	ticketCookie = "example-ticket"
	maxSessions  = 1000
)

// Wanted is what the example service asks about a person.
var Wanted = []string{"lt-personal-code", "id", "firstName", "lastName", "birthday"}

//go:embed service.html
var serviceHTML string

var servicePage = web.NewExitPage[*client.Identity](serviceHTML)

// service is a public service that wants to know who is using it.
type service struct {
	vartai *client.Client

	mu       sync.Mutex
	sessions map[string]*client.Identity // by ticket
}

func addService(mux *pages, m Manifest, via *http.Client) error {
	vartai, err := m.Client(m.URL, via)
	if err != nil {
		return err
	}
	s := &service{vartai: vartai, sessions: map[string]*client.Identity{}}
	mux.page("GET "+servicePath+"{$}", func(v *web.Visit) error { return servicePage.Show(v, nil) })
	mux.page("POST "+servicePath+"{$}", s.start)
	mux.page("POST "+postbackPath, func(v *web.Visit) error { return v.Redirect(welcomePath) })
	mux.page("GET "+welcomePath, s.welcome)
	return nil
}

func (s *service) start(v *web.Visit) error {
	ticket, err := s.vartai.Start(v.Context(), client.Request{Subject: Wanted, CustomData: `{"application":"2026/17"}`})
	if err != nil {
		return fault.Unavailable.Because(err)
	}
	v.SetCookie(ticketCookie, ticket)
	return v.Redirect(s.vartai.LoginURL(ticket, string(v.Language)))
}

// welcome collects the ticket that this browser started with, whichever one was posted.
func (s *service) welcome(v *web.Visit) error {
	v.WayBack = servicePath
	ticket := v.Cookie(ticketCookie)
	if ticket == "" {
		return fault.OtherBrowser
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.sessions[ticket] == nil {
		who, err := s.vartai.Collect(v.Context(), ticket)
		if err != nil {
			return fault.BadRequest.Because(err)
		}
		if len(s.sessions) >= maxSessions {
			clear(s.sessions)
		}
		s.sessions[ticket] = who
	}
	return servicePage.Show(v, s.sessions[ticket])
}
