//go:build full

package catalogue

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// printed returns a PDF's text as Poppler reads it, on one line.
func printed(t *testing.T, document []byte) string {
	return strings.Join(strings.Fields(rig.Run(t, "pdftotext", "-raw", rig.Write(t, "document.pdf", document), "-")), " ")
}

func TestEveryValueIsInEveryPDF(t *testing.T) {
	eachDocument(t, transform.PDF, func(t *testing.T, document []byte, wanted []string) {
		text, times := printed(t, document), map[string]int{}
		for _, value := range wanted {
			times[value]++
			require.GreaterOrEqual(t, strings.Count(text, value), times[value], "%q in %s", value, text)
		}
	})
}

func TestARecordOfAnyShapeLosesNothingInAPDF(t *testing.T) {
	s := start(t)
	for prefix, content := range oddRecords {
		requireOddValues(t, printed(t, s.make(t, catalogue.Distribution{Transformation: prefix + "certificate-en", Language: lang.English}, content)))
	}
}
