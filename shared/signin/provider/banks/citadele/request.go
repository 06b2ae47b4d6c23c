package citadele

import (
	"crypto/rsa"
	"net/url"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
)

const requestKind = "AUTHREQ"

// Request asks the bank's Lithuanian branch who its customer is.
type Request struct {
	Header
	ReturnURL string
}

// Sign returns the form that a browser takes to the bank.
func (m Request) Sign(by Signer) (url.Values, error) {
	amai := m.start(requestKind)
	xmldoc.AddText(amai, "Location", "LT")
	xmldoc.AddText(amai, "ReturnURL", m.ReturnURL)
	return by.finish(amai)
}

// VerifyRequest plays the bank: it reads a document that one of the keys must have signed.
func VerifyRequest(root *etree.Element, keys []*rsa.PublicKey) (Request, error) {
	if _, err := xmlsig.Verify(root, xmlsig.Policy{Keys: keys}); err != nil {
		return Request{}, err
	}
	var r reader
	header, amai := r.header(root, requestKind)
	m := Request{header, r.value(amai, "ReturnURL")}
	return m, r.Err()
}
