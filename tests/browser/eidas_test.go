//go:build full

package browser

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestEIDASAcrossThreeSites(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.Service.URL)
		b.click("#sign-in")
		b.click("[value='auth.eidas']")
		b.audit("eidas connector", language, "[value=janis]")
		require.Equal(t, "bank.test", eval[string](b, "location.hostname"))

		eval[string](b, `document.querySelector("#answer").value = "cancel"`)
		b.click("[value=janis]")
		b.audit("eidas cancelled", language, "#error-code")
		require.Equal(t, "not_confirmed", b.text("#error-code"))

		b.javaScript(false)
		b.click("main a.button")
		b.click("[value='auth.eidas']")
		b.click("[value=janis]")
		b.click("[value=allow]")
		b.click("[data-submit] button")
		require.Contains(t, b.text("#received"), "Izdomāts")
	})
}
