package edm

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// What can be masked, by the names of slots, elements and attributes.
var (
	// Links let whoever has them into a person's preview, or name their request.
	Links = []string{"PreviewLocation", "ReturnLocation"}
	// People say whom a message is about, or are free text that may.
	People = []string{
		"NaturalPerson", "LegalPerson", "AuthorizedRepresentative", "AuthorizedRepresentativeLegalPerson",
		"EvidenceProviderClassification", "IsAbout", "detail", "message", "title",
	}
)

// Mask puts *** for every text within the named slots, elements and attributes. A message that has none of
// them is returned byte for byte.
func Mask(raw []byte, names []string) ([]byte, error) {
	root, err := xmldoc.Parse(raw, xmldoc.Options{SkipInstructions: true})
	if err != nil {
		return nil, err
	}
	masked := false
	for el := range xmldoc.All(root) {
		for i, a := range el.Attr {
			if slices.Contains(names, a.Key) {
				el.Attr[i].Value, masked = "***", true
			}
		}
		if !slices.Contains(names, el.Tag) && (el.Tag != "Slot" || !slices.Contains(names, xmldoc.Attr(el, "name"))) {
			continue
		}
		for inner := range xmldoc.All(el) {
			masked = maskTexts(inner) || masked
		}
	}
	if !masked {
		return raw, nil
	}
	return xmldoc.Write(root), nil
}

// maskTexts reports whether el held any text or comment of its own.
func maskTexts(el *etree.Element) (held bool) {
	for _, token := range el.Child {
		switch token := token.(type) {
		case *etree.Comment:
			token.Data, held = "***", true
		case *etree.CharData:
			if strings.TrimSpace(token.Data) != "" {
				token.Data, held = "***", true
			}
		}
	}
	return held
}
