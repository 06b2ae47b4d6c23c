package journeys

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// listener is the client O, which takes logout tokens. The client D takes none.
type listener struct {
	*rig.Platform
	down   atomic.Bool
	tokens chan string
}

func startListener(t *testing.T) *listener {
	l := &listener{tokens: make(chan string, 10)}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if l.down.Load() {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		l.tokens <- r.PostFormValue("logout_token")
	}))
	t.Cleanup(server.Close)
	l.Platform = start(t, fmt.Sprintf(`services: [{pid: O, name: {en: O}, openid: {client_secrets: [openid.secret], redirect_uris: ["http://o.example/two"],
  post_logout_redirect_uris: ["http://o.example/bye"], backchannel_logout_uri: %q}},
  {pid: D, name: {en: D}, openid: {client_secrets: [openid.secret], redirect_uris: ["http://d.example/"]}}]`, server.URL))
	return l
}

func (l *listener) signIn(person string) (*rig.Browser, rig.Tokens) {
	f := l.Flow(asOtherClient)
	b := authorized(l.Platform, f, person)
	return b, f.Finish(b)
}

func (l *listener) logOut(b *rig.Browser, query string) *rig.Browser {
	return b.Open(l.URL + topology.LogoutPath + "?" + query)
}

func (l *listener) tick() { l.Runtime.Tick(topology.OpenID, topology.Logouts) }

// requireHeard checks that one logout token has come, for the session of the tokens, and returns it.
func (l *listener) requireHeard(tokens rig.Tokens) string {
	l.T.Helper()
	require.Len(l.T, l.tokens, 1)
	token := <-l.tokens
	notice, id := rig.ClaimsOf(l.T, token), rig.ClaimsOf(l.T, tokens.ID)
	require.Subset(l.T, notice, map[string]string{"sid": id["sid"], "sub": id["sub"], "aud": "O"})
	require.Equal(l.T, http.StatusUnauthorized, l.UserInfo(tokens.Access).Status)
	return token
}

func TestALogoutByOneClientReachesTheOthersAtOnce(t *testing.T) {
	l := startListener(t)
	b, tokens := l.signIn("ula")
	_, elsewhere := l.signIn("ula")
	f, pending := l.Flow(""), l.Flow("")
	example := f.Finish(f.Open(b).Press("decision", "allow"))
	code := pending.Open(b).Press("decision", "allow").Answer().Get("code")

	l.logOut(b, url.Values{"id_token_hint": {example.ID}, "post_logout_redirect_uri": {l.OpenID.URL}, "state": {"x y"}}.Encode())
	require.Equal(t, l.OpenID.URL+"?state=x+y", b.Header.Get("Location"))
	l.requireHeard(tokens)
	requireOAuthError(t, pending.Exchange(code, ""), 400, "invalid_grant", "signed out")
	require.Equal(t, http.StatusOK, l.UserInfo(elsewhere.Access).Status, "another browser's session goes on")
	l.tick()
	require.Empty(t, l.tokens)
}

func TestASessionThatRanOutEndsWithTheNextInItsBrowser(t *testing.T) {
	l := startListener(t)
	signInAgain := func(b *rig.Browser, as sandbox.Person) {
		l.Advance(31 * time.Minute)
		b.Open(l.URL+topology.CataloguePath).Press("action", "sign-in").SignInAs(as)
		l.tick()
	}
	b, tokens := l.signIn("ula")
	signInAgain(b, l.People[1])
	signInAgain(b, l.People[1])
	require.Empty(t, l.tokens, "she has not signed out")
	b.Press("action", "sign-out")
	l.tick()
	l.requireHeard(tokens)

	b, tokens = l.signIn("ula")
	signInAgain(b, l.People[0])
	l.requireHeard(tokens)
}

func TestALogoutWithoutTheSessionsOwnTokenAsksFirst(t *testing.T) {
	l := startListener(t)
	stranger, old := l.signIn("egle")
	l.logOut(stranger, "id_token_hint="+old.ID)
	logoutToken := l.requireHeard(old)

	b, tokens := l.signIn("ula")
	const bye = "client_id=O&post_logout_redirect_uri=http://o.example/bye"
	for _, query := range []string{"", bye, "id_token_hint=" + old.ID, "id_token_hint=" + tokens.ID + "A", "id_token_hint=" + logoutToken} {
		l.logOut(b, query).Press("decision", "deny")
	}
	for query, code := range map[string]string{
		"post_logout_redirect_uri=http://o.example/bye":                  "postback_refused",
		"id_token_hint=" + logoutToken + "&" + bye[len("client_id=O&"):]: "postback_refused",
		bye + "/": "postback_refused",
		"id_token_hint=" + tokens.ID + "&post_logout_redirect_uri=" + l.OpenID.URL: "postback_refused",
		"id_token_hint=" + tokens.ID + "&client_id=" + l.OpenID.ClientID:           "invalid_request",
		"client_id=nobody": "unknown_client",
	} {
		require.Equal(t, code, l.logOut(b, query).Problem(), query)
	}
	form := l.logOut(b, bye).Form("decision", "allow")
	tampered := l.logOut(b, bye).Form("decision", "allow")
	tampered.Fields.Set("post_logout_redirect_uri", "http://elsewhere.example/")
	require.Equal(t, "postback_refused", b.Submit(tampered).Problem())
	require.Empty(t, l.tokens)
	require.Equal(t, "http://o.example/bye", b.Submit(form).Header.Get("Location"))
	l.requireHeard(tokens)
}

