//go:build full

package faults

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// The kinds of secret.
const (
	aTicket  = "ticket"
	aCode    = "code"
	aPacket  = "bank packet"
	aRestore = "restore"
	aRefresh = "refresh token"
	aSession = "session"
)

// secrets say how to obtain one of each kind.
var secrets = map[string]func(trip) secret{
	aTicket: trip.ticket, aCode: trip.code, aPacket: trip.bankPacket, aRestore: trip.restore, aRefresh: trip.refreshToken, aSession: trip.session,
}

const personalCode = string(signin.LTPersonalCode)

func (t trip) start(service *client.Client) string {
	ticket, err := service.Start(t.T.Context(), client.Request{Subject: sandbox.Wanted})
	require.NoError(t.T, err)
	return ticket
}

// allow checks whose data the review shows, and agrees.
func (t trip) allow(b *rig.Browser, code string) *rig.Browser {
	form := b.Form("decision", "allow")
	t.drill.received("the review page", code, b.Items()[personalCode])
	require.Less(t.T, b.Submit(form).Status, http.StatusBadRequest, b.Problem())
	return b
}

// isRefusal is true of the codes that say a secret is no good, and ends the trip on any other but none.
func (t trip) isRefusal(code string) bool {
	if code == "internal" {
		t.drill.breach("a spend failed with the code %s", code)
	}
	require.Contains(t.T, []string{"", "ticket_spent", "ticket_unknown", "ticket_not_ready", "answer_replayed", "invalid_grant", "invalid_credentials"}, code)
	return code != ""
}

func (t trip) promiseAudit(action events.Type, ticket string) {
	t.promise("the audit record "+string(action), func(t trip) {
		var records int
		require.NoError(t.T, t.drill.Store.DB.QueryRowContext(t.T.Context(),
			`SELECT count(*) FROM audit_records WHERE action = $1 AND ticket = $2`, string(action), string(signin.RefOf(ticket))).Scan(&records))
		// An old master's record of a refused try may have been filed before the failover undid that try.
		require.True(t.T, records == 1 || records > 1 && t.drill.unspent, "there are %d", records)
	}, inRedis, inSQL)
}

func (t trip) ticket() secret {
	ticket, packet := t.start(t.drill.service), t.drill.nextPacket(t.Platform)
	t.allow(t.AtReview(ticket, packet), packet.PersonCode)
	t.promiseAudit(events.SignInAllowed, ticket)
	return secret{spend: func(t trip) bool {
		who, err := t.drill.service.Collect(t.T.Context(), ticket)
		if t.isRefusal(rig.Code(err)) {
			return false
		}
		t.drill.received("the packet", packet.PersonCode, who.Subject[personalCode])
		t.drill.identified(t.Service.PID, who.Subject["id"], packet.PersonCode)
		t.promiseAudit(events.SignInCollected, ticket)
		return true
	}}
}

// authorize takes a new browser as far as an OpenID Connect code.
func (t trip) authorize(packet bank01.Packet) (*rig.Flow, *rig.Browser) {
	flow := t.Flow("")
	return flow, t.allow(flow.Open(t.Browser()).Press("provider", t.Bank.ID).Submit(t.BankForm(packet)), packet.PersonCode)
}

func (t trip) code() secret {
	packet := t.drill.nextPacket(t.Platform)
	flow, b := t.authorize(packet)
	code := b.Answer().Get("code")
	require.NotEmpty(t.T, code)
	return secret{spend: func(t trip) bool {
		// A service keeps the keys that it has fetched, so these may be older than the token.
		var keys jose.JSONWebKeySet
		published := t.Get(topology.KeysPath)
		require.Equal(t.T, http.StatusOK, published.Status)
		require.NoError(t.T, json.Unmarshal(published.Body, &keys))

		again := t.Flow("")
		again.Verifier = flow.Verifier
		answer := again.Exchange(code, "").Claims(t.T)
		if t.isRefusal(answer["error"]) {
			return false
		}
		claims := rig.ClaimsOf(t.T, answer["id_token"])
		t.drill.received("the ID token", packet.PersonCode, claims["personal_code"])
		t.drill.identified(t.OpenID.ClientID, claims["sub"], packet.PersonCode)
		t.promiseAudit(events.SignInCollected, code)
		token, err := jose.ParseSignedCompact(answer["id_token"], []jose.SignatureAlgorithm{jose.RS256})
		if err == nil {
			_, err = token.Verify(keys)
		}
		if err != nil {
			t.drill.breach("an ID token does not fit the published keys: %v", err)
		}
		return true
	}}
}

