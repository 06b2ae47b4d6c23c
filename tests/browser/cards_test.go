//go:build full

package browser

import (
	"fmt"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func (b *tab) chooseCard(p *rig.Platform, id string) {
	b.open(p.Service.URL)
	b.click("#sign-in")
	b.click(fmt.Sprintf("[value=%q]", id))
	b.await("#card")
}

func TestSignInWithTheSimulatedCardReader(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.chooseCard(p, "auth.lt.identity.card")
		b.audit("card", language, "#card")
		b.click("#simulated-reader")
		b.audit("card reader", language, "[name=person]")
		require.Equal(t, "bank.test", eval[string](b, "location.hostname"))
		eval[string](b, `document.querySelector("select").value = "revoked"`)
		b.click("[value=egle]")
		b.audit("card revoked", language, "#error-code")
		require.Equal(t, "certificate_refused", b.text("#error-code"))

		b.click("main a.button")
		b.javaScript(false)
		b.click("[value=usb-token]")
		require.Contains(t, b.text("noscript p"), "JavaScript")
		b.javaScript(true)
		b.click("#simulated-reader")
		b.click("[value=egle]")
		b.click("[value=allow]")
		require.Contains(t, b.text("#received"), "Išgalvotaitė-Šešėlė")
	})
}

// cardExtension does what the extension's content script does at once: it acknowledges a request.
// The test gives the answer.
const cardExtension = `window.requests = [];
addEventListener("message", e => {
	if (e.source !== window || e.data.action !== "web-eid:authenticate") return;
	requests.push(e.data);
	postMessage({action: "web-eid:authenticate-ack"}, e.origin);
}); true`

func TestTheCardPageTalksToTheExtension(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		press := func() { eval[bool](b, `document.querySelector("#card button").click(); true`) }
		shown := func(state string) string { return fmt.Sprintf("[data-state=%s]:not([hidden])", state) }
		card := p.Cards[3]
		b.chooseCard(p, card.ID)
		press()
		b.audit("card no extension", language, shown("no-extension"))

		eval[bool](b, cardExtension)
		failures := map[string]string{
			"NATIVE_UNAVAILABLE": "no-application", "VERSION_MISMATCH": "outdated", "USER_CANCELLED": "cancelled",
			"USER_TIMEOUT": "late", "NATIVE_FATAL": "failed",
		}
		for code, state := range failures {
			press()
			b.await(shown("waiting"))
			eval[bool](b, fmt.Sprintf(`postMessage({action: "web-eid:authenticate-failure", error: {code: "ERR_WEBEID_%s"}}); true`, code))
			b.await(shown(state))
			require.Equal(t, 1, eval[int](b, `document.querySelectorAll("[data-state]:not([hidden])").length`))
		}

		press()
		press()
		b.audit("card waiting", language, shown("waiting"))
		require.Equal(t, len(failures)+1, eval[int](b, `requests.length`), "a double click asks once")
		require.Equal(t, language, eval[string](b, `requests.at(-1).options.lang`))
		require.Regexp(t, `^2\.\d+\.\d+$`, eval[string](b, `requests.at(-1).libraryVersion`))
		nonce := eval[string](b, `requests.at(-1).challengeNonce`)
		require.GreaterOrEqual(t, len(nonce), 44, "the extension's least")

		token := p.Browser().Open(card.ReaderURL+"?nonce="+url.QueryEscape(nonce)).Press("person", "ula").Form("", "").Fields.Get("token")
		eval[bool](b, fmt.Sprintf(`postMessage({action: "web-eid:authenticate-success", ...%s}); true`, token))
		b.click("[value=allow]")
		require.Contains(t, b.text("#received"), "Bandymaitė")
	})
}
