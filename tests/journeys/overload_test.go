package journeys

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// Logouts are held open in the openid function by a client that does not answer.
func TestTheGatewayShedsNewJourneysFirstAndOnlyOfTheBusyKind(t *testing.T) {
	const limit = 8
	arrived, release := make(chan struct{}), make(chan struct{})
	slow := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { arrived <- struct{}{}; <-release }))
	defer slow.Close()
	p := start(t, rig.BehindProxy+fmt.Sprintf(`limits: {requests_at_once: %d}
lifetimes: {partner_call: 15s}
services: [{pid: O, name: {en: O}, openid: {client_secrets: [openid.secret], redirect_uris: ["http://o.example/two"], backchannel_logout_uri: %q}}]`, limit, slow.URL))
	var logouts []func()
	var tokens rig.Tokens
	for i := range limit + 1 {
		f := p.Flow(asOtherClient)
		b := f.Open(p.From(fmt.Sprint("192.0.2.", i)).Browser()).Press("provider", p.Bank.ID).Submit(p.BankForm(p.Packet())).Press("decision", "allow")
		tokens = f.Finish(b)
		address := p.URL + topology.LogoutPath + "?id_token_hint=" + tokens.ID
		logouts = append(logouts, func() { b.Open(address) })
	}
	var held sync.WaitGroup
	free := sync.OnceFunc(func() { close(release); held.Wait() })
	defer free()
	hold := func(some []func()) {
		for _, logOut := range some {
			held.Go(logOut)
			<-arrived
		}
	}

	hold(logouts[:1])
	refused := p.Flow("").Open(p.Browser())
	require.Equal(t, []string{"unavailable", "5"}, []string{refused.Problem(), refused.Header.Get("Retry-After")})
	_, err := p.Client().Start(t.Context(), client.Request{})
	require.Equal(t, "unavailable", rig.Code(err))
	require.Equal(t, http.StatusOK, p.UserInfo(tokens.Access).Status, "a journey under way goes on")

	hold(logouts[1:limit])
	requireOAuthError(t, p.UserInfo(tokens.Access), http.StatusServiceUnavailable, "temporarily_unavailable", "the limit is 8")
	require.Equal(t, http.StatusOK, p.Get(topology.PaymentSchemaPath).Status, "payments are not held up")

	free()
	require.NotEmpty(t, p.Flow("").Open(p.Browser()).Buttons("provider"))
}