func (t trip) bankPacket() secret {
	packet := t.drill.nextPacket(t.Platform)
	form := t.BankForm(packet)
	return secret{spend: func(t trip) bool {
		b := t.AtBank(t.start(t.drill.service))
		require.Equal(t.T, http.StatusOK, b.Status)
		if t.isRefusal(b.Submit(form).Problem()) {
			return false
		}
		t.drill.received("the review page", packet.PersonCode, b.Items()[personalCode])
		return true
	}}
}

func (t trip) restore() secret {
	ticket, packet := t.start(t.drill.trusted), t.drill.nextPacket(t.Platform)
	t.allow(t.AtReview(ticket, packet), packet.PersonCode)
	who, err := t.drill.trusted.Collect(t.T.Context(), ticket)
	require.NoError(t.T, err)
	t.drill.leaving.Store(ticket, who)
	return secret{spend: func(t trip) bool {
		b := t.Browser().Submit(browse.Form{Action: t.URL + topology.RestorePath, Fields: url.Values{"pid": {t.Trusted.PID}, "ticket": {ticket}}})
		if t.isRefusal(b.Problem()) {
			return false
		}
		if name := b.TextOf("who"); name != "" { // or the session was lost as soon as it was made
			t.drill.received("the restored session", nameIn(packet), strings.ToUpper(name))
		}
		t.promiseAudit(events.SessionRestored, ticket)
		return true
	}}
}

func nameIn(packet bank01.Packet) string { return packet.FirstName + " " + packet.LastName }

func postJSON[T portalapi.Credentials | portalapi.Refresh](t trip, path string, body T) map[string]string {
	text, err := json.Marshal(body)
	require.NoError(t.T, err)
	reply := t.Post(path, http.Header{"Content-Type": {"application/json"}}, text)
	require.Contains(t.T, []int{http.StatusOK, http.StatusBadRequest}, reply.Status)
	return reply.Claims(t.T)
}

func (t trip) refreshToken() secret {
	portal := t.Manifest.Portal
	token := postJSON(t, topology.APITokenPath, portalapi.Credentials{Username: portal.Username, APIKey: portal.APIKey})["refreshToken"]
	require.NotEmpty(t.T, token)
	return secret{spend: func(t trip) bool {
		return postJSON(t, topology.APIRefreshPath, portalapi.Refresh{RefreshToken: token})["accessToken"] != ""
	}}
}

// session is spent by signing out. A copy of its cookie must then open nothing.
func (t trip) session() secret {
	packet := t.drill.nextPacket(t.Platform)
	flow, b := t.authorize(packet)
	idToken := flow.Finish(b).ID
	site, err := url.Parse(t.URL)
	require.NoError(t.T, err)
	cookies, sid := b.Client.Jar.Cookies(site), rig.ClaimsOf(t.T, idToken)["sid"]
	return secret{inTurn: true, spend: func(t trip) bool {
		b := t.Browser()
		b.Client.Jar.SetCookies(site, cookies)
		b.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		require.Equal(t.T, http.StatusOK, b.Open(t.URL+topology.CataloguePath).Status)
		if b.TextOf("who") == "" {
			return false
		}
		t.drill.received("the session", nameIn(packet), strings.ToUpper(b.TextOf("who")))
		if b.Open(t.URL + topology.LogoutPath + "?id_token_hint=" + idToken); b.Status == http.StatusOK { // its key has been retired
			b.Press("decision", "allow")
		}
		require.Equal(t.T, http.StatusSeeOther, b.Status)
		t.promise("a logout notice", func(t trip) {
			_, told := t.drill.loggedOut.Load(sid)
			require.True(t.T, told)
		}, inRedis)
		return true
	}}
}
