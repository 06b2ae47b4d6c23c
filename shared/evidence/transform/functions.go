package transform

import (
	"encoding/xml"
	"slices"
	"strings"
)

const functionNamespace = "http://www.w3.org/2005/xpath-functions"

// allowedLibraries hold only functions that compute.
var allowedLibraries = []string{
	"http://www.w3.org/2001/XMLSchema", functionNamespace + "/math", functionNamespace + "/map", functionNamespace + "/array",
	"http://exslt.org/common", "http://exslt.org/strings", "http://exslt.org/math",
	"http://exslt.org/sets", "http://exslt.org/dates-and-times",
}

// allowedFunctions are the standard ones that only compute, and the keywords that a bracket may follow.
// A list of refusals would not do: libxml2 reads `1 ordocument('a')` as `1 or document('a')`.
var allowedFunctions = strings.Fields(`
	and or div idiv mod eq ne lt le gt ge is to union intersect except if then else in return satisfies as of
	node text comment processing-instruction element attribute document-node namespace-node item empty-sequence function map array

	last position count id local-name namespace-uri name string concat starts-with contains substring-before substring-after
	substring string-length normalize-space translate boolean not true false lang number sum floor ceiling round
	key format-number current generate-id element-available function-available

	abs avg max min round-half-to-even format-integer compare codepoint-equal codepoints-to-string string-to-codepoints
	string-join normalize-unicode upper-case lower-case ends-with contains-token matches replace tokenize analyze-string
	encode-for-uri iri-to-uri escape-html-uri data node-name nilled root path has-children innermost outermost error
	empty exists distinct-values index-of insert-before remove reverse subsequence unordered head tail deep-equal
	zero-or-one one-or-more exactly-one for-each for-each-pair filter fold-left fold-right sort apply
	QName resolve-QName prefix-from-QName local-name-from-QName namespace-uri-from-QName namespace-uri-for-prefix in-scope-prefixes
	dateTime current-date current-time current-dateTime implicit-timezone format-date format-time format-dateTime
	adjust-date-to-timezone adjust-time-to-timezone adjust-dateTime-to-timezone
	years-from-duration months-from-duration days-from-duration hours-from-duration minutes-from-duration seconds-from-duration
	year-from-dateTime month-from-dateTime day-from-dateTime hours-from-dateTime minutes-from-dateTime seconds-from-dateTime
	year-from-date month-from-date day-from-date hours-from-time minutes-from-time seconds-from-time
	timezone-from-dateTime timezone-from-date timezone-from-time parse-json json-to-xml xml-to-json
	current-group current-grouping-key regex-group copy-of snapshot accumulator-before accumulator-after`)

func isAllowed(function xml.Name) bool {
	if function.Space == functionNamespace {
		return slices.Contains(allowedFunctions, function.Local)
	}
	return slices.Contains(allowedLibraries, function.Space)
}
