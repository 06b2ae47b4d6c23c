package transform_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
)

func TestABuiltInCannotPassForTheStylesheetsOwn(t *testing.T) {
	for body, want := range map[string]string{
		`<xsl:function name="unparsed-text" use-when="false()"/><xsl:variable name="v" select="unparsed-text('a')"/>`: "unparsed-text()",
		`<xsl:function name="f:doc" use-when="false()"/><xsl:variable name="v" select="f:doc('a')"/>`:                 "f:doc()",
		`<y:include xmlns:y="http://www.w3.org/1999/XSL/Transform " href="a"/>`:                                       "holds a space",
	} {
		text := `<xsl:stylesheet version="2.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="http://www.w3.org/2005/xpath-functions">` + body + `</xsl:stylesheet>`
		chain := transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.XSLT, Output: transform.XML, Stylesheet: text}}}
		require.ErrorContains(t, chain.Check(), want)
	}
}
