package engine

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
)

func TestAStylesheetIsStoppedAtItsMemoryLimit(t *testing.T) {
	doubling := `<xsl:call-template name="again"><xsl:with-param name="n" select="concat($n, $n, '.')"/></xsl:call-template>`
	chain := styled(transform.XML, `<xsl:if test="string-length($n) &lt; 100000000">`+doubling+`</xsl:if>`)
	_, err := run(t, Settings{Memory: 32 << 20}, chain, Job{Data: []byte(personal)})
	require.ErrorContains(t, err, "past the memory limit of 32 MiB")
}
