package citadele

import (
	"crypto/rsa"
	"errors"
	"net/url"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const replyKind = "AUTHRESP"

// Code is the outcome of a request, in three digits.
type Code string

// The codes that we know.
const (
	Success   Code = "100"
	Cancelled Code = "200"
	Failed    Code = "300"
)

// Reply is the bank's answer.
type Reply struct {
	Header
	Code Code
	// PersonCode and Person, the full name, come with Success. The code may be of any country.
	PersonCode, Person string
	// Extra are the elements that the reader was asked for, if they are there.
	Extra []signin.Parameter

	signatureValue string
}

// ReadReply takes a reply apart, and does not check its signature. Errors quote no value.
func ReadReply(root *etree.Element, extra ...string) (Reply, error) {
	var r reader
	header, amai := r.header(root, replyKind)
	m := Reply{Header: header, Code: Code(r.value(amai, "Code"))}
	if amai != nil && (len(m.Code) != 3 || strings.Trim(string(m.Code), "0123456789") != "") {
		r.Fault(amai, "Code is not three digits")
	}
	if m.Code == Success {
		m.PersonCode, m.Person = r.value(amai, "PersonCode"), r.value(amai, "Person")
		for _, name := range extra {
			if el := r.optional(amai, amaiNamespace, name); el != nil {
				m.Extra = append(m.Extra, signin.Parameter{Name: name, Value: r.Token(el)})
			}
		}
	}
	signature := r.optional(r.child(amai, amaiNamespace, "SignatureData"), xmlsig.Namespace, "Signature")
	m.signatureValue = strings.Join(strings.Fields(r.Text(r.optional(signature, xmlsig.Namespace, "SignatureValue"))), "")
	return m, r.Err()
}

// Bank is what we know of the sender of a reply.
type Bank struct {
	Code string
	Keys []*rsa.PublicKey
	// Extra names further elements to read, which only the contract with the bank defines.
	Extra []string
}

// Verify reads a reply that the bank must have signed, whole. The certificate in it is never
// trusted. A fault in the signature is an *xmlsig.Error.
func (b Bank) Verify(root *etree.Element) (Reply, error) {
	if _, err := xmlsig.Verify(root, xmlsig.Policy{Keys: b.Keys}); err != nil {
		return Reply{}, err
	}
	m, err := ReadReply(root, b.Extra...)
	if err != nil {
		return Reply{}, err
	}
	if m.From != b.Code {
		return Reply{}, errors.New("the reply's From is not the code of this bank")
	}
	return m, nil
}

// Parameters lists a successful reply for sourceData: the signed values that we read, and the signature.
func (m Reply) Parameters() []signin.Parameter {
	return append([]signin.Parameter{
		{Name: "Timestamp", Value: string(m.Timestamp)},
		{Name: "From", Value: m.From},
		{Name: "Request", Value: replyKind},
		{Name: "RequestUID", Value: m.UID},
		{Name: "PersonCode", Value: m.PersonCode},
		{Name: "Person", Value: m.Person},
		{Name: "Code", Value: string(m.Code)},
		{Name: "SignatureValue", Value: m.signatureValue},
	}, m.Extra...)
}

// Sign plays the bank: it returns the form that carries the reply.
func (m Reply) Sign(by Signer) (url.Values, error) {
	amai := m.start(replyKind)
	if m.Code == Success {
		xmldoc.AddText(amai, "PersonCode", m.PersonCode)
		xmldoc.AddText(amai, "Person", m.Person)
		for _, p := range m.Extra {
			xmldoc.AddText(amai, p.Name, p.Value)
		}
	}
	xmldoc.AddText(amai, "Code", string(m.Code))
	return by.finish(amai)
}
