//go:build full && linux

package benchmarks

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// codeFlow is the whole of a client's part. login plays the person's, up to the redirect with the code.
func codeFlow(b *testing.B, p *rig.Platform, code string, login func(*rig.Browser)) {
	flow, browser := p.Flow(""), p.Browser()
	browser.Client.CheckRedirect = stayAtProvider
	login(browser.Open(flow.URL()))
	require.Equal(b, code, p.UserInfo(flow.Finish(browser).Access).Claims(b)["personal_code"])
}

// BenchmarkOpenID has the same client sign people in at Vartai and at oidc-provider, in alternate rounds.
func BenchmarkOpenID(b *testing.B) {
	in := oneProcess(b)
	ours := in.Platform
	theirs := &rig.Platform{T: b, Transport: ours.Transport, Manifest: sandbox.Manifest{URL: "http://" + rig.FreeAddress(b), OpenID: ours.OpenID}}
	setup, err := json.Marshal(map[string]string{
		"issuer": theirs.URL, "clientID": ours.OpenID.ClientID, "secret": ours.OpenID.ClientSecret, "redirectURI": ours.OpenID.RedirectURI,
		"key": string(rig.Pair("platform").Key),
	})
	require.NoError(b, err)
	peer := rig.Node(b, "testdata/provider.cjs", string(setup), theirs.URL+topology.DiscoveryPath)

	crowd := newCrowd(ours)
	turn := func() (our, their float64) {
		our = in.cost(b, people, func() {
			together(people, func() {
				packet := crowd.next()
				codeFlow(b, ours, packet.PersonCode, func(browser *rig.Browser) {
					browser.Press("provider", ours.Bank.ID).Submit(ours.BankForm(packet)).Press("decision", "allow")
				})
			})
		}).platform
		before := cpu(b, peer.PID())
		together(people, func() {
			code := crowd.next().PersonCode
			codeFlow(b, theirs, code, func(browser *rig.Browser) { browser.Fill("", "", "login", code).Press("", "") })
		})
		return our, (cpu(b, peer.PID()) - before) / people
	}
	const warmUps, turns = 2, 6 // the first give everyone their platform id, and Node time to compile
	var our, their float64
	for i := range warmUps + turns {
		if one, other := turn(); i >= warmUps {
			our, their = our+one/turns, their+other/turns
		}
	}
	report(b, "openid_cpu_ms", our)
	report(b, "openid_peer_cpu_ms", their)
	report(b, "openid_peer_ratio", our/their)
}
