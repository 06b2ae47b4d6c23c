package connector

import (
	"cmp"
	_ "embed"
	"net/url"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/eidas"
)

// eidasFlaw is what the connector has been told to get wrong. The empty one is nothing.
type eidasFlaw string

const (
	eidasCancel           eidasFlaw = "cancel"
	eidasWrongNonce       eidasFlaw = "wrong-nonce"
	eidasWrongAudience    eidasFlaw = "wrong-audience"
	eidasExpired          eidasFlaw = "expired"
	eidasWrongKey         eidasFlaw = "wrong-key"
	eidasMissingAttribute eidasFlaw = "missing-attribute"
)

var eidasFlaws = []eidasFlaw{"", eidasCancel, eidasWrongNonce, eidasWrongAudience, eidasExpired, eidasWrongKey, eidasMissingAttribute}

type eidasView struct {
	Action string
	Least  signin.Assurance
	People []sandbox.EIDASPerson
}

//go:embed eidas.html
var eidasHTML string

var eidasPage = web.NewExitPage[eidasView](eidasHTML)

// ask shows the page. Its form posts to the same address, so the request needs no storing.
func (c *eidasConnector) ask(v *web.Visit) error {
	request, err := c.request(v)
	if err != nil {
		return err
	}
	best, _, _ := strings.Cut(request.Get("ui_locales"), " ")
	if asked, ok := lang.Parse(best); ok && !request.Has("language") {
		v.Language = asked
	}
	least, _ := eidas.ParseLevel(request.Get("acr_values"))
	return eidasPage.Show(v, eidasView{v.Here, least, c.People})
}

// vouch sends the browser back with a code. It grants the level chosen, whatever was asked for.
func (c *eidasConnector) vouch(v *web.Visit) error {
	request, err := c.request(v)
	if err != nil {
		return err
	}
	answer := url.Values{"state": {request.Get("state")}, "iss": {c.Issuer}}
	flaw := eidasFlaw(v.Field("answer"))
	level, known := eidas.ParseLevel(cmp.Or(v.Field("level"), string(signin.Substantial)))
	i := slices.IndexFunc(c.People, func(p sandbox.EIDASPerson) bool { return p.Login == v.Field("person") })
	switch {
	case flaw == eidasCancel:
		answer.Set("error", "access_denied")
	case i < 0 || !known || !slices.Contains(eidasFlaws, flaw):
		return fault.BadRequest.Saying("the connector has no such person, level or answer")
	default:
		grant := eidasGrant{person: c.People[i], level: level, flaw: flaw, nonce: request.Get("nonce"), challenge: request.Get("code_challenge")}
		answer.Set("code", c.codes.issue(grant, c.now()))
	}
	return v.Redirect(c.RedirectURL + "?" + answer.Encode())
}

// request returns the authorization request, if a strict connector would take it.
func (c *eidasConnector) request(v *web.Visit) (url.Values, error) {
	query := v.Request.URL.Query()
	switch {
	case query.Get("client_id") != c.ClientID || query.Get("redirect_uri") != c.RedirectURL:
		return nil, fault.BadRequest.Saying("client_id or redirect_uri is not the registered one")
	case query.Get("response_type") != "code" || !slices.Contains(strings.Fields(query.Get("scope")), "openid"):
		return nil, fault.BadRequest.Saying("response_type must be code, and scope must include openid")
	case query.Get("code_challenge_method") != "S256" || query.Get("code_challenge") == "":
		return nil, fault.BadRequest.Saying("PKCE with S256 is required")
	case query.Get("state") == "" || query.Get("nonce") == "":
		return nil, fault.BadRequest.Saying("state and nonce are required")
	}
	return query, nil
}
