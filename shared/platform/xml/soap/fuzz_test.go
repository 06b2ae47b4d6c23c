package soap

import (
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

func FuzzReadFault(f *testing.F) {
	f.Add(Wrap(Fault{Code: "soap:Client", Text: "too_large: ž", Details: []*etree.Element{etree.NewElement("detail")}}.Element()), "text/xml; charset=windows-1257")
	f.Fuzz(func(t *testing.T, raw []byte, contentType string) {
		message, err := Open(raw, Options(contentType, 0))
		if err != nil {
			return
		}
		if read, err := ReadFault(message); err == nil {
			message, err = Open(Wrap(Fault{Code: read.Code, Text: read.Text}.Element()), xmldoc.Options{})
			require.NoError(t, err)
			again, err := ReadFault(message)
			require.NoError(t, err)
			require.Equal(t, []string{read.Code, read.Text}, []string{again.Code, again.Text})
		}
	})
}
