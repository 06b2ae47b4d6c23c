//go:build full

package browser

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestSignInAcrossThreeSites(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.audit("start", language, "ol")
		b.click("main a.button")
		b.audit("service", language, "#sign-in")
		b.click("#sign-in")
		b.audit("providers", language, "[name=provider]")
		b.click("[value=sandbox]")
		b.audit("bank", language, "[name=person]")
		require.Equal(t, "bank.test", eval[string](b, "location.hostname"))

		eval[string](b, `document.querySelector("select").value = "tampered"`)
		b.click("[value=egle]")
		b.audit("problem", language, "#error-code")
		require.Equal(t, "answer_signature", b.text("#error-code"))
		b.click("main a.button")
		b.click("[value=sandbox]")
		b.click("[value=egle]")

		b.await("[value=allow]")
		eval[bool](b, `document.querySelector("details").open = true`)
		b.audit("review", language, "[value=allow]")
		b.click("[value=allow]")
		b.audit("welcome", language, "#received")
		require.Equal(t, "service.test", eval[string](b, "location.hostname"))
		require.Contains(t, b.text("#received"), "Išgalvotaitė-Šešėlė")

		b.open(p.Service.URL)
		b.click("#sign-in")
		b.click("[value=not-me]")
		b.click("[value='auth.login.pass']")
		b.audit("password", language, "#password")
		b.click("main button")
		b.await("[value=allow]")
		b.click("[value=deny]")
		b.audit("cancelled", language, "p.actions")
	})
}

func TestSignInWithoutJavaScript(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, _ string) {
		b.javaScript(false)
		b.open(p.Service.URL)
		b.click("#sign-in")
		b.click("[value=sandbox]")
		b.click("[value=ula]")
		b.click("[data-submit] button")
		if strings.HasPrefix(p.URL, "http:") {
			b.click("[name=vartai_repost] ~ button")
		}
		b.click("[value=allow]")
		b.click("[data-submit] button")
		require.Contains(t, b.text("#received"), "Bandymaitė")
	})
}

// A second service posts its ticket from another site while the first sign-in is at the review.
func TestACrossSiteLoginPostKeepsTheBrowsersOtherSignIn(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.Service.URL)
		b.click("#sign-in")
		b.click("[value=sandbox]")
		b.click("[value=ula]")
		b.await("[value=allow]")
		review := eval[string](b, "location.href")

		b.open(p.Service.URL)
		eval[bool](b, fmt.Sprintf(`document.querySelector("main").innerHTML =
			'<form method=post action=%q><input type=hidden name=ticket value=%q><button id=go>go</button></form>'; true`, p.LoginURL, p.Ticket()))
		b.click("#go")
		b.await("[value=allow]")

		// Hold the hand-over page still, to audit it.
		b.open(review)
		b.await("[value=allow]")
		eval[bool](b, `document.querySelector("[name=additional]").checked = false`)
		b.javaScript(false)
		b.click("[value=allow]")
		b.await("[data-submit]")
		b.javaScript(true)
		b.audit("hand-over", language, "[data-submit]")
		b.click("[data-submit] button")
		require.NotContains(t, b.text("#received"), "1992-02-29")
	})
}
