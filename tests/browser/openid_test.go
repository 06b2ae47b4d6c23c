//go:build full

package browser

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestOpenIDConnectAcrossSites(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.OpenID.URL)
		b.audit("openid-service", language, "#sign-in")
		b.click("#sign-in")
		b.click("[value=deny]")
		b.audit("openid-cancelled", language, "#refusal")

		b.click("#sign-in")
		b.click("[value=sandbox]")
		b.click("[value=ula]")
		b.audit("openid-review", language, "[name=remember]")
		eval[bool](b, `document.querySelector("[name=remember]").checked = true`)
		b.click("[value=allow]")
		b.audit("openid-welcome", language, "#claims")
		require.Contains(t, b.text("#claims"), sandbox.People[1].PersonalCode)

		b.open(p.URL + topology.LogoutPath + "?client_id=" + p.OpenID.ClientID + "&post_logout_redirect_uri=" + p.OpenID.URL)
		b.audit("openid-logout", language, "[value=allow]")
		b.click("[value=allow]")
		b.await("#sign-in") // only the back channel could have told the service

		b.click("#sign-in")
		b.click("[value=sandbox]")
		b.click("[value=zydrunas]")
		b.click("[value=allow]")
		b.click("[value=sign-out]")
		b.await("#sign-in")

		// The password page lets its form lead nowhere but to the platform, and Ūla's consent skips the review.
		p.Restart(`own_pages: {assurance: low}
services: [{pid: O, name: {en: O}, institution: examples, providers: [auth.login.pass],
  openid: {client_secrets: [openid.secret], redirect_uris: ["` + p.OpenID.URL + `?own=1"]}}]`)
		b.open(p.Flow("client_id=O&ui_locales=&redirect_uri=" + p.OpenID.URL + "%3Fown=1").URL())
		b.click(`[value="auth.login.pass"]`)
		b.fillIn("[name=login]", "ula")
		b.click("main .button")
		b.await("#sign-in")
		require.Regexp(t, `\?code=\w+&.*own=1`, eval[string](b, "location.href"))

		b.open(p.Flow("redirect_uri=https://elsewhere.example/&ui_locales=").URL())
		b.audit("openid-wrong-address", language, "#error-code")
	})
}
