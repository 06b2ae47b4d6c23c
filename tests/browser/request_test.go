//go:build full

package browser

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// pick continues with a list's option, given by its place.
func (b *tab) pick(list string, place int) {
	b.t.Helper()
	b.await("select[name=" + list + "]")
	eval[int](b, fmt.Sprintf(`document.querySelector("select[name=%s]").selectedIndex = %d`, list, place))
	b.click("[value=next]")
}

func (b *tab) country(code string) {
	b.t.Helper()
	b.set("select[name=country]", code)
	b.click("[value=next]")
}

func TestRequestingEvidence(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		start := func(withEIDAS bool) (page string) {
			b.open(p.Manifest.Portal.URL)
			b.tick("#with_eidas", withEIDAS)
			b.click("[value=ask]")
			b.await("#welcome")
			return b.address()
		}
		askEstonia := func() {
			b.country("EE")
			b.pick("format", 2)
			b.click("[value=ask]")
		}

		// With a preview, after signing in and answering the directory's questions.
		page := start(false)
		b.audit("request-welcome", language, "#welcome")
		b.click("[value=start]")
		b.click("[value=sandbox]")
		b.click("[value=egle]")
		b.audit("request-mismatch", language, "#problem")
		b.click("[value=sign-in]")
		b.click("[value=sandbox]")
		b.click("[value=ula]")
		b.audit("request-country", language, "select[name=country]")
		b.country("DE")
		b.pick("region-NUTS2", 1)
		b.set("[name=answer-"+eudirectory.PlaceQuestion+"]", "home")
		b.set("[name=answer-"+eudirectory.ResidentQuestion+"]", "true")
		b.set("[name=answer-"+eudirectory.TownQuestion+"]", "Berlin")
		b.audit("request-questions", language, "[value=next]")
		b.click("[value=next]")
		b.pick("format", 1)
		b.audit("request-summary", language, "[value=ask]")
		b.click("[value=ask]")
		b.audit("request-invited", language, "#preview")
		b.click("#preview")
		b.audit("foreign-preview", language, "#foreign-preview")
		require.Equal(t, "bank.test", eval[string](b, "location.hostname"))
		b.click("[value=allow]")
		b.audit("request-results", language, "#results")
		require.Equal(t, page, b.address())
		b.click("[value=allow]")
		b.audit("request-done", language, "#return")
		b.click("#return")
		b.await("#answer[data-status=success]")

		// Without one. The other state's document cannot run its script, whichever way it is opened.
		b.open(p.Evidence.ProviderURL)
		b.audit("foreign-manners", language, "[name=manner]")
		p.Manner("silent")
		page = start(true)
		b.click("[value=start]")
		askEstonia()
		b.await("#waiting")
		b.hold(page)
		b.audit("request-waiting", language, "#waiting")
		b.click("[value=abandon]")
		b.audit("request-nothing", language, "#results")
		p.Manner("script")
		b.click("[value=retry]")
		b.await("[name=document]")
		require.Equal(t, "Vartai", eval[string](b, `new Promise(done => { location = document.querySelector(".records a").href;
			setTimeout(() => done(document.title.slice(-6)), 500) })`))
		b.open(page + "/search")
		b.click("[value=leave]")
		b.audit("request-leave", language, "[value=deny]")
		b.click("[value=deny]")
		b.click("#return")
		b.await("#answer[data-status=failed]")

		// By the simplified link, in the session that the first journey began.
		p.Manner("document")
		b.open(p.Manifest.Portal.SERURL)
		b.audit("ser-welcome", language, "#welcome")
		b.click("[value=start]")
		askEstonia()
		b.click("[value=allow]")
		b.audit("ser-done", language, "#number")
		require.Len(t, p.Portal().StatusOf(b.text("#number")).Evidence.Transformed, 1)
	})
}
