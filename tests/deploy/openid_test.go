//go:build deploy

package deploy

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const clientSecret = "a-test-secret-of-thirty-two-letters"

// openIDBlock joins the service's entry in the production example.
const openIDBlock = `openid: {client_secrets: [/etc/vartai/partners/client.secret], redirect_uris: ["https://service.example/back"],
     backchannel_logout_uri: "https://service.example/logout"}, postback_url:`

func (c *cluster) passOpenIDWithReplicasKilled(t *testing.T) {
	p, notices := c.For(t), make(chan string, 10)
	c.service.HandleFunc("/logout", func(_ http.ResponseWriter, r *http.Request) { notices <- r.PostFormValue("logout_token") })
	for _, r := range c.replicas[topology.OpenID.Name] {
		f, packet := p.Flow(""), p.Packet()
		b := f.Open(p.Browser()).Press("provider", "bank").Submit(p.BankForm(packet)).Press("decision", "allow")
		r.Kill()
		tokens := f.Finish(b)
		r.Start()
		require.Equal(t, packet.PersonCode, p.UserInfo(tokens.Access).Claims(t)["personal_code"])

		b.Open(p.URL+topology.CataloguePath).Press("action", "sign-out")
		c.tick("openid-logouts")
		require.Len(t, notices, 1)
		require.Equal(t, rig.ClaimsOf(t, tokens.ID)["sid"], rig.ClaimsOf(t, <-notices)["sid"])
	}
}
