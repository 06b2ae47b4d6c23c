//go:build full

package browser

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// set fills in a field, or picks an option.
func (b *tab) set(selector, value string) {
	b.t.Helper()
	b.await(selector)
	eval[string](b, fmt.Sprintf(`document.querySelector(%q).value = %q`, selector, value))
}

func (b *tab) tick(selector string, on bool) {
	b.t.Helper()
	b.await(selector)
	eval[bool](b, fmt.Sprintf(`document.querySelector(%q).checked = %t`, selector, on))
}

// hold keeps a waiting page from reloading while it is audited.
func (b *tab) hold(address string) { b.t.Helper(); b.open(address + "?reload=no") }

func (b *tab) address() string { return eval[string](b, "location.origin + location.pathname") }

func TestProvidingEvidence(t *testing.T) {
	ula := sandbox.People[1]
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		ask := func(kind string, withCode bool) {
			b.open(p.Evidence.PortalURL)
			b.set("#type", kind)
			b.tick("#with_code", withCode)
			b.click("[value=ask]")
			b.await("#preview")
		}
		b.open(p.Evidence.PortalURL)
		b.audit("abroad", language, "#type")
		ask("tertiary-diploma", false)
		b.audit("abroad-invited", language, "#preview")
		b.click("#preview")
		b.audit("preview-welcome", language, "#welcome")
		require.Equal(t, "platform.test", eval[string](b, "location.hostname"))
		link := b.address()
		b.click("[value=start]")
		b.set("#personal_code", sandbox.People[0].PersonalCode)
		b.click("[value=code]")
		b.audit("preview-code", language, "#problem")
		b.set("#personal_code", ula.PersonalCode)
		b.click("[value=code]")
		b.audit("preview-list", language, "[value=select]")
		b.tick("label:last-of-type [name=record]", true)
		b.click("[value=select]")
		b.audit("preview-documents", language, "#documents")
		b.click("[value=allow]")
		b.await("#return")
		p.Runtime.Settle()
		b.hold(link)
		b.audit("preview-done", language, "#return")
		b.click("#return")
		b.audit("abroad-answered", language, "#answer")
		require.Equal(t, "service.test", eval[string](b, "location.hostname"))
		require.Len(t, eval[[]string](b, `[...document.querySelectorAll("a[href$='/3/1']")].map(a => a.href)`), 1, "the document came")

		ask("institution-name-change", true)
		b.click("#preview")
		b.click("[value=start]")
		b.set("#parameter", "?")
		link = b.address()
		b.click("[value=select]")
		b.audit("preview-parameter", language, "#not-found")
		p.Trouble("data-services", sandbox.Down)
		b.click("[value=select]")
		b.await("#waiting")
		b.hold(link)
		b.audit("preview-waiting", language, "#waiting")
		p.Trouble("data-services", "")

		ask("marriage", true)
		b.click("#preview")
		b.click("[value=start]")
		b.click("[value=sandbox]")
		b.click("[value=egle]")
		b.audit("preview-mismatch", language, "#problem")
		b.click("[value=deny]")
		b.set("#email", "ula@pastas.example")
		b.audit("preview-failed", language, "#email")
		b.set("#message", "Nepavyko")
		b.click("[value=support]")
		b.await("#support-sent")
	})
}

func TestAnXMLDocumentIsReadAsAPage(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		c := p.Conversation("birth", sandbox.People[1])
		c.Request.Version, c.Request.Distribution.Associated = edm.V2, []edm.DocumentRole{edm.HumanReadable}
		b.open(c.Link() + "?language=" + language)
		b.click("[value=start]")
		b.audit("preview-with-pdf", language, "a[href$=readable]")
		b.open(eval[string](b, `document.querySelector(".records a").href`))
		b.audit("document-outline", language, "#outline")
		require.Contains(t, eval[string](b, `document.querySelector("main").innerText`), sandbox.People[1].PersonalCode)
	})
}
