package demo

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// openID plays the service with coreos/go-oidc.
func openID(ctx context.Context, s *Stage) error {
	entry, person := s.Sandbox.OpenID, s.Sandbox.People[0]
	ctx = oidc.ClientContext(ctx, &http.Client{Transport: s.Transport, Timeout: time.Minute})

	s.step("The service reads the discovery document.")
	provider, client, err := entry.Connect(ctx, "profile", "personal_code")
	if err != nil {
		return err
	}
	if err := s.saveClaims("discovery.json", provider.Claims); err != nil {
		return err
	}

	s.step("It sends the browser off with an authorization request and a PKCE challenge.")
	verifier, state, nonce := oauth2.GenerateVerifier(), rand.Text(), rand.Text()
	address := client.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier), oidc.Nonce(nonce), oauth2.SetAuthURLParam("ui_locales", "en"))
	w, answer := s.authorize(ctx, address, person)
	if err := errors.Join(w.err, s.save("authorization-request.txt", []byte(address)),
		s.save("authorization-response.txt", []byte(answer.Encode()))); err != nil {
		return err
	}
	if answer.Get("state") != state {
		return fmt.Errorf("the answer is not to this request: %s", answer.Encode())
	}

	s.step("The service exchanges the code, and checks the platform's signature on the ID token.")
	tokens, err := client.Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(verifier))
	if err != nil {
		return err
	}
	signed, _ := tokens.Extra("id_token").(string)
	idToken, err := provider.Verifier(&oidc.Config{ClientID: entry.ClientID}).Verify(ctx, signed)
	if err != nil {
		return err
	}
	if err := errors.Join(s.save("id-token.jwt", []byte(signed)), s.saveClaims("id-token.json", idToken.Claims)); err != nil {
		return err
	}

	s.step("It asks the userinfo endpoint.")
	info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
	if err != nil {
		return err
	}
	var who struct {
		Code string `json:"personal_code"`
	}
	if err := errors.Join(info.Claims(&who), s.saveClaims("userinfo.json", info.Claims)); err != nil {
		return err
	}
	s.note("sub: " + info.Subject)
	s.note("personal_code: " + who.Code)
	if who.Code != person.PersonalCode || info.Subject != idToken.Subject || idToken.Nonce != nonce {
		return fmt.Errorf("the tokens are not those of this sign-in by %s", fullName(person))
	}

	s.step("The service signs the person out, and its access token stops working.")
	logout, err := entry.LogoutURL(provider, signed)
	if w.get(ctx, logout); err != nil || w.err != nil {
		return errors.Join(err, w.err)
	}
	if _, err = provider.UserInfo(ctx, oauth2.StaticTokenSource(tokens)); err == nil ||
		!strings.Contains(err.Error(), fault.InvalidToken.Code) {
		return errors.Join(errors.New("expected the error invalid_token"), err)
	}
	return nil
}

// authorize plays the person's part, and returns what the browser would take to the service.
func (s *Stage) authorize(ctx context.Context, address string, person sandbox.Person) (*walk, url.Values) {
	s.step(fullName(person) + " signs in at the bank, reviews the data and allows it.")
	w := s.open(ctx, address)
	w.press(ctx, "provider", s.Sandbox.Bank.ID)
	w.press(ctx, "person", person.Login)
	w.press(ctx, "", "")
	w.browser.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	if w.press(ctx, "decision", "allow"); w.err != nil {
		return w, nil
	}
	_, query, _ := strings.Cut(w.page.Header.Get("Location"), "?")
	answer, err := url.ParseQuery(query)
	w.browser.CheckRedirect, w.err = nil, err
	return w, answer
}

// saveClaims keeps the JSON behind one of go-oidc's values.
func (s *Stage) saveClaims(name string, claims func(into any) error) error {
	var raw json.RawMessage
	if err := claims(&raw); err != nil {
		return err
	}
	return s.save(name, raw)
}
