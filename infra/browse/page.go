package browse

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/net/html"
)

// Page is where a browser has come to.
type Page struct {
	URL    *url.URL
	Status int
	Header http.Header
	Source string
	root   *html.Node
}

// Press returns the form that a button with that name and value would send. With an empty name
// it takes the first button that has none, which is how a hand-over form goes.
func (p *Page) Press(name, value string) (Form, error) {
	for button := range p.root.Descendants() {
		if button.Data != "button" || attr(button, "name") != name || attr(button, "value") != value {
			continue
		}
		forms := button.Ancestors()
		if has(button, "form") {
			forms = p.root.Descendants()
		}
		for form := range forms {
			if form.Data == "form" && (!has(button, "form") || attr(form, "id") == attr(button, "form")) {
				return p.fill(form, name, value)
			}
		}
	}
	return Form{}, fmt.Errorf("no button %s=%s at %s (status %d), which says: %s", name, value, p.URL.Path, p.Status, p.Text())
}

func (p *Page) fill(form *html.Node, name, value string) (Form, error) {
	action, err := p.URL.Parse(attr(form, "action"))
	if err != nil {
		return Form{}, err
	}
	fields := url.Values{}
	for input := range form.Descendants() {
		if input.Data == "option" && (has(input, "selected") || !fields.Has(attr(input.Parent, "name"))) {
			fields.Set(attr(input.Parent, "name"), attr(input, "value"))
		}
		if input.Data == "textarea" && input.FirstChild != nil {
			fields.Add(attr(input, "name"), input.FirstChild.Data)
		}
		tickable := attr(input, "type") == "checkbox" || attr(input, "type") == "radio"
		if input.Data == "input" && (!tickable || has(input, "checked")) {
			fields.Add(attr(input, "name"), attr(input, "value"))
		}
	}
	if name != "" {
		fields.Add(name, value)
	}
	action.ForceQuery = attr(form, "method") == "get"
	return Form{action.String(), fields}, nil
}

// Buttons lists the values of the buttons with that name.
func (p *Page) Buttons(name string) []string {
	var values []string
	for n := range p.root.Descendants() {
		if n.Data == "button" && attr(n, "name") == name {
			values = append(values, attr(n, "value"))
		}
	}
	return values
}

// Option returns the value of a list's first option whose text starts with label, or "".
func (p *Page) Option(name, label string) string {
	for n := range p.root.Descendants() {
		if n.Data == "option" && attr(n.Parent, "name") == name && strings.HasPrefix(text(n), label) {
			return attr(n, "value")
		}
	}
	return ""
}

// Link returns the address of the first link whose text holds label, or "".
func (p *Page) Link(label string) string {
	for n := range p.root.Descendants() {
		if n.Data == "a" && strings.Contains(text(n), label) {
			if target, err := p.URL.Parse(attr(n, "href")); err == nil {
				return target.String()
			}
		}
	}
	return ""
}

// Items returns the personal data that the page lists, by item.
func (p *Page) Items() map[string]string {
	items := map[string]string{}
	for n := range p.root.Descendants() {
		if item := attr(n, "data-item"); item != "" && items[item] == "" {
			items[item] = text(n.LastChild)
		}
	}
	return items
}

// Text returns the text of the page's main content.
func (p *Page) Text() string {
	for n := range p.root.Descendants() {
		if n.Type == html.ElementNode && n.Data == "main" {
			return text(n)
		}
	}
	return text(p.root)
}

// TextOf returns the text of the element with that id, or "".
func (p *Page) TextOf(id string) string {
	for n := range p.root.Descendants() {
		if attr(n, "id") == id {
			return text(n)
		}
	}
	return ""
}

func text(n *html.Node) string {
	var words []string
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			words = append(words, strings.Fields(d.Data)...)
		}
	}
	return strings.Join(words, " ")
}

func attr(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func has(n *html.Node, name string) bool {
	for _, a := range n.Attr {
		if a.Key == name {
			return true
		}
	}
	return false
}
