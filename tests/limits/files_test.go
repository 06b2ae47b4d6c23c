//go:build full && linux

package limits

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func padded(text string, size int) string { return text + strings.Repeat(" ", size-len(text)) }

func stylesheet(template string) string {
	return `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:template match="/" name="again">` +
		`<xsl:param name="n" select="'.'"/>` + template + `</xsl:template></xsl:stylesheet>`
}

const (
	statementStart = `<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02">`
	entryStart     = `<Ntry><Amt Ccy="EUR">12.50</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts><BookgDt><Dt>2026-07-01</Dt></BookgDt><NtryDtls>`
	transaction    = `<TxDtls><Amt Ccy="EUR">12.50</Amt><RltdPties><Dbtr><Nm>Vardenė Pavardenė</Nm></Dbtr></RltdPties><RmtInf><Ustrd>Nr. 1234567890123456</Ustrd></RmtInf></TxDtls>`
	entryEnd       = `</NtryDtls></Ntry>`
)

func statementOf(entries string) string {
	return statementStart + `<BkToCstmrStmt><Stmt><Acct><Id><IBAN>LT601010012345678901</IBAN></Id></Acct>` + entries + `</Stmt></BkToCstmrStmt></Document>`
}

func testFiles(t *testing.T, vartai string) {
	aliasBomb := "services:\n  - &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := range 20 {
		aliasBomb += fmt.Sprintf("  - &a%d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 9))
	}
	chain := func(steps string) string {
		return "transformations: [{id: t, name: T, input: xml, steps: [" + steps + "]}]"
	}
	const step = "{kind: xslt, output: xml, stylesheet: s.xsl"
	entry := func(id string) string {
		return "institutions:\n  - {id: " + id + `, code: "300000001", name: {lt: A, en: A}}`
	}
	sheet := stylesheet("<r/>")
	for _, c := range []struct {
		name, text, sheet, refusal string
		memory                     int
	}{
		{name: "YAML at the limit", text: padded("limits: {}\n#", 16*mib)},
		{name: "YAML past it", text: padded("limits: {}\n#", 16*mib+1), refusal: "limit of 16 MiB"},
		{name: "an alias bomb", text: aliasBomb, refusal: "limit of 1000000 values"},
		{name: "an alias bomb of keys", text: "services: [&a {" + numbered(20_000, "k%d: 1, ") + "}" + strings.Repeat(", *a", 20_000) + "]", refusal: "limit of 1000000 values"},
		{name: "an alias of itself", text: "services: &a [*a]", refusal: "limit of 1000000 values"},
		{name: "many values", text: "services: [" + strings.Repeat("a,", 8*mib-10) + "]", refusal: "limit of 1000000 values"},
		{name: "many faults", text: numbered(400_000, "k%d: 1\n"), refusal: "limit of 1000 that are listed"},
		{name: "nested YAML", text: "services: " + nested(mib, "[", "]"), refusal: "max depth of 10000"},
		{name: "a certificate without end", text: "services: [{certificates: [/dev/zero]}]", refusal: "limit of 4 MiB"},

		{name: "an id at the limit", text: entry(strings.Repeat("a", 100))},
		{name: "an id past it", text: entry(strings.Repeat("a", 101)), refusal: "100"},
		{name: "steps at the limit", text: chain(strings.Repeat(step+"}, ", 10)), sheet: sheet},
		{name: "steps past it", text: chain(strings.Repeat(step+"}, ", 11)), sheet: sheet, refusal: "limit of 10 steps"},
		{name: "parameters at the limit", text: chain(step + ", parameters: {" + numbered(30, "p%d: a, ") + "}}"), sheet: sheet},
		{name: "parameters past it", text: chain(step + ", parameters: {" + numbered(31, "p%d: a, ") + "}}"), sheet: sheet, refusal: "limit of 30 parameters"},
		{name: "a stylesheet at the limit", text: chain(step + "}"), sheet: padded(sheet, mib)},
		{name: "a stylesheet past it", text: chain(step + "}"), sheet: padded(sheet, mib+1), refusal: "limit of 1 MiB"},
		{name: "a stylesheet far past it", text: chain(step + "}"), sheet: padded(sheet, 15*mib), refusal: "limit of 1 MiB"},
		{name: "a stylesheet's entities", text: chain(step + "}"), sheet: entityBomb + stylesheet("&e9;"), refusal: "DOCTYPE"},
		{name: "a nested stylesheet", text: chain(step + "}"), sheet: stylesheet(nested(100_000, "<a>", "</a>")), refusal: "depth limit of 64"},

		{name: "a statement at the limit", text: padded(statementOf(""), 64*mib)},
		{name: "a statement full of credits", text: statementOf(strings.Repeat(entryStart+transaction+entryEnd, 64*mib/(len(entryStart+transaction+entryEnd)+1)))},
		{name: "a statement that is one batch", text: statementOf(entryStart + strings.Repeat(transaction, 64*mib/(len(transaction)+1)) + entryEnd), memory: 2 * gib},
		{name: "a statement of tiny elements", text: statementOf(strings.Repeat("<a/>", 15*mib)), memory: 2 * gib, refusal: "limit of 5000000 elements"},
		{name: "a statement of empty entries", text: statementOf(strings.Repeat("<Ntry/>", 2*mib)), memory: 2 * gib, refusal: "limit of 1000000 entries"},
		{name: "a table of empty cells", text: "Data,Suma,Valiuta\n" + strings.Repeat(",", 60*mib), refusal: "limit of 10000000 cells"},
		{name: "a statement past the limit", text: padded(statementStart, 64*mib+1), refusal: "limit of 64 MiB"},
		{name: "a nested statement", text: statementStart + nested(8*mib, "<a>", "</a>"), refusal: "depth limit of 64"},
		{name: "a statement's attributes", text: statementStart + "<a" + strings.Repeat(` a=""`, 12*mib) + "/>", refusal: "limit of 64 attributes"},
		{name: "a statement's entities", text: entityBomb + statementStart + "&e9;</Document>", refusal: "DOCTYPE"},
		{name: "an evidence request past the limit", text: padded("<QueryRequest>", 4*mib+1), refusal: "limit of 4 MiB"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := rig.Write(t, "file.yaml", []byte(c.text))
			require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(path), "s.xsl"), []byte(c.sheet), 0o600))
			capped(t, cmp.Or(c.memory, gib), c.refusal, vartai, "check", path)
		})
	}
	t.Run("a file without end", func(t *testing.T) { capped(t, gib, "limit of 64 MiB", vartai, "check", "/dev/zero") })
}

