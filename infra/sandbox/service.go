package sandbox

import (
	"crypto/rand"
	_ "embed"
	"errors"
	"net/http"
	"sync"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/web"
)

const (
	servicePath  = StartPath + "service/"
	postbackPath = servicePath + "back"
	welcomePath  = servicePath + "welcome"

	guardCookie = "example-service"
	maxSessions = 1000
)

// Wanted is what the example service asks about a person.
var Wanted = []string{"lt-personal-code", "id", "firstName", "lastName", "birthday"}

//go:embed service.html
var serviceHTML string

var servicePage = web.NewExitPage[*client.Identity](serviceHTML)

// service is a public service that wants to know who is using it.
type service struct {
	guard client.Guard

	mu       sync.Mutex
	sessions map[string]*client.Identity // by cookie
}

func addService(mux *pages) error {
	vartai, err := mux.Client(mux.URL, mux.via)
	if err != nil {
		return err
	}
	s := &service{guard: client.Guard{Client: vartai, Secret: []byte(rand.Text() + rand.Text())}, sessions: map[string]*client.Identity{}}
	mux.page("GET "+servicePath+"{$}", func(v *web.Visit) error { return servicePage.Show(v, nil) })
	mux.page("POST "+servicePath+"{$}", s.start)
	mux.page("POST "+postbackPath, func(v *web.Visit) error { return v.Redirect(welcomePath + "?" + v.Request.PostForm.Encode()) })
	mux.page("GET "+welcomePath, s.welcome)
	return nil
}

func (s *service) start(v *web.Visit) error {
	ticket, cookie, err := s.guard.Start(v.Context(), client.Request{Subject: Wanted})
	if err != nil {
		return refusal(err)
	}
	v.SetCookie(guardCookie, cookie)
	return v.Redirect(s.guard.Client.LoginURL(ticket, string(v.Language)))
}

func (s *service) welcome(v *web.Visit) error {
	v.WayBack = servicePath
	cookie := v.Cookie(guardCookie)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.sessions[cookie] == nil {
		who, err := s.guard.Collect(v.Context(), v.Field("ticket"), v.Field("customData"), cookie)
		if err != nil {
			return refusal(err)
		}
		if len(s.sessions) >= maxSessions {
			clear(s.sessions)
		}
		s.sessions[cookie] = who
	}
	return servicePage.Show(v, s.sessions[cookie])
}

var refusedByPlatform = &fault.Kind{Code: "example_service", Status: http.StatusBadGateway, Message: lang.Text{
	LT: "Pavyzdinei paslaugai nepavyko gauti duomenų iš Vartų.",
	EN: "The example service did not get the data from Vartai.",
}}

func refusal(err error) error {
	if errors.Is(err, client.ErrOtherBrowser) {
		return fault.OtherBrowser
	}
	return refusedByPlatform.Saying(err.Error())
}
