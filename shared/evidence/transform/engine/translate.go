package engine

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/net/html"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/translator"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// translateMark is the attribute by which a stylesheet names the language of an element's text.
// The nearest one counts, and an empty one means "leave this".
const translateMark = "data-translate-from"

// marked holds the places of the texts to translate, by the mark above them.
type marked map[string][]*string

func (e *Engine) translateXML(ctx context.Context, out []byte, to lang.Language) ([]byte, error) {
	root, err := e.parseXML("the output", out)
	if err != nil {
		return nil, err
	}
	copied := ownElements(root)
	if len(copied) == 0 && !bytes.Contains(out, []byte(translateMark)) {
		return out, nil
	}
	for _, el := range copied { // as an identity transformation does
		if el != root && el.Tag == "classifier" {
			el.Parent().RemoveChild(el)
		}
	}
	texts := marked{}
	texts.findInXML(root, "")
	if err := e.translate(ctx, texts, to); err != nil {
		return nil, err
	}
	return append([]byte(xml.Header), xmldoc.Write(root)...), nil
}

func (m marked) findInXML(el *etree.Element, from string) {
	if mark := el.RemoveAttr(translateMark); mark != nil {
		from = mark.Value
	}
	for _, child := range el.Child {
		switch child := child.(type) {
		case *etree.CharData:
			m.add(from, &child.Data)
		case *etree.Element:
			m.findInXML(child, from)
		}
	}
}

func (e *Engine) translateHTML(ctx context.Context, out []byte, to lang.Language) ([]byte, error) {
	if !bytes.Contains(out, []byte(translateMark)) {
		return out, nil
	}
	page, err := html.Parse(bytes.NewReader(out))
	if err != nil {
		return nil, failed("the output is not sound HTML", err)
	}
	texts := marked{}
	texts.findInHTML(page, "")
	if err := e.translate(ctx, texts, to); err != nil {
		return nil, err
	}
	var translated bytes.Buffer
	err = html.Render(&translated, page)
	return translated.Bytes(), err
}

func (m marked) findInHTML(node *html.Node, from string) {
	if i := slices.IndexFunc(node.Attr, func(a html.Attribute) bool { return a.Key == translateMark }); i >= 0 {
		from = node.Attr[i].Val
		node.Attr = slices.Delete(node.Attr, i, i+1)
	}
	for child := range node.ChildNodes() {
		if child.Type == html.TextNode {
			m.add(from, &child.Data)
		} else if child.Data != "style" && child.Data != "script" {
			m.findInHTML(child, from)
		}
	}
}

func (m marked) add(from string, text *string) {
	if from != "" && strings.TrimSpace(*text) != "" {
		m[from] = append(m[from], text)
	}
}

func (e *Engine) translate(ctx context.Context, texts marked, to lang.Language) error {
	for mark, places := range texts {
		switch from, known := lang.Parse(mark); {
		case !known:
			return failed(translateMark+" must be lt, en or empty", nil)
		case from == to:
		case e.settings.Translator == nil:
			return failed("the stylesheet asks for a translation: set evidence.transformations.translator", nil)
		default:
			if err := e.replace(ctx, places, from, to); err != nil {
				return err
			}
		}
	}
	return nil
}

// replace asks once for each distinct text, and keeps the space around it.
func (e *Engine) replace(ctx context.Context, places []*string, from, to lang.Language) error {
	translations := map[string]string{}
	for _, text := range places {
		translations[strings.TrimSpace(*text)] = ""
	}
	asked := slices.Sorted(maps.Keys(translations))
	answers, err := e.settings.Translator.Translate(ctx, from, to, asked)
	if errors.Is(err, translator.ErrRefused) {
		return failed("the translation service refused the request", err)
	} else if err != nil {
		return temporary("the translation service is unavailable", err)
	}
	for i, answer := range answers {
		if strings.TrimSpace(answer) == "" || strings.ContainsFunc(answer, transform.NotInXML) {
			return failed("the translation service gave an empty or unprintable translation", nil)
		}
		translations[asked[i]] = answer
	}
	for _, text := range places {
		original := strings.TrimSpace(*text)
		*text = strings.Replace(*text, original, translations[original], 1)
	}
	return nil
}
