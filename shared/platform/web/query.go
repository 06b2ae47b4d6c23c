package web

import (
	"net/url"
	"strings"
)

// WithQuery adds fields to an address, and leaves the rest of it as it came.
func WithQuery(address string, fields url.Values) string {
	if len(fields) == 0 {
		return address
	}
	end := strings.IndexByte(address+"#", '#')
	separator := "?"
	if strings.Contains(address[:end], "?") {
		separator = "&"
	}
	return address[:end] + separator + fields.Encode() + address[end:]
}
