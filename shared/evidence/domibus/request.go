package domibus

import (
	"encoding/base64"
	"encoding/xml"
	"io"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// request is an envelope to send: markup, with payloads that are encoded only as they are read.
type request []piece

type piece struct {
	markup string
	data   []byte
}

const sendingRole = "<accessPointRole>SENDING</accessPointRole>"

func operation(name, attributes, content string) request {
	return request{{markup: envelopeStart + "<soap:Body>" + startTag(name, attributes) + content + "</ws:" + name + ">" + envelopeEnd}}
}

func submission(m ebms.Message) request {
	r := request{
		{
			markup: envelopeStart + "<soap:Header>" + string(xmldoc.Write(m.Element())) +
				"</soap:Header><soap:Body>" + startTag("submitRequest", ""),
		},
	}
	for _, p := range m.Parts {
		r = append(r,
			piece{`<payload payloadId="` + escape(p.ID) + `" contentType="` + escape(p.MediaType) + `"><value>`, p.Data},
			piece{markup: "</value></payload>"})
	}
	return append(r, piece{markup: "</ws:submitRequest>" + envelopeEnd})
}

func startTag(name, attributes string) string {
	return "<ws:" + name + ` xmlns:ws="` + Namespace + `"` + attributes + ">"
}

func messageID(id string) string { return "<messageID>" + escape(id) + "</messageID>" }

func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder does not fail
	return out.String()
}

func (r request) size() (size int64) {
	for _, p := range r {
		size += int64(len(p.markup) + base64.StdEncoding.EncodedLen(len(p.data)))
	}
	return size
}

func (r request) body() io.ReadCloser {
	var readers []io.Reader
	for _, p := range r {
		readers = append(readers, strings.NewReader(p.markup), &encoder{data: p.data})
	}
	return io.NopCloser(io.MultiReader(readers...))
}
