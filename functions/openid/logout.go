package openid

import (
	"cmp"
	_ "embed"
	"net/url"

	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/session"
)

// logout is a client's request to sign the person out, once it has been checked.
type logout struct {
	Client, Address, State string
	Service                lang.Text
	// Name is that of whoever is to be asked, unless their session has run out.
	Name string
}

//go:embed logout.html
var logoutHTML string

var logoutPage = web.NewExitPage[logout](logoutHTML)

// logOut is RP-Initiated Logout. Any site can send a browser here, so the person is asked first,
// unless the request holds an ID token of this very session.
func (f *function) logOut(v *web.Visit) error {
	if v.CookiesWithheld() {
		return v.Redirect(web.WithQuery(topology.LogoutPath, v.Request.Form))
	}
	speakOneOf(v)
	h, hinted := f.readHint(v.Field("id_token_hint"))
	if hinted && cmp.Or(v.Field("client_id"), h.Audience) != h.Audience {
		return fault.InvalidRequest.Saying("client_id is not the audience of id_token_hint")
	}
	l, err := f.readLogout(v, cmp.Or(h.Audience, v.Field("client_id")))
	if err != nil {
		return err
	}
	if hinted {
		names, err := f.pseudonyms.of(v.Context(), f.clients[l.Client])
		if err != nil {
			return err
		}
		if names.session(session.Named(v)) == h.Session {
			return f.signOut(v, l)
		}
	}
	return f.askFirst(v, l)
}

// askFirst changes nothing.
func (f *function) askFirst(v *web.Visit, l logout) error {
	who, err := f.sessions.Current(v)
	if err != nil {
		return err
	}
	if who != nil {
		l.Name = who.Person.Name()
	} else if lingers, err := f.sessions.Lingers(v); err != nil {
		return err
	} else if !lingers {
		return v.Redirect(l.next())
	}
	v.Here = web.WithQuery(topology.LogoutPath, l.fields())
	return logoutPage.Show(v, l)
}

func (f *function) readLogout(v *web.Visit, clientID string) (logout, error) {
	c, l := f.clients[clientID], logout{Client: clientID, Address: v.Field("post_logout_redirect_uri"), State: v.Field("state")}
	if err := signin.CheckCorrelation("state", l.State, f.config.Limits.CustomData); err != nil {
		return l, fault.InvalidRequest.Saying(err.Error())
	}
	switch {
	case clientID == "" && l.Address == "":
		return l, nil
	case clientID == "":
		return l, fault.PostbackRefused.Saying("post_logout_redirect_uri needs client_id, or a valid id_token_hint")
	case c == nil:
		return l, fault.UnknownClient
	case l.Address != "" && op.ValidateEndSessionPostLogoutRedirectURI(l.Address, c) != nil:
		return l, fault.PostbackRefused.Saying("post_logout_redirect_uri is not exactly one of the service's openid.post_logout_redirect_uris")
	}
	l.Service = c.Name
	return l, nil
}

func (l logout) fields() url.Values {
	return url.Values{"client_id": {l.Client}, "post_logout_redirect_uri": {l.Address}, "state": {l.State}}
}

// confirmLogout takes the person's answer.
func (f *function) confirmLogout(v *web.Visit) error {
	l, err := f.readLogout(v, v.Field("client_id"))
	if err != nil {
		return err
	}
	if v.Field("decision") == "allow" {
		return f.signOut(v, l)
	}
	return v.Redirect(l.next())
}

// signOut tells the other clients before the browser can reach them. A tick tries again for any that fail.
func (f *function) signOut(v *web.Visit, l logout) error {
	if id := session.Named(v); id != "" {
		if err := f.sessions.End(v); err != nil {
			return err
		}
		if err := f.announce(v.Context(), id); err != nil {
			host.Note(v.Context(), err)
		}
	}
	return v.Redirect(l.next())
}

// next is where the browser goes afterwards. The catalogue says whether the person is signed in.
func (l logout) next() string {
	switch {
	case l.Address == "":
		return topology.CataloguePath
	case l.State == "":
		return l.Address
	}
	return web.WithQuery(l.Address, url.Values{"state": {l.State}})
}
