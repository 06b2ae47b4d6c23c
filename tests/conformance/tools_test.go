//go:build full

package conformance

import (
	"bytes"
	"crypto"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// schemaOf takes the schemas out of a WSDL into files, and returns one that imports them all.
func schemaOf(t *testing.T, wsdl []byte) string {
	doc := etree.NewDocument()
	require.NoError(t, doc.ReadFromBytes(wsdl))
	dir, schemas := t.TempDir(), doc.FindElements("//types/schema")
	file := func(namespace string) string {
		return regexp.MustCompile(`\W`).ReplaceAllString(namespace, "") + ".xsd"
	}
	all := `<schema xmlns="http://www.w3.org/2001/XMLSchema">`
	for _, schema := range schemas {
		for _, imported := range schema.SelectElements("import") {
			imported.CreateAttr("schemaLocation", file(imported.SelectAttrValue("namespace", "")))
		}
		namespace := schema.SelectAttrValue("targetNamespace", "")
		all += fmt.Sprintf(`<import namespace=%q schemaLocation=%q/>`, namespace, file(namespace))
		require.NoError(t, etree.NewDocumentWithRoot(schema.Copy()).WriteToFile(filepath.Join(dir, file(namespace))))
	}
	require.NoError(t, os.WriteFile(filepath.Join(dir, "all.xsd"), []byte(all+"</schema>"), 0o600))
	return filepath.Join(dir, "all.xsd")
}

func fails(t *testing.T, name string, args ...string) bool {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Stdout, cmd.Stderr = io.Discard, io.Discard
	return cmd.Run() != nil
}

func TestIndependentToolsAcceptOurReplies(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	schemas := []string{schemaOf(t, rig.Conformance(t, "viisp/schema/auth-v2.wsdl")), schemaOf(t, viisp.WSDL(""))}
	xmlsec := func(root, file string) []string {
		return []string{"--verify", "--enabled-key-data", "key-name", "--pubkey-cert-pem", p.PlatformCertificate, "--id-attr:id", topology.AuthenticationNamespace + ":" + root, file}
	}
	var files []string
	var tampered string
	for _, hash := range []crypto.Hash{crypto.SHA1, crypto.SHA256, crypto.SHA384, crypto.SHA512} {
		first, second := replies(t, p, hash)
		for _, reply := range []rig.Reply{first, second} {
			file, message := rig.Write(t, "reply.xml", reply.Body), reply.Message(t)
			files = append(files, file)
			rig.Run(t, "xmlsec1", xmlsec(message.Tag, file)...)
			for _, schema := range schemas {
				rig.Run(t, "xmllint", "--nonet", "--noout", "--schema", schema, rig.Write(t, "message.xml", xmldoc.Write(message)))
			}
		}
		tampered = rig.Write(t, "tampered.xml", bytes.Replace(second.Body, []byte(">firstName<"), []byte(">nickname<"), 1))
	}
	require.Equal(t, strings.Repeat("valid\n", len(files))+"invalid\n",
		rig.Run(t, "java", append(append([]string{"testdata/Verify.java", p.PlatformCertificate}, files...), tampered)...))

	require.True(t, fails(t, "xmlsec1", xmlsec("authenticationDataResponse", tampered)...), "xmlsec1 can fail")
	bad := rig.Write(t, "bad.xml", xmldoc.Write(rig.Reply{Body: rig.Read(t, tampered)}.Message(t)))
	for _, schema := range schemas {
		require.True(t, fails(t, "xmllint", "--nonet", "--noout", "--schema", schema, bad), "xmllint can fail")
	}
}

func TestOurSchemaAcceptsTheCapturedRequests(t *testing.T) {
	schema := schemaOf(t, viisp.WSDL(""))
	files, err := filepath.Glob(rig.ConformancePath(t, "viisp/clients/*/[id]*.request.xml"))
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(files), 10)
	for _, file := range files {
		message := rig.Reply{Body: rig.Read(t, file)}.Message(t)
		for _, a := range xmldoc.Root(message).Attr {
			if message.SelectAttr(a.FullKey()) == nil {
				message.CreateAttr(a.FullKey(), a.Value)
			}
		}
		rig.Run(t, "xmllint", "--nonet", "--noout", "--schema", schema, rig.Write(t, "message.xml", xmldoc.Write(message)))
	}
}

const (
	exclusive = "http://www.w3.org/2001/10/xml-exc-c14n#"
	inclusive = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
)

func method(tag, uri, prefixes string) string {
	if prefixes != "" {
		prefixes = `<InclusiveNamespaces xmlns="` + exclusive + `" PrefixList="` + prefixes + `"/>`
	}
	return `<` + tag + ` Algorithm="` + uri + `">` + prefixes + `</` + tag + `>`
}

