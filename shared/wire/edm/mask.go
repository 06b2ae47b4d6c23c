package edm

import (
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/wire/xmldoc"
)

// What can be masked, by the names of slots and elements.
var (
	// Links let whoever has them into a person's preview.
	Links = []string{"PreviewLocation"}
	// People say whom a message is about.
	People = []string{"NaturalPerson", "LegalPerson", "AuthorizedRepresentative", "AuthorizedRepresentativeLegalPerson", "EvidenceProviderClassification", "IsAbout"}
)

// Mask puts *** for every text within the named slots and elements. A message that has none of
// them is returned byte for byte.
func Mask(raw []byte, names []string) ([]byte, error) {
	root, err := xmldoc.Parse(raw, xmldoc.Options{SkipInstructions: true})
	if err != nil {
		return nil, err
	}
	masked := false
	for el := range xmldoc.All(root) {
		if !slices.Contains(names, el.Tag) && (el.Tag != "Slot" || !slices.Contains(names, xmldoc.Attr(el, "name"))) {
			continue
		}
		for inner := range xmldoc.All(el) {
			if len(inner.ChildElements()) == 0 && strings.TrimSpace(inner.Text()) != "" {
				inner.Child, masked = nil, true
				inner.SetText("***")
			}
		}
	}
	if !masked {
		return raw, nil
	}
	return xmldoc.Write(root), nil
}
