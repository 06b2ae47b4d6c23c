package pdf

import (
	"slices"
	"strconv"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// element makes one, and moves the children into it.
func element(name atom.Atom, children ...*html.Node) *html.Node {
	el := &html.Node{Type: html.ElementNode, DataAtom: name, Data: name.String()}
	for _, child := range children {
		if child.Parent != nil {
			child.Parent.RemoveChild(child)
		}
		el.AppendChild(child)
	}
	return el
}

// renamed moves an element's attributes and children to a new one.
func renamed(el *html.Node, name atom.Atom) *html.Node {
	other := element(name, slices.Collect(el.ChildNodes())...)
	other.Attr = el.Attr
	return other
}

func clone(node *html.Node) *html.Node {
	twin := &html.Node{Type: node.Type, DataAtom: node.DataAtom, Data: node.Data, Attr: slices.Clone(node.Attr)}
	for child := range node.ChildNodes() {
		twin.AppendChild(clone(child))
	}
	return twin
}

func all(root *html.Node, name atom.Atom) []*html.Node {
	return slices.DeleteFunc(slices.Collect(root.Descendants()), func(node *html.Node) bool { return node.DataAtom != name })
}

func children(parent *html.Node, names ...atom.Atom) []*html.Node {
	return slices.DeleteFunc(slices.Collect(parent.ChildNodes()), func(node *html.Node) bool { return !slices.Contains(names, node.DataAtom) })
}

// texts lists the text nodes that are for the reader.
func texts(root *html.Node) []*html.Node {
	return slices.DeleteFunc(slices.Collect(root.Descendants()), func(node *html.Node) bool {
		return node.Type != html.TextNode || node.Parent.DataAtom == atom.Style || node.Parent.DataAtom == atom.Title
	})
}

func attribute(el *html.Node, key string) string {
	for _, a := range el.Attr {
		if a.Key == key {
			return a.Val
		}
	}
	return ""
}

func setAttribute(el *html.Node, key, value string) {
	el.Attr = append(slices.DeleteFunc(el.Attr, func(a html.Attribute) bool { return a.Key == key }), html.Attribute{Key: key, Val: value})
}

// span reads colspan or rowspan.
func span(cell *html.Node, key string) int {
	n, _ := strconv.Atoi(attribute(cell, key))
	return min(max(n, 1), 1000)
}
