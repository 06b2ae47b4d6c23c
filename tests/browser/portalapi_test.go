//go:build full

package browser

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestTheExamplePortalLeadsToTheAPIsReference(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.Portal().URL)
		b.audit("example-portal", language, "[value=ask]")
		b.click(`[href="/external/api/docs"]`)
		b.audit("api-reference", language, "#initiate")
		require.Contains(t, b.text("#NaturalPerson + dl"), "dateOfBirth")
		require.Zero(t, eval[int](b, `[...document.querySelectorAll('main a[href^="#"]')].filter(a => !document.querySelector(a.hash)).length`))
	})
}