func TestAnotherSiteCannotEndWhatOutlastsASession(t *testing.T) {
	l := startListener(t)
	b, tokens := l.signIn("ula")
	l.Advance(time.Hour) // the person has been busy at the client
	l.logOut(b, "")
	require.Empty(t, l.tokens)
	b.Press("decision", "allow")
	l.requireHeard(tokens)

	providers := l.Flow("").Open(b).URL.String()
	require.Empty(t, l.logOut(b, "").Buttons("decision"), "there is nothing to ask about")
	require.NotEmpty(t, b.Open(providers).Buttons("provider"), "a sign-in that is under way goes on")
}

func TestTheRecordShowsOpenIDClientsAndEndsTheirSessions(t *testing.T) {
	l := startListener(t)
	there, tokens := l.signIn("ula")
	deaf := l.Flow("client_id=D&redirect_uri=http://d.example/&scope=openid given_name")
	deaf.Finish(deaf.Open(there).Press("decision", "allow"))
	l.Advance(2 * time.Second)
	here := signedIn(l.Platform, "ula")

	file, _ := recordOf(t, l.Platform, here)
	released := map[string][]string{}
	for _, release := range file.Releases {
		released[release.Service] = release.Items
	}
	require.ElementsMatch(t, []string{"firstName", "lastName", "lt-personal-code"}, released["O"])
	require.Equal(t, []string{"firstName"}, released["D"])
	require.Len(t, file.Sessions, 2)
	require.NotContains(t, string(file.Sessions[0]), "services")
	require.Contains(t, string(file.Sessions[1]), `"service": "O"`)
	require.NotContains(t, string(file.Sessions[1]), `"service": "D"`, "it has no address for notices")
	require.Contains(t, recordPage(l.Platform, here).TextOf("sessions"), "Services: O")

	here.Press("end", here.Buttons("end")[1])
	l.tick()
	l.requireHeard(tokens)
}

func TestEveryEndOfASessionIsAnnounced(t *testing.T) {
	l := startListener(t)
	for name, end := range map[string]func(*rig.Browser){
		"signing out":         func(b *rig.Browser) { b.Open(l.URL+topology.CataloguePath).Press("action", "sign-out") },
		"that is not me":      func(b *rig.Browser) { enter(l.Platform, b, examplePID).Press("action", "not-me") },
		"someone else enters": func(b *rig.Browser) { throughBank(l.Flow("prompt=login").Open(b), "egle", "") },
	} {
		l.Advance(time.Second) // the bank's packet must differ from the last
		b, tokens := l.signIn("ula")
		end(b)
		l.tick()
		require.Len(t, l.tokens, 1, name)
		l.requireHeard(tokens)
	}
}

func TestAClientThatIsDownHearsOfTheLogoutLater(t *testing.T) {
	l := startListener(t)
	b, tokens := l.signIn("ula")
	l.Advance(time.Hour) // the session and the hint have run out, and the client's own session has not
	l.down.Store(true)
	require.Equal(t, "http://o.example/bye", l.logOut(b, "post_logout_redirect_uri=http://o.example/bye&id_token_hint="+tokens.ID).Header.Get("Location"))
	l.tick()
	require.Contains(t, l.Log.String(), "a service was not told of a logout")
	l.down.Store(false)
	l.Advance(time.Minute)
	l.tick()
	l.requireHeard(tokens)
	l.Advance(time.Minute)
	l.tick()
	require.Empty(t, l.tokens)
}

func TestAReviewLeftOpenInAnEndedSessionGivesNoCode(t *testing.T) {
	l := startListener(t)
	b, _ := l.signIn("ula")
	allow := l.Flow("").Open(b).Form("decision", "allow")
	enter(l.Platform, b, examplePID).Press("action", "not-me")
	require.NotEmpty(t, b.Submit(allow).Buttons("provider"))
}

func TestSigningInAgainVoidsTheOldCookie(t *testing.T) {
	p := start(t, "")
	b, copied := signedIn(p, "ula"), p.Browser()
	copied.Client.Jar.SetCookies(b.URL, b.Client.Jar.Cookies(b.URL))
	require.NotEmpty(t, copied.Open(p.URL+topology.CataloguePath).TextOf("who"))
	p.Advance(time.Second)
	throughBank(p.Flow("prompt=login").Open(b), "ula", "")
	require.Empty(t, copied.Open(p.URL+topology.CataloguePath).TextOf("who"))
	require.NotEmpty(t, b.Open(p.URL+topology.CataloguePath).TextOf("who"))
}