// scan is a page with an image of the costliest kind: 16 bits for each colour and for opacity.
func scan(t *testing.T, width, height int) string {
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, blank{image.NewUniform(color.Transparent), image.Rect(0, 0, width, height)}))
	return `<p>a</p><img src="data:image/png;base64,` + base64.StdEncoding.EncodeToString(file.Bytes()) + `">`
}

type blank struct {
	*image.Uniform
	bounds image.Rectangle
}

func (b blank) Bounds() image.Rectangle { return b.bounds }

func TestTransformations(t *testing.T) {
	t.Parallel()
	program := rig.Build(t, "./tests/limits/chain")
	styled := func(template string) transform.Chain {
		return transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.XSLT, Output: transform.XML, Stylesheet: stylesheet(template)}}}
	}
	again := func(n string) string {
		return `<xsl:call-template name="again"><xsl:with-param name="n" select="` + n + `"/></xsl:call-template>`
	}
	doubling := func(times int, work string) string {
		return fmt.Sprintf(`%s<xsl:if test="string-length($n) &lt;= %d">%s</xsl:if>`, work, times, strings.Repeat(again("concat($n, '.')"), 2))
	}
	// repeating writes a text 1,023 times.
	repeating := func(size int) transform.Chain {
		chain := styled(doubling(9, strings.Repeat("a", size)))
		chain.Steps[0].Output = transform.HTML
		return chain
	}
	fromJSON := transform.Chain{Input: transform.JSON, Steps: []transform.Step{{Kind: transform.JSONToXML}}}
	printed := transform.Chain{Input: transform.HTML, Steps: []transform.Step{{Kind: transform.HTMLToPDF}}}
	for _, c := range []struct {
		name                    string
		chain                   transform.Chain
		data, deadline, refusal string
	}{
		{name: "time", chain: styled(doubling(60, "")), deadline: "2s", refusal: "past the deadline of 2s"},
		{name: "memory", chain: styled(again("concat($n, $n)")), refusal: "memory limit of 128 MiB"},
		{name: "output within the limit", chain: repeating(15 * kib)},
		{name: "output past it", chain: repeating(17 * kib), refusal: "limit of 16384 KiB"},
		{name: "XML at the depth limit", chain: styled("<r/>"), data: nested(64, "<a>", "</a>")},
		{name: "XML past it", chain: styled("<r/>"), data: nested(65, "<a>", "</a>"), refusal: "depth limit of 64"},
		{name: "XML far past it", chain: styled("<r/>"), data: nested(mib, "<a>", "</a>"), refusal: "depth limit of 64"},
		{name: "XML of tiny elements", chain: styled("<r/>"), data: "<a>" + strings.Repeat("<a/>", 12*mib) + "</a>", refusal: "limit of 1048576 elements"},
		{name: "JSON of tiny values", chain: fromJSON, data: "[" + strings.Repeat("0,", 25*mib) + "0]", refusal: "limit of 16384 KiB"},
		{name: "entities", chain: styled("<r/>"), data: entityBomb + "<a>&e9;</a>", refusal: "DOCTYPE"},
		{name: "JSON within the depth limit", chain: fromJSON, data: nested(63, "[", "]")},
		{name: "JSON past it", chain: fromJSON, data: nested(65, "[", "]"), refusal: "depth limit of 64"},
		{name: "JSON far past it", chain: fromJSON, data: nested(mib, "[", "]"), refusal: "depth"},
		{name: "a page near its elements", chain: printed, data: strings.Repeat("<p>a</p>", 19_990)},
		{name: "a page past them", chain: printed, data: strings.Repeat("<p>a</p>", 20_001), refusal: "limit of 20000 elements"},
		{name: "a page far past them", chain: printed, data: strings.Repeat("<p>a", 2*mib), refusal: "limit of 20000 elements"},
		{name: "a page past its characters", chain: printed, data: strings.Repeat("a", 500_001), refusal: "500000 characters"},
		{name: "images at their limit", chain: printed, data: scan(t, 5000, 5000)},
		{name: "images past it", chain: printed, data: scan(t, 5000, 5001), refusal: "25 million pixels"},
		{name: "a page past its size", chain: printed, data: padded("<p>a", 8*mib+1), refusal: "limit of 8 MiB"},
	} {
		t.Run(c.name, func(t *testing.T) {
			chain, err := json.Marshal(c.chain)
			require.NoError(t, err)
			data := []byte(cmp.Or(c.data, "<a/>"))
			capped(t, gib, c.refusal, program, rig.Write(t, "chain.json", chain), rig.Write(t, "data", data), cmp.Or(c.deadline, "10m"))
		})
	}
}
