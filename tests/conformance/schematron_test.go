//go:build full

package conformance

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/edm/edmtest"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const schematronSkeleton = "/usr/lib/python3/dist-packages/lxml/isoschematron/resources/xsl/iso-schematron-xslt1/iso_svrl_for_xslt1.xsl"

func saxon(t *testing.T, source, stylesheet, out string) {
	rig.Run(t, "java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", "/usr/share/java/Saxon-HE.jar", "net.sf.saxon.Transform",
		"-s:"+source, "-xsl:"+stylesheet, "-o:"+out)
}

// brokenRules runs one rule file on a folder, and returns the failed assertions by file.
func brokenRules(t *testing.T, rules, folder string) map[string][]string {
	// The skeleton is for XSLT 1, but passes the rules' XPath 2 through untouched.
	source := strings.Replace(string(rig.Conformance(t, "oots/schematron/patched-for-1.2/"+rules)), `queryBinding="xslt2"`, `queryBinding="xslt"`, 1)
	compiled, reports := filepath.Join(t.TempDir(), "rules.xsl"), t.TempDir()
	saxon(t, rig.Write(t, rules, []byte(source)), schematronSkeleton, compiled)
	saxon(t, folder, rig.Write(t, "rules.xsl", []byte(strings.Replace(string(rig.Read(t, compiled)), `version="1.0">`, `version="2.0">`, 1))), reports)

	files, err := os.ReadDir(folder)
	require.NoError(t, err)
	broken := map[string][]string{}
	for _, file := range files {
		report := etree.NewDocument()
		require.NoError(t, report.ReadFromFile(filepath.Join(reports, file.Name())))
		require.NotEmpty(t, report.FindElements("//fired-rule"), "%s on %s", rules, file.Name())
		for _, failed := range report.FindElements("//failed-assert") {
			if role := failed.SelectAttrValue("role", ""); role != "info" && role != "warning" {
				broken[file.Name()] = append(broken[file.Name()], failed.SelectAttrValue("id", failed.SelectAttrValue("test", "")))
			}
		}
	}
	return broken
}

func TestOurEvidenceMessagesPassTheSchemaAndTheSchematron(t *testing.T) {
	messages := edmtest.Messages()
	for _, path := range edmSamples(t) {
		m, findings := edm.Read(rig.Read(t, path))
		if request, ok := m.(edm.Request); ok && findings.Broken != nil {
			messages["refusal-of-"+filepath.Base(path)] = edmtest.Refusal(request, edm.InvalidRequest)
		} else if findings.Invalid() == nil && strings.Contains(path, "v1.2-") {
			messages["rewritten-"+filepath.Base(path)] = m
		}
	}
	for name, m := range edmtest.MessagesV2() {
		messages["made-for-2.0-"+name] = edmtest.In(edm.Current, m)
	}
	// The control shows that the rules can fail.
	control := edmtest.Request()
	control.Procedure = "Z9"
	messages["control"] = control
	written := providedMessages(t)
	maps.Copy(written, requestedMessages(t))
	for name, m := range messages {
		written[name] = xmldoc.Write(m.Element())
	}

	folders := map[string]string{"REQ": t.TempDir(), "RESP": t.TempDir(), "ERR": t.TempDir()}
	xmllint := []string{"--nonet", "--noout", "--schema", rig.ConformancePath(t, "oots/xsd/oots-v1.2-reconstructed.xsd")}
	for name, raw := range written {
		kind := "ERR"
		switch m, _ := edm.Read(raw); m.(type) {
		case edm.Request:
			kind = "REQ"
		case edm.Response:
			kind = "RESP"
		}
		path := filepath.Join(folders[kind], strings.TrimSuffix(name, ".xml")+".xml")
		require.NoError(t, os.WriteFile(path, raw, 0o600))
		xmllint = append(xmllint, path)
	}
	rig.Run(t, "xmllint", xmllint...)

	broken := map[string][]string{}
	for kind, folder := range folders {
		for _, part := range []string{"S", "C"} {
			for file, rules := range brokenRules(t, "EDM-"+kind+"-"+part+".sch", folder) {
				if !strings.HasPrefix(file, providedInFirstVersion) || !isOnlyItsVersion(rules) {
					broken[file] = append(broken[file], rules...)
				}
			}
		}
	}
	require.Equal(t, map[string][]string{"control.xml": {"R-EDM-REQ-C003"}}, broken)
	t.Logf("%d messages", len(written)-1)
}

// No schema of 2.0 is at hand. RegRep's covers the slots, packages and associations, and passes over what is in the slots.
func TestOurMessagesOf2PassRegRep(t *testing.T) {
	var imports strings.Builder
	for _, schema := range [][2]string{
		{"http://www.w3.org/XML/1998/namespace", "xml/xml.xsd"}, {"http://www.w3.org/1999/xlink", "xml/xlink.xsd"},
		{"http://www.w3.org/2005/08/addressing", "xml/ws-addr.xsd"}, {"urn:oasis:names:tc:ebxml-regrep:xsd:rim:4.0", "regrep4/rim.xsd"},
		{"urn:oasis:names:tc:ebxml-regrep:xsd:rs:4.0", "regrep4/rs.xsd"}, {"urn:oasis:names:tc:ebxml-regrep:xsd:query:4.0", "regrep4/query.xsd"},
	} {
		path, err := filepath.Abs(rig.ConformancePath(t, "oots/xsd/"+schema[1]))
		require.NoError(t, err)
		fmt.Fprintf(&imports, `<import namespace="%s" schemaLocation="%s"/>`, schema[0], path)
	}
	schema := rig.Write(t, "regrep.xsd", []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema">`+imports.String()+`</schema>`))
	xmllint, messages := []string{"--nonet", "--noout", "--schema", schema}, edmtest.MessagesV2()

	// The control shows that the schema reaches into a package.
	control := rig.Write(t, "control.xml", bytes.ReplaceAll(xmldoc.Write(messages["response"].Element()), []byte("sourceObject"), []byte("source")))
	said, err := exec.CommandContext(t.Context(), "xmllint", append(slices.Clone(xmllint), control)...).CombinedOutput()
	require.Error(t, err)
	require.Contains(t, string(said), "'sourceObject' is required")

	for name, raw := range frenchMessages(t) {
		messages["rewritten-"+strings.ReplaceAll(name, "/", "-")], _ = edm.Read(raw)
	}
	for name, m := range messages {
		xmllint = append(xmllint, rig.Write(t, name+".xml", xmldoc.Write(m.Element())))
	}
	rig.Run(t, "xmllint", xmllint...)
	t.Logf("%d messages", len(messages))
}
