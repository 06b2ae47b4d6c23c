package xmldoc

import (
	"bytes"

	"github.com/beevik/etree"
)

// Write serialises el on one line. Line breaks in text become character references, which
// keeps a signature valid for clients that read a reply line by line and drop the ends.
func Write(el *etree.Element) []byte {
	var out bytes.Buffer
	el.WriteTo(&out, &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true})
	return bytes.ReplaceAll(out.Bytes(), []byte("\n"), []byte("&#xA;"))
}

// Add appends a child with the parent's prefix.
func Add(parent *etree.Element, name string) *etree.Element {
	child := parent.CreateElement(name)
	child.Space = parent.Space
	return child
}

// AddText appends a child with the parent's prefix and the given text.
func AddText(parent *etree.Element, name, text string) *etree.Element {
	child := Add(parent, name)
	child.SetText(text)
	return child
}
