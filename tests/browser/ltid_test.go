//go:build full

package browser

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func ltidEnter(b *tab, code string) {
	b.await("#personal-code")
	eval[string](b, fmt.Sprintf(`document.querySelector("#personal-code").value = %q`, code))
	b.click("[value=start]")
}

func TestLTIDPages(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.LTID.DeviceURL)
		b.audit("lt id idle device", language, "#idle")
		b.open(p.Service.URL)
		b.click("#sign-in")
		b.click("[value='auth.signatureProvider']")
		b.audit("lt id form", language, "#personal-code")
		ltidEnter(b, "123")
		b.audit("lt id invalid", language, "#invalid")

		ltidEnter(b, p.People[2].PersonalCode)
		b.await("#manual")
		eval[bool](b, `window.stop(); true`) // holds the page still
		b.audit("lt id waiting", language, "#manual")
		code, waiting := b.text("#control-code"), eval[string](b, "location.href")

		b.open(p.LTID.DeviceURL)
		b.audit("lt id device", language, "[value=confirm]")
		require.Contains(t, b.text(".notice"), code)
		b.click("[value=confirm]")
		b.await("#idle")
		b.open(waiting)
		b.click("[value=allow]")
		require.Contains(t, b.text("#received"), "Išgalvotaitė-Šešėlė")
	})
}

func TestLTIDWaitEndsByItselfWithoutJavaScript(t *testing.T) {
	p, b := threeSites(t, "http", ""), newTab(t)
	b.javaScript(false)
	b.open(p.Service.URL)
	b.click("#sign-in")
	b.click("[value='auth.signatureProvider']")
	ltidEnter(b, p.People[1].PersonalCode)
	b.await("#control-code")
	p.Browser().Open(p.LTID.DeviceURL).Press("decision", "confirm")
	b.await("[value=allow]")
	require.Contains(t, b.text("main"), "Bandymaitė")
}