// request is a template for xmlsec1. The message rebinds a prefix of its envelope, inherits
// xml:lang, and holds comments: all things that canonicalisations treat differently.
func request(pid, infoMethod, transform, uri, signature, digest string) string {
	return `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns:a="urn:shadowed" xmlns:x="urn:unused" xml:lang="lt"><e:Body>
<a:authenticationRequest xmlns:a="` + topology.AuthenticationNamespace + `" id="n">
  <a:pid>` + pid[:4] + `<!-- c -->` + pid[4:] + `</a:pid> <a:customData><![CDATA[ž<]]>&#13;</a:customData>
  <Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo><!-- c -->` + infoMethod + method("SignatureMethod", signature, "") +
		`<Reference URI="` + uri + `"><Transforms>` + method("Transform", "http://www.w3.org/2000/09/xmldsig#enveloped-signature", "") + transform +
		`</Transforms>` + method("DigestMethod", digest, "") + `<DigestValue/></Reference></SignedInfo><SignatureValue/></Signature>
</a:authenticationRequest></e:Body></e:Envelope>`
}

func xmlsecSign(t *testing.T, p *rig.Platform, template string) []byte {
	return []byte(rig.Run(t, "xmlsec1", "--sign", "--privkey-pem", p.Service.Key,
		"--id-attr:id", topology.AuthenticationNamespace+":authenticationRequest", rig.Write(t, "template.xml", []byte(template))))
}

func TestWeAcceptWhatXmlsecSigns(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	const more = "http://www.w3.org/2001/04/xmldsig-more#"
	hashes := [][2]string{
		{"http://www.w3.org/2000/09/xmldsig#rsa-sha1", "http://www.w3.org/2001/04/xmlenc#sha256"},
		{more + "rsa-sha256", "http://www.w3.org/2000/09/xmldsig#sha1"},
		{more + "rsa-sha384", "http://www.w3.org/2001/04/xmlenc#sha512"},
		{more + "rsa-sha512", more + "sha384"},
	}
	methods := [][2]string{{exclusive, ""}, {exclusive, "a x null"}, {exclusive + "WithComments", "e"}, {inclusive, ""}, {inclusive + "#WithComments", ""}}
	n := 0
	for _, info := range methods {
		for _, target := range append(methods, [2]string{}) {
			for _, uri := range []string{"#n", ""} {
				transform := ""
				if target[0] != "" {
					transform = method("Transform", target[0], target[1])
				}
				hash := hashes[n/2%len(hashes)]
				n++
				signed := xmlsecSign(t, p, request(p.Service.PID, method("CanonicalizationMethod", info[0], info[1]), transform, uri, hash[0], hash[1]))
				reply := p.Post("", nil, signed)
				require.Equal(t, 200, reply.Status, "%v %v %q\n%s", info, target, uri, reply.Body)
			}
		}
	}
}

func TestSignedAloneThenWrappedIsExplained(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	for uri, want := range map[string]string{"#n": "signed alone and then wrapped", "": "covers the whole envelope"} {
		template := request(p.Service.PID, method("CanonicalizationMethod", exclusive, ""), "", uri,
			"http://www.w3.org/2000/09/xmldsig#rsa-sha1", "http://www.w3.org/2000/09/xmldsig#sha1")
		head, rest, _ := strings.Cut(template, "\n")
		message, tail, _ := strings.Cut(rest, "</e:Body>")
		_, signed, _ := strings.Cut(string(xmlsecSign(t, p, message)), "?>")
		f, _ := p.Post("", nil, []byte(head+signed+"</e:Body>"+tail)).Fault(t)
		require.Contains(t, f.Text, want)
	}
}

func TestAClientGeneratedFromOurWSDL(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	zeep := func(args ...string) string {
		return strings.TrimSpace(rig.Run(t, "/usr/bin/python3", append([]string{"testdata/zeep_client.py", p.SOAPURL + "?wsdl", p.Service.Key}, args...)...))
	}
	require.Equal(t, "labas", zeep("echo", "labas"))
	require.Equal(t, "fault invalidSignatureException", zeep("init", "NOBODY"))
	ticket, packet := zeep("init", p.Service.PID), p.Packet()
	packet.PersonCode = "38507149914"
	p.AtReview(ticket, packet).Press("decision", "allow")
	require.JSONEq(t, `{"provider": "auth.lt.bank", "customData": "ąčę", "source": "BANKLINK",
		"lt-personal-code": "38507149914", "firstName": "ŽYDRŪNAS", "birthday": "1985-07-14"}`, zeep("data", p.Service.PID, ticket))
}
