package edm_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
)

func TestMask(t *testing.T) {
	for raw, want := range map[string]string{
		`<r><Slot name="PreviewLocation"><v>link</v></Slot><v>kept</v></r>`: `<r><Slot name="PreviewLocation"><v>***</v></Slot><v>kept</v></r>`,
		`<PreviewLocation>li<b/>nk</PreviewLocation>`:                       `<PreviewLocation>***<b/>***</PreviewLocation>`,
		`<PreviewLocation><!--link--></PreviewLocation>`:                    `<PreviewLocation><!--***--></PreviewLocation>`,
		`<r><Slot name="ReturnLocation"><v>number</v></Slot></r>`:           `<r><Slot name="ReturnLocation"><v>***</v></Slot></r>`,
		"<r >kept</r>\n": "<r >kept</r>\n",
	} {
		masked, err := edm.Mask([]byte(raw), edm.Links)
		require.NoError(t, err)
		require.Equal(t, want, string(masked))
	}
}

// Whatever surrounds a text within a masked element, it does not come out.
func FuzzMask(f *testing.F) {
	f.Add("<v>", "</v>")
	f.Add("<v/><![CDATA[", "]]><!---->")
	f.Add("<!--", "-->")
	f.Fuzz(func(t *testing.T, before, after string) {
		const secret = " §1 "
		if strings.ContainsAny(before+after, `§&"'`) || strings.Contains(before+after, "PreviewLocation") {
			return // that could put it in an attribute, or outside
		}
		if masked, err := edm.Mask([]byte("<PreviewLocation>"+before+secret+after+"</PreviewLocation>"), edm.Links); err == nil {
			require.NotContains(t, string(masked), secret)
		}
	})
}

func TestFreeTextIsMaskedWithThePeople(t *testing.T) {
	masked, err := edm.Mask([]byte(`<a xmlns:xlink="x"><Exception code="1" detail="no record for Jonas"/><Item xlink:title="Jonas's diploma"/></a>`), edm.People)
	require.NoError(t, err)
	require.NotContains(t, string(masked), "Jonas")
	require.Contains(t, string(masked), `code="1"`)
}
