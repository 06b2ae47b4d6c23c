package pdf

import (
	"slices"
	"strconv"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

var numberings = map[string]string{"a": "lower-alpha", "A": "upper-alpha", "i": "lower-roman", "I": "upper-roman"}

// mendLists keeps a clause's number the same as in a browser. Of a list's attributes, folio reads only start.
func mendLists(body *html.Node) error {
	for _, list := range all(body, atom.Ol) {
		if numbering, known := numberings[attribute(list, "type")]; known {
			setAttribute(list, "style", "list-style-type: "+numbering+"; "+attribute(list, "style"))
		}
		if slices.ContainsFunc(list.Attr, func(a html.Attribute) bool { return a.Key == "reversed" }) {
			return &Refusal{Reason: "a PDF cannot number a list in reverse"}
		}
		start, err := strconv.Atoi(attribute(list, "start"))
		if err != nil {
			start = 1
		}
		for i, item := range children(list, atom.Li) {
			if value, err := strconv.Atoi(attribute(item, "value")); err == nil && value != start+i {
				return &Refusal{Reason: "a PDF cannot skip a number in a list: begin a new <ol> with start"}
			}
		}
	}
	return nil
}
