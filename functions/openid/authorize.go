package openid

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"
	"github.com/zitadel/schema"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/openid"
	"github.com/vartai-gateway/vartai/shared/signin/session"
)

var decoder = func() *schema.Decoder {
	d := schema.NewDecoder()
	d.IgnoreUnknownKeys(true)
	return d
}()

// authorize turns an authorization request into a ticket for this browser.
func (f *function) authorize(v *web.Visit) error {
	if v.CookiesWithheld() {
		return v.Redirect(web.WithQuery(topology.AuthorizePath, v.Request.Form))
	}
	speakOneOf(v)
	// Until both are known to be registered, an error is a page.
	c, address := f.clients[v.Field("client_id")], v.Field("redirect_uri")
	if c == nil {
		return fault.UnknownClient
	}
	if op.ValidateAuthReqRedirectURI(c, address, oidc.ResponseTypeCode) != nil {
		return fault.PostbackRefused.Saying("redirect_uri is not exactly one of the service's openid.redirect_uris")
	}

	request := signin.Request{PostbackURL: address, OpenID: &signin.Authorization{
		State: v.Field("state"), FormPost: v.Field("response_mode") == string(oidc.ResponseModeFormPost),
	}}
	ticket := signin.Issue(rand.Text(), c.PID, request, f.now().Add(f.config.Lifetimes.SignIn))
	err := f.read(v, c, &ticket.Request)
	if err == nil {
		ticket.Browser = v.MarkBrowser()
		err = f.sessions.Begin(v, ticket)
	}
	if err != nil {
		host.Note(v.Context(), err)
		if signin.CheckCorrelation("state", request.OpenID.State, f.config.Limits.CustomData) != nil {
			request.OpenID.State = "" // or the answer would be as large as the caller likes
		}
		return openid.Response{To: c.Name, Request: request}.Refuse(v, err)
	}
	return nil
}

// speakOneOf takes the first of ui_locales that we have.
func speakOneOf(v *web.Visit) {
	for tag := range strings.FieldsSeq(v.Field("ui_locales")) {
		code, _, _ := strings.Cut(tag, "-")
		if _, ok := lang.Parse(code); ok && v.Field("language") == "" {
			v.Speak(code)
			return
		}
	}
}

// read completes r from the request's parameters.
func (f *function) read(v *web.Visit, c *client, r *signin.Request) error {
	for name, values := range v.Request.Form {
		if len(values) > 1 {
			return fault.InvalidRequest.Saying(fmt.Sprintf("%.40s is given twice", name))
		}
	}
	asked, err := op.ParseAuthorizeRequest(v.Request, decoder)
	if err != nil { // of its parameters, only that one is not text
		return fault.InvalidRequest.Saying("max_age must be a number of seconds")
	}
	if v.Field("max_age") == "" { // the library reads an empty one as 0, and RFC 6749 as none
		asked.MaxAge = nil
	}
	if err := f.checkFlow(v, asked); err != nil {
		return err
	}
	wanted := openid.ReadScopes(asked.Scopes)
	r.Subject, r.Proxy, r.OpenID.Scopes, r.OpenID.Source = wanted.Subject, wanted.Proxy, wanted.Scopes, wanted.Source
	r.OpenID.Nonce, r.OpenID.Challenge = asked.Nonce, asked.CodeChallenge
	if err := errors.Join(readWaysIn(v, r), readPrompt(asked, r.OpenID)); err != nil {
		return fault.InvalidRequest.Saying(strings.ReplaceAll(err.Error(), "\n", "; "))
	}
	if asked.IDTokenHint != "" {
		return f.expect(v, c, asked.IDTokenHint, r.OpenID)
	}
	return nil
}

// checkFlow allows only the code flow, with PKCE.
func (f *function) checkFlow(v *web.Visit, asked *oidc.AuthRequest) error {
	for name, text := range map[string]string{"state": asked.State, "nonce": asked.Nonce} {
		if err := signin.CheckCorrelation(name, text, f.config.Limits.CustomData); err != nil {
			return fault.InvalidRequest.Saying(err.Error())
		}
	}
	challenge, _ := base64.RawURLEncoding.DecodeString(asked.CodeChallenge)
	switch {
	case asked.RequestParam != "":
		return fault.RequestNotSupported
	case v.Field("request_uri") != "":
		return fault.RequestURINotSupported
	case asked.ResponseType == "":
		return fault.InvalidRequest.Saying("response_type is missing")
	case asked.ResponseType != oidc.ResponseTypeCode:
		return fault.UnsupportedResponse
	case !slices.Contains([]oidc.ResponseMode{"", oidc.ResponseModeQuery, oidc.ResponseModeFormPost}, asked.ResponseMode):
		return fault.InvalidRequest.Saying("response_mode must be query or form_post")
	case !slices.Contains(asked.Scopes, oidc.ScopeOpenID):
		return fault.InvalidScope
	case asked.CodeChallengeMethod != oidc.CodeChallengeMethodS256 || len(challenge) != sha256.Size:
		return fault.InvalidRequest.Saying("PKCE is required: send code_challenge, in base64url without padding, and code_challenge_method=S256")
	}
	return nil
}

// readWaysIn reads what narrows the roles and providers, as serviceTarget and authenticationProvider do.
func readWaysIn(v *web.Visit, r *signin.Request) error {
	if r.Target = signin.Target(v.Field("target")); r.Target != "" && !slices.Contains(signin.Targets, r.Target) {
		return fmt.Errorf("target must be one of %v", signin.Targets)
	}
	for _, name := range slices.Compact(slices.Sorted(strings.FieldsSeq(v.Field("providers")))) {
		if r.Means = append(r.Means, signin.Means(name)); !slices.Contains(signin.AllMeans, signin.Means(name)) {
			return fmt.Errorf("providers must be among %v", signin.AllMeans)
		}
	}
	r.MinAssurance, r.OpenID.PlainLevels = openid.ReadLevels(strings.Fields(v.Field("acr_values")))
	return nil
}

func readPrompt(asked *oidc.AuthRequest, a *signin.Authorization) error {
	seconds, err := op.ValidateAuthReqPrompt(asked.Prompt, asked.MaxAge) // makes login a max_age of 0
	if err != nil {
		return errors.New("prompt=none cannot be joined with another value")
	}
	if seconds != nil {
		a.MaxAge = new(time.Duration(min(*seconds, math.MaxInt32)) * time.Second)
	}
	a.Silent = slices.Contains(asked.Prompt, oidc.PromptNone)
	// The review names the person, and lets them say that it is not them or choose another role.
	a.Review = slices.Contains(asked.Prompt, oidc.PromptConsent) || slices.Contains(asked.Prompt, oidc.PromptSelectAccount)
	return nil
}

// expect holds the sign-in to the subject of an id_token_hint. Only the hint's own session may answer for it.
func (f *function) expect(v *web.Visit, c *client, text string, a *signin.Authorization) error {
	h, ok := f.readHint(text)
	if !ok || h.Audience != c.PID {
		return fault.InvalidRequest.Saying("id_token_hint is not an ID token that we gave this client")
	}
	names, err := f.pseudonyms.of(v.Context(), c)
	if a.Expected = h.Subject; names.session(session.Named(v)) != h.Session {
		a.MaxAge = new(time.Duration)
	}
	return err
}
