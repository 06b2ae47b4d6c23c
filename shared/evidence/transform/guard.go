package transform

import (
	"cmp"
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const xslNamespace = "http://www.w3.org/1999/XSL/Transform"

var (
	// refusedElements are the XSLT elements that read or write another document, or run computed code.
	refusedElements = strings.Fields(`import include import-schema use-package package result-document document
		source-document stream merge-source evaluate script`)
	// expressionAttributes hold XPath. Any other attribute may hold it between braces.
	expressionAttributes = strings.Fields(`select test match use count from value key use-when initial-value
		group-by group-adjacent group-starting-with group-ending-with`)
	// extensionNamespace matches those under which the engines keep extensions of their own.
	extensionNamespace = regexp.MustCompile(
		`(?i)^\s*java:|exslt\.org|xmlsoft\.org|icl\.com/saxon|saxon\.sf\.net|saxonica|jclark\.com|xalan|expath\.org`)
)

// guard walks a stylesheet.
type guard struct {
	findings
	// own are the functions that the stylesheet defines.
	own map[xml.Name]bool
}

func inspect(text string) (Stylesheet, findings) {
	text = asUTF8(text)
	if len(text) > maxStylesheet {
		return Stylesheet{}, findings{errLargeStylesheet.Error()}
	}
	if strings.ContainsRune(text, 0) { // the parser would take it for UTF-16
		return Stylesheet{}, findings{"not text: it holds a zero byte"}
	}
	root, err := xmldoc.Parse([]byte(text), xmldoc.Options{})
	if err != nil {
		return Stylesheet{}, findings{err.Error()}
	}
	g := guard{own: map[xml.Name]bool{}}
	version := g.version(root)
	for _, el := range root.ChildElements() {
		if version != "1.0" && xmldoc.Is(el, xslNamespace, "function") {
			// An engine may drop the definition, as use-when does. The name must then mean nothing.
			name := resolve(el, xmldoc.Attr(el, "name"))
			g.own[name] = name.Space != "" && !strings.Contains(name.Space, "www.w3.org") && !extensionNamespace.MatchString(name.Space)
		}
	}
	g.element(root, false)
	return Stylesheet{text, version}, g.findings
}

func (g *guard) version(root *etree.Element) string {
	version := standardAttribute(root, "version")
	if name := xmldoc.Name(root); name.Space == xslNamespace && name.Local != "stylesheet" && name.Local != "transform" || version == "" {
		g.add("the root must be an xsl:stylesheet with a version")
	} else if !slices.Contains([]string{"1.0", "2.0", "3.0"}, version) {
		g.add("version {} is not one of 1.0, 2.0, 3.0", version)
	}
	return version
}

func (g *guard) element(el *etree.Element, expandText bool) {
	name := xmldoc.Name(el)
	if name.Space == xslNamespace && slices.Contains(refusedElements, name.Local) || extensionNamespace.MatchString(name.Space) {
		g.add("element {} is not allowed: a stylesheet has one input and one output", el.FullTag())
	}
	for _, a := range el.Attr {
		g.attribute(el, a)
	}
	for prefix := range strings.FieldsSeq(standardAttribute(el, "extension-element-prefixes")) {
		if !slices.Contains(allowedLibraries, namespaceOf(el, prefix)) {
			g.add("extension prefix {} is not allowed", prefix)
		}
	}
	if setting := standardAttribute(el, "expand-text"); setting != "" {
		expandText = !slices.Contains([]string{"no", "false", "0"}, setting)
	}
	// An engine joins the text on both sides of a comment before it looks for braces.
	var text strings.Builder
	endText := func() {
		if expandText {
			g.calls(el, callsInTemplate(text.String()))
		}
		text.Reset()
	}
	for _, child := range el.Child {
		switch child := child.(type) {
		case *etree.CharData:
			text.WriteString(child.Data)
		case *etree.Element:
			endText()
			g.element(child, expandText)
		}
	}
	endText()
}

func (g *guard) attribute(el *etree.Element, a etree.Attr) {
	switch {
	case a.Space == "xmlns" || a.FullKey() == "xmlns":
		if extensionNamespace.MatchString(a.Value) && !slices.Contains(allowedLibraries, a.Value) {
			g.add("extension namespace {} is not allowed", a.Value)
		} else if strings.ContainsFunc(a.Value, unicode.IsSpace) { // an engine may trim it into one that it knows
			g.add("namespace {} holds a space", a.Value)
		}
	case !isXSLT(el, a):
		g.calls(el, callsInTemplate(a.Value))
	case strings.HasPrefix(a.Key, "_"):
		g.add("shadow attribute {} is not allowed: it computes code", a.FullKey())
	case a.Key == "parameter-document":
		g.add("attribute {} is not allowed: it reads a file", a.FullKey())
	case a.Key == "encoding" && !strings.EqualFold(a.Value, "UTF-8"):
		g.add("the output's encoding must be UTF-8, not {}", a.Value)
	case slices.Contains(expressionAttributes, a.Key):
		g.calls(el, callsInExpression(a.Value))
	default:
		g.calls(el, callsInTemplate(a.Value))
	}
}

func (g *guard) calls(el *etree.Element, names []string) {
	for _, written := range names {
		if name := resolve(el, written); !g.own[name] && !isAllowed(name) {
			g.add("function {} is not allowed", written+"()")
		}
	}
}

// isXSLT reports whether an attribute speaks to the engine, rather than being copied to the output.
func isXSLT(el *etree.Element, a etree.Attr) bool {
	return namespaceOf(el, cmp.Or(a.Space, el.Space)) == xslNamespace
}

// standardAttribute returns one that is written plainly on an XSLT element, and as xsl:name on any other.
func standardAttribute(el *etree.Element, name string) string {
	plain := xmldoc.Name(el).Space == xslNamespace
	for _, a := range el.Attr {
		if a.Key == name && (a.Space == "") == plain && isXSLT(el, a) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func namespaceOf(el *etree.Element, prefix string) string {
	declaration := strings.TrimSuffix("xmlns:"+prefix, ":")
	for ; el != nil; el = el.Parent() {
		for _, a := range el.Attr {
			if a.FullKey() == declaration {
				return a.Value
			}
		}
	}
	return ""
}

// resolve expands a function's name: local, prefix:local or Q{namespace}local.
func resolve(el *etree.Element, written string) xml.Name {
	if braced, ok := strings.CutPrefix(written, "Q{"); ok {
		space, local, _ := strings.Cut(braced, "}")
		return xml.Name{Space: strings.TrimSpace(space), Local: local}
	}
	if prefix, local, ok := strings.Cut(written, ":"); ok {
		return xml.Name{Space: namespaceOf(el, prefix), Local: local}
	}
	return xml.Name{Space: functionNamespace, Local: written}
}
