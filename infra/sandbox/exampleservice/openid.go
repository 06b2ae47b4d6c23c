package exampleservice

import (
	"bytes"
	"context"
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"path/filepath"
	"sync"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const openIDPath = sandbox.StartPath + "openid/"

// PrepareOpenID makes the OpenID Connect client's secret.
func PrepareOpenID(dir string, sites sandbox.Sites) (sandbox.OpenIDEntry, error) {
	file, home := filepath.Join(dir, "openid.secret"), sites.Service+openIDPath
	if err := sandbox.EnsureFile(file, []byte(rand.Text()+rand.Text())); err != nil {
		return sandbox.OpenIDEntry{}, err
	}
	secret, err := config.Path(file).Secret()
	return sandbox.OpenIDEntry{
		ClientID: "VSID000000000003", ClientSecret: secret, Issuer: sites.Platform, URL: home,
		RedirectURI: home + "back", PostLogoutRedirectURI: home, BackchannelLogoutURI: home + "logout-notice",
	}, err
}

type openIDView struct {
	// Claims are empty unless someone is signed in.
	Claims, Refusal string
}

//go:embed openid.html
var openIDHTML string

var openIDPage = web.NewExitPage[openIDView](openIDHTML)

// openIDService is a public service that signs people in with a stock library.
type openIDService struct {
	sandbox.OpenIDEntry
	pages *sandbox.Server

	mu       sync.Mutex
	sessions map[string]openIDVisitor // by cookie
}

type openIDVisitor struct {
	sid, idToken, claims string
}

const (
	verifierCookie = "openid-verifier"
	visitorCookie  = "openid-visitor"
)

// AddOpenID serves that client.
func AddOpenID(mux *sandbox.Server) error {
	s := &openIDService{OpenIDEntry: mux.OpenID, pages: mux, sessions: map[string]openIDVisitor{}}
	mux.Page("GET "+openIDPath+"{$}", func(v *web.Visit) error { return openIDPage.Show(v, openIDView{Claims: s.visitor(v).claims}) })
	mux.Page("POST "+openIDPath+"{$}", s.act)
	mux.Page("GET "+openIDPath+"back", s.welcome)
	mux.API("openid-service", "POST "+openIDPath+"logout-notice", s.hearOfLogout)
	return nil
}

func (s *openIDService) visitor(v *web.Visit) openIDVisitor {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sessions[v.Cookie(visitorCookie)]
}

func (s *openIDService) connect(ctx context.Context) (*oidc.Provider, *oauth2.Config, error) {
	return s.Connect(oidc.ClientContext(ctx, s.pages.HTTP), "profile", "personal_code", "email", "employee_code", "act.personal_code")
}

func (s *openIDService) verifier(provider *oidc.Provider) *oidc.IDTokenVerifier {
	return provider.Verifier(&oidc.Config{ClientID: s.ClientID, Now: s.pages.Now})
}

func (s *openIDService) act(v *web.Visit) error {
	provider, client, err := s.connect(v.Context())
	if err != nil {
		return refusal(err)
	}
	if v.Field("action") == "sign-out" {
		address, err := s.LogoutURL(provider, s.visitor(v).idToken)
		if err != nil {
			return refusal(err)
		}
		v.SetCookie(visitorCookie, "")
		return v.Redirect(address)
	}
	// The verifier never leaves the cookie, and its hash ties the answer to this browser.
	verifier := oauth2.GenerateVerifier()
	state := oauth2.S256ChallengeFromVerifier(verifier)
	v.SetCookie(verifierCookie, verifier)
	return v.Redirect(client.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier),
		oauth2.SetAuthURLParam("ui_locales", string(v.Language))))
}

func (s *openIDService) welcome(v *web.Visit) error {
	v.WayBack, v.Here = openIDPath, openIDPath
	if v.Field("state") != oauth2.S256ChallengeFromVerifier(v.Cookie(verifierCookie)) {
		return signin.ErrOtherBrowser
	}
	if code := v.Field("error"); code != "" {
		return openIDPage.Show(v, openIDView{Refusal: code})
	}
	visitor, err := s.collect(oidc.ClientContext(v.Context(), s.pages.HTTP), v.Field("code"), v.Cookie(verifierCookie))
	if err != nil {
		return refusal(err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.sessions) >= maxSessions {
		clear(s.sessions)
	}
	cookie := rand.Text()
	s.sessions[cookie] = visitor
	v.SetCookie(visitorCookie, cookie)
	return v.Redirect(openIDPath)
}

func (s *openIDService) collect(ctx context.Context, code, verifier string) (visitor openIDVisitor, err error) {
	provider, client, err := s.connect(ctx)
	if err != nil {
		return visitor, err
	}
	tokens, err := client.Exchange(ctx, code, oauth2.VerifierOption(verifier))
	if err != nil {
		return visitor, err
	}
	visitor.idToken, _ = tokens.Extra("id_token").(string)
	idToken, err := s.verifier(provider).Verify(ctx, visitor.idToken)
	if err != nil {
		return visitor, err
	}
	var session struct{ SID string }
	var claims json.RawMessage
	var shown bytes.Buffer
	err = errors.Join(idToken.Claims(&session), idToken.Claims(&claims), json.Indent(&shown, claims, "", "  "))
	visitor.sid, visitor.claims = session.SID, shown.String()
	return visitor, err
}

func (s *openIDService) hearOfLogout(w http.ResponseWriter, r *http.Request) {
	provider, _, err := s.connect(r.Context())
	var token *oidc.LogoutToken
	if err == nil {
		token, err = s.verifier(provider).VerifyLogout(r.Context(), r.PostFormValue("logout_token"))
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.DeleteFunc(s.sessions, func(_ string, visitor openIDVisitor) bool { return visitor.sid == token.SessionID })
}
