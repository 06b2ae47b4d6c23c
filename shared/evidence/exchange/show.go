package exchange

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const (
	// A longer document is shown as its text.
	maxShownSize  = 1 << 20
	maxShownNodes = 20_000
	maxShownName  = 100
)

// outline is an XML document as a person reads it.
type outline struct {
	// Original is the address of the file itself.
	Original string
	Groups   []group
}

// group is the values of one element.
type group struct {
	Title string
	Facts []fact
}

type fact struct{ Label, Value string }

//go:embed show.html
var outlineHTML string

var outlinePage = web.NewPage[outline](outlineHTML)

// Show answers with a document that is not trusted. A browser gets XML as a page, unless it asks for the original.
func (mgr *Manager) Show(v *web.Visit, name, mediaType string, file evidence.File) error {
	data, err := mgr.Document(v.Context(), file)
	if err != nil {
		return err
	}
	if web.Extension(mediaType) == ".xml" && len(data) <= maxShownSize &&
		strings.Contains(v.Request.Header.Get("Accept"), "text/html") && !v.Request.Form.Has("original") {
		if root, err := xmldoc.Parse(data, xmldoc.Options{SkipInstructions: true, MaxNodes: maxShownNodes}); err == nil {
			query := v.Request.URL.Query()
			query.Del("language")
			v.Here = web.WithQuery(v.Request.URL.EscapedPath(), query)
			return outlinePage.Show(v, outline{v.Here + "&original", groupsOf(root, "", v.Language)})
		}
	}
	return v.ShowDocument(name, mediaType, data)
}

// groupsOf lists the texts and attributes under el. An element that has only a text is a fact of its
// parent, and so is one that has only a label and a value, as the fields of our own documents do.
func groupsOf(el *etree.Element, parent string, in lang.Language) []group {
	own := group{Title: strings.TrimPrefix(parent+" › "+inWords(el.Tag), " › "), Facts: factsOf(el, "")}
	label, children := labelled(el, in)
	if label != "" {
		own = group{Title: label}
	}
	var below []group
	for _, child := range children {
		switch label, inner := labelled(child, in); {
		case label != "" && len(inner) == 1 && strings.EqualFold(inner[0].Tag, "value") && len(inner[0].ChildElements()) == 0:
			own.Facts = append(own.Facts, fact{label, textOf(inner[0])})
		case len(child.ChildElements()) == 0:
			own.Facts = append(own.Facts, factsOf(child, inWords(child.Tag)+": ")...)
		default:
			below = append(below, groupsOf(child, inWords(el.Tag), in)...)
		}
	}
	if len(own.Facts) == 0 {
		return below
	}
	return slices.Insert(below, 0, own)
}

// labelled returns an element's label, if it has one, and its other children. Of a text that comes
// in the reader's language, the translations are left out.
func labelled(el *etree.Element, in lang.Language) (label string, others []*etree.Element) {
	language := func(el *etree.Element) string { return strings.ToLower(el.SelectAttrValue("lang", "")) }
	translated := map[string]bool{}
	for _, child := range el.ChildElements() {
		translated[child.Tag] = translated[child.Tag] || language(child) == string(in)
	}
	for _, child := range el.ChildElements() {
		switch {
		case translated[child.Tag] && language(child) != "" && language(child) != string(in):
		case label == "" && strings.EqualFold(child.Tag, "label") && textOf(child) != "" && len(child.ChildElements()) == 0:
			label = textOf(child)
		default:
			others = append(others, child)
		}
	}
	return label, others
}

func textOf(el *etree.Element) string {
	var words []string
	for _, token := range el.Child {
		if text, ok := token.(*etree.CharData); ok {
			words = append(words, strings.Fields(text.Data)...)
		}
	}
	return strings.Join(words, " ")
}

func factsOf(el *etree.Element, prefix string) (facts []fact) {
	if text := textOf(el); text != "" {
		facts = append(facts, fact{inWords(el.Tag), text})
	}
	for _, a := range el.Attr {
		if a.Space != "xmlns" && a.Key != "xmlns" && a.Space != "xsi" && a.Key != "lang" {
			facts = append(facts, fact{prefix + inWords(a.Key), a.Value})
		}
	}
	return facts
}

var wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})|_`)

// inWords turns dateOfBirth into Date Of Birth.
func inWords(name string) string {
	letters := []rune(wordStart.ReplaceAllString(fmt.Sprintf("%.*s", maxShownName, name), "$1 $2"))
	return strings.ToUpper(string(letters[:1])) + string(letters[1:])
}
