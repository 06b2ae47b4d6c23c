package exchange

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/web"
	"github.com/vartai-gateway/vartai/shared/wire/xmldoc"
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
func (o *Office) Show(v *web.Visit, name, mediaType string, file evidence.File) error {
	data, err := o.Document(v.Context(), file)
	if err != nil {
		return err
	}
	if web.Extension(mediaType) == ".xml" && len(data) <= maxShownSize && strings.Contains(v.Request.Header.Get("Accept"), "text/html") && !v.Request.Form.Has("original") {
		if root, err := xmldoc.Parse(data, xmldoc.Options{SkipInstructions: true, MaxNodes: maxShownNodes}); err == nil {
			query := v.Request.URL.Query()
			query.Del("language")
			v.Here = web.WithQuery(v.Request.URL.EscapedPath(), query)
			return outlinePage.Show(v, outline{v.Here + "&original", groupsOf(root, "")})
		}
	}
	return v.ShowDocument(name, mediaType, data)
}

// groupsOf lists every text and attribute under el. An element that has only a text is a fact of its parent.
func groupsOf(el *etree.Element, parent string) []group {
	own := group{Title: strings.TrimPrefix(parent+" › "+inWords(el.Tag), " › "), Facts: factsOf(el, "")}
	var below []group
	for _, child := range el.ChildElements() {
		if len(child.ChildElements()) == 0 {
			own.Facts = append(own.Facts, factsOf(child, inWords(child.Tag)+": ")...)
		} else {
			below = append(below, groupsOf(child, inWords(el.Tag))...)
		}
	}
	if len(own.Facts) == 0 {
		return below
	}
	return slices.Insert(below, 0, own)
}

func factsOf(el *etree.Element, prefix string) (facts []fact) {
	var words []string
	for _, token := range el.Child {
		if text, ok := token.(*etree.CharData); ok {
			words = append(words, strings.Fields(text.Data)...)
		}
	}
	if len(words) > 0 {
		facts = append(facts, fact{inWords(el.Tag), strings.Join(words, " ")})
	}
	for _, a := range el.Attr {
		if a.Space != "xmlns" && a.Key != "xmlns" && a.Space != "xsi" {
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
