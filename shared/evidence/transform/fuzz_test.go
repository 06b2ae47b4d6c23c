package transform

import (
	"encoding/xml"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

func FuzzGuard(f *testing.F) {
	f.Add([]byte(selecting("concat(a, 'b')")))
	f.Add([]byte(`<?xml version="1.0" encoding="windows-1257"?>` + sheet("1.0", "", "<xsl:include href='\xEB'/>")))
	f.Fuzz(func(t *testing.T, file []byte) {
		text, err := ReadStylesheet(file)
		if err != nil {
			return
		}
		require.True(t, utf8.ValidString(text))
		passed, err := Guard(text)
		if err != nil {
			return
		}
		for tokens := xml.NewDecoder(strings.NewReader(passed.Text)); ; {
			token, err := tokens.Token()
			if err != nil {
				return
			}
			require.IsNotType(t, xml.Directive{}, token)
			if el, ok := token.(xml.StartElement); ok && el.Name.Space == "http://www.w3.org/1999/XSL/Transform" {
				require.NotContains(t, []string{"import", "include", "document", "result-document", "source-document", "evaluate"}, el.Name.Local)
			}
		}
	})
}
