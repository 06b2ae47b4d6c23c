//go:build full

package browser

import (
	"fmt"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func (b *tab) fillIn(selector, value string) {
	b.t.Helper()
	b.await(selector)
	eval[string](b, fmt.Sprintf(`document.querySelector(%q).value = %q`, selector, value))
}

func TestThePersonsOwnPages(t *testing.T) {
	inBothLanguages(t, "", func(_ *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.URL + "/portal/")
		b.audit("catalogue-anonymous", language, "[name=service]")
		b.open(p.Bank.LoginURL)
		b.click("[value=zydrunas]")
		b.audit("catalogue", language, "#who")

		b.click("[href='/portal/profile']")
		b.fillIn("#email", "zydrunas@")
		b.click("[value=save]")
		b.audit("profile-wrong", language, "#email-error")
		b.fillIn("#email", "zydrunas@pastas.example")
		b.click("[value=save]")
		b.audit("profile", language, "#code-email")
		b.open(p.InboxURL)
		b.audit("inbox", language, "dl")
		code := regexp.MustCompile(`\d{6}`).FindString(b.text("dd"))
		b.open(p.URL + "/portal/profile")
		b.fillIn("#code-email", code)
		b.click("[name=confirm]")
		b.await("#email-verified")

		b.click("[href='/portal/mandates']")
		b.fillIn("#holder", sandbox.People[2].PersonalCode)
		b.fillIn("#name", "Eglė Išgalvotaitė-Šešėlė")
		b.click("[value=grant]")
		b.await("#granted")
		b.click("[value=grant]")
		b.audit("mandates", language, "#holder-error")

		b.click("[href='/portal/']")
		b.click("[value=" + p.Service.PID + "]")
		b.click("[href$='/role']")
		b.audit("roles", language, "[name=role]")
		b.click("[value^=company]")
		b.audit("review-company", language, "[name=additional_proxy]")
		eval[bool](b, `document.querySelector("[name=remember]").checked = true`)
		b.click("[value=allow]")
		b.audit("welcome-company", language, "#received")

		b.open(p.URL + "/portal/consents")
		b.audit("consents", language, "[name=withdraw]")
		b.click("[name=withdraw]")
		b.audit("consents-none", language, ".notice")
		b.open(p.URL + sandbox.TroublePath)
		b.audit("trouble", language, "[name=trouble]")
	})
}

func TestRestoreAcrossSites(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.Trusted.URL)
		b.click("#sign-in")
		b.click("[value=sandbox]")
		b.click("[value=ula]")
		b.click("[value=allow]")
		b.audit("trusted", language, "[value=leave]")
		welcome := eval[string](b, "location.href")
		p.Advance(time.Hour)
		b.open(p.URL + "/portal/")
		b.await("[value=sign-in]")

		b.open(welcome)
		b.click("[value=leave]")
		b.click("[value=allow]")
		require.Equal(t, "case 2026/17", b.text("#custom-data"))

		p.Advance(-time.Hour)
		p.Runtime.Tick(topology.Housekeeping, topology.Relay)
		b.open(p.Bank.LoginURL)
		b.click("[value=ula]")
		b.await("#who")
		b.open(p.URL + "/portal/record?list=restores")
		b.audit("record-restores", language, "#restores li")
	})
}
