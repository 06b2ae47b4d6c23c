// Package store reads the JSON documents that the stores keep, each with the number of its format.
package store

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// Read decodes a document of the given format. what names it in an error, which never quotes it.
func Read[Document any](what string, text []byte, format int) (document Document, _ error) {
	// We write the format first, so this seldom costs a second pass.
	if !bytes.HasPrefix(text, fmt.Appendf(nil, `{"format":%d,`, format)) {
		var stated struct{ Format int }
		if json.Unmarshal(text, &stated) != nil {
			return document, damaged(what)
		} else if stated.Format != format {
			return document, UnknownFormat(what, stated.Format)
		}
	}
	if json.Unmarshal(text, &document) != nil {
		return document, damaged(what)
	}
	return document, nil
}

// UnknownFormat is the error for a format that this version does not have.
func UnknownFormat(what string, format int) error {
	return fmt.Errorf("%s is stored in format %d, which this version cannot read", what, format)
}

func damaged(what string) error { return fmt.Errorf("%s is stored, but damaged", what) }
