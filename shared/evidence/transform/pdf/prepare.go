package pdf

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// folio works in our own process, so only these limits bound its memory.
const (
	maxElements   = 20_000
	maxCharacters = 500_000
	maxPage       = 8 << 20
)

// folio measures the rest of a paragraph again on each page, and the rest of a word on each line.
const (
	longestParagraph = 4000
	longestWord      = 200
)

//go:embed page.css
var pageStyle string

// unprintable elements show something other than their text, or load it from elsewhere.
var unprintable = []atom.Atom{
	atom.Script, atom.Noscript, atom.Template, atom.Iframe, atom.Frameset, atom.Object, atom.Embed, atom.Video, atom.Audio, atom.Canvas,
	atom.Input, atom.Select, atom.Textarea, atom.Button, atom.Svg, atom.Math,
}

// prepare returns the page as folio should get it, and the text that the PDF must show.
func prepare(source []byte) (page, text string, err error) {
	if len(source) > maxPage {
		return "", "", &Refusal{Reason: fmt.Sprintf("the page is past the limit of %d MiB", maxPage>>20)}
	}
	if err := checkSize(source); err != nil {
		return "", "", err
	}
	root, err := html.Parse(bytes.NewReader(source))
	if err != nil {
		return "", "", err
	}
	for node := range root.Descendants() {
		if slices.Contains(unprintable, node.DataAtom) {
			return "", "", &Refusal{Reason: fmt.Sprintf("a PDF cannot show the element <%s>", node.DataAtom)}
		}
	}
	head, body := all(root, atom.Head)[0], all(root, atom.Body)[0]
	if err := cmp.Or(mendImages(body), checkPixels(root), mendLists(body)); err != nil {
		return "", "", err
	}
	for node := range root.Descendants() {
		if node.Type == html.TextNode && node.Parent.DataAtom != atom.Title { // a style may add text too
			node.Data = printable(node.Data)
		}
	}
	for _, table := range slices.Backward(all(body, atom.Table)) { // inner ones first
		rebuild(table)
	}
	var shown strings.Builder
	for _, node := range texts(body) {
		if !isRepeated(node) {
			shown.WriteString(node.Data)
		}
		shorten(node)
		keepOnLine(node)
	}
	head.InsertBefore(element(atom.Style, &html.Node{Type: html.TextNode, Data: pageStyle}), head.FirstChild)
	var out strings.Builder
	err = html.Render(&out, root)
	return out.String(), shown.String(), err
}

// checkSize counts before any tree is built.
func checkSize(source []byte) error {
	elements, characters := 0, 0
	for tokens := html.NewTokenizer(bytes.NewReader(source)); ; {
		switch tokens.Next() {
		case html.ErrorToken:
			return nil
		case html.StartTagToken, html.SelfClosingTagToken:
			elements++
		case html.TextToken:
			characters += len(bytes.Runes(bytes.TrimSpace(tokens.Text())))
		default:
		}
		if elements > maxElements || characters > maxCharacters {
			return &Refusal{Reason: fmt.Sprintf("the page is past the limit of %d elements or %d characters", maxElements, maxCharacters)}
		}
	}
}

// shorten breaks a very long word with spaces, and a very long text with line breaks.
func shorten(node *html.Node) {
	var piece strings.Builder
	word := 0
	for _, r := range node.Data {
		if word++; r == ' ' || r == '\n' {
			word = 0
		} else if word > longestWord {
			piece.WriteByte(' ')
			word = 1
		}
		if word <= 1 && piece.Len() > longestParagraph {
			node.Parent.InsertBefore(&html.Node{Type: html.TextNode, Data: piece.String()}, node)
			node.Parent.InsertBefore(element(atom.Br), node)
			piece.Reset()
		}
		piece.WriteRune(r)
	}
	node.Data = piece.String()
}

var inline = []atom.Atom{atom.A, atom.B, atom.Code, atom.Em, atom.I, atom.Small, atom.Span, atom.Strong}

// keepOnLine moves a lone space between two inline elements into the first, or folio would end the line there.
func keepOnLine(node *html.Node) {
	isInline := func(n *html.Node) bool { return n != nil && slices.Contains(inline, n.DataAtom) }
	if strings.TrimSpace(node.Data) != "" || !isInline(node.PrevSibling) || !isInline(node.NextSibling) {
		return
	}
	if before := texts(node.PrevSibling); len(before) > 0 {
		before[len(before)-1].Data += " "
		node.Parent.RemoveChild(node)
	}
}
