package admin

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func stylesheetSaying(encoding, word string) string {
	return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\r\n" + `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
<xsl:param name="mark"/><xsl:template match="/"><p>` + word + ` <xsl:value-of select="concat(//name, $mark)"/></p></xsl:template></xsl:stylesheet>`
}

// UC-ADM-TRANSFORM-01, UC-ADM-TRANSFORM-02
func TestATransformationsLife(t *testing.T) {
	const here, file = "/admin/transformations/thanks", "steps[0].stylesheet"
	p := start(t)
	a := p.SignedIn("")
	test := func(data string) *rig.Admin { return a.Go(here).Follow("Test").Save(url.Values{"data": {data}}) }
	baltic, err := charmap.Windows1257.NewEncoder().Bytes([]byte(stylesheetSaying("windows-1257", "Ačiū")))
	require.NoError(t, err)
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(stylesheetSaying("UTF-16", "Dėkui")))
	require.NoError(t, err)

	a.Follow("Transformations").Follow("Add").Upload("add-steps[0].parameters",
		url.Values{"id": {"thanks"}, "name": {"Padėka"}, "input": {"json"}, "steps[0].output": {"xml"}}, map[string][]byte{file: baltic})
	a.Save(url.Values{"steps[0].parameters[0].name": {"mark"}, "steps[0].parameters[0].value": {"!"}})
	require.Contains(t, a.TextOf("steps-0-error"), "is given", a.Text())
	require.Contains(t, a.Save(url.Values{"input": {"xml"}}).Saved().Do("search", url.Values{"q": {"padeka"}}).TextOf("rows"), "thanks Padėka XML XML")
	require.Contains(t, test("<name>Ūla</name>").TextOf("result"), "Ačiū Ūla!")
	require.Equal(t, "***", a.LastAudited().Body["data"])
	require.Contains(t, test("<name>").TextOf("problems"), "step 1")

	a.Go(here + "/edit").Save(url.Values{"name": {"Thanks"}}).Saved()
	require.Contains(t, a.TextOf("facts"), "Version 1")
	a.Follow("Edit the steps").Upload("add-steps", url.Values{"note": {"As a PDF"}}, map[string][]byte{file: wide})
	require.Contains(t, a.Save(url.Values{"steps[1].kind": {"generic-pdf"}}).Saved().TextOf("versions"), "2 As a PDF")
	require.Contains(t, a.Follow("thanks-v2-1.xsl").Source, "Dėkui")
	require.True(t, strings.HasPrefix(test("<name>Ūla</name>").Source, "%PDF"))

	require.Contains(t, a.Go(here).Follow("Restore").Save(url.Values{"note": {"Back"}}).Saved().TextOf("versions"), "3 Back")
	require.Contains(t, test("<name>Ūla</name>").TextOf("result"), "Ačiū Ūla!")
	a.Go(here).Follow("Delete").Save(nil).Saved()
	require.Equal(t, "not_found", a.Go(here).Problem())

	a.Go("/admin/transformations/certificate-lt/steps").Save(url.Values{"note": {"Nothing"}}).Saved()
	require.Equal(t, 1, storedEntry[catalogue.Transformation](p, "certificate-lt").Number, "the form loses nothing")
	require.Contains(t, a.Follow("Delete").Save(nil).TextOf("problems"), "still names certificate-lt")
}

func TestADocumentsLanguageIsNotThePages(t *testing.T) {
	a := start(t).SignedIn("").Follow("Transformations").Follow("Add")
	a.Do("show-steps[0]", url.Values{"steps[0].kind": {"generic-pdf"}})
	a.Save(url.Values{"id": {"plain"}, "name": {"Paprasta"}, "input": {"xml"}, "document_language": {"lt"}})
	require.Contains(t, a.Saved().Do("search", url.Values{"q": {"paprasta"}}).TextOf("rows"), "Lithuanian")
}

func TestAConflictShowsADifferenceAtTheEndOfALongValue(t *testing.T) {
	const value = "steps[0].parameters[0].value"
	p := start(t)
	a, other, long := p.SignedIn(""), p.SignedIn(""), strings.Repeat("ą", 3000)
	a.Follow("Transformations").Follow("Add").Upload("add-steps[0].parameters", url.Values{"id": {"thanks"}, "name": {"Padėka"}, "input": {"xml"}, "steps[0].output": {"xml"}},
		map[string][]byte{"steps[0].stylesheet": []byte(stylesheetSaying("UTF-8", "Ačiū"))})
	a.Save(url.Values{"steps[0].parameters[0].name": {"mark"}, value: {long}}).Saved().Go("/admin/transformations/thanks/steps")
	other.Go("/admin/transformations/thanks/steps").Save(url.Values{"note": {"n"}, value: {long + "theirs"}}).Saved()
	require.Regexp(t, "ątheirs ą+ours", a.Save(url.Values{"note": {"n"}, value: {long + "ours"}}).TextOf("differences"))
}
