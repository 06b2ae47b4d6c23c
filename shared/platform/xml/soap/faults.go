package soap

import (
	"net/http"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const errorNamespace = "urn:vartai:error:1"

// declared maps our kinds to the two fault details that the WSDL declares.
var declared = map[*fault.Kind]string{
	fault.InvalidSignature: "invalidSignatureException",
	fault.InvalidXML:       "invalidXmlException",
	fault.PostbackRefused:  "invalidXmlException",
	fault.TooLarge:         "invalidXmlException",
}

// NewFault builds the fault for a kind of failure. The declared detail comes first, since
// generated clients choose an exception by it. Ours follows, with the code and request id.
func NewFault(kind *fault.Kind, text, requestID string) Fault {
	f := Fault{Code: "soap:Client", Text: text}
	if kind.Status >= http.StatusInternalServerError {
		f.Code = "soap:Server"
	}
	if name, ok := declared[kind]; ok {
		detail := etree.NewElement("authentication:" + name)
		detail.CreateAttr("xmlns:authentication", topology.AuthenticationNamespace)
		f.Details = append(f.Details, detail)
	}
	ours := etree.NewElement("vartai:error")
	ours.CreateAttr("xmlns:vartai", errorNamespace)
	ours.CreateAttr("code", kind.Code)
	ours.CreateAttr("requestId", requestID)
	f.Details = append(f.Details, ours)
	return f
}

// FaultCode returns what NewFault put in f. Both values are empty for another server's fault.
func FaultCode(f Fault) (code, requestID string) {
	for _, detail := range f.Details {
		if xmldoc.Is(detail, errorNamespace, "error") {
			return xmldoc.Attr(detail, "code"), xmldoc.Attr(detail, "requestId")
		}
	}
	return "", ""
}
