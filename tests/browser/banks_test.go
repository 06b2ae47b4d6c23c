//go:build full

package browser

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// signInAtBank has a sandbox bank refuse in one way, and then answer in another.
func signInAtBank(t *testing.T, id, refusal, code, answer string) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		choose := func(answer string) {
			b.await("[name=person]")
			eval[string](b, fmt.Sprintf(`document.querySelector("select").value = %q`, answer))
			b.click("[value=egle]")
		}
		b.open(p.Service.URL)
		b.click("#sign-in")
		b.click("[value=" + id + "]")
		b.audit(id, language, "[name=person]")
		require.Equal(t, "bank.test", eval[string](b, "location.hostname"))
		choose(refusal)
		require.Equal(t, code, b.text("#error-code"))

		b.click("main a.button")
		b.click("[value=" + id + "]")
		choose(answer)
		b.click("[value=allow]")
		require.Contains(t, b.text("#received"), "Išgalvotaitė-Šešėlė")
	})
}

func TestBanklinkAcrossThreeSites(t *testing.T) {
	signInAtBank(t, "sandbox-banklink", "late", "answer_stale", "get")
}

func TestCitadeleAcrossThreeSites(t *testing.T) {
	signInAtBank(t, "sandbox-citadele", "cancelled", "not_confirmed", "")
}
