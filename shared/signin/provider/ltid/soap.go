package ltid

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// DefaultNamespace is the vendor's. The service's manual also prints it as tsp.etrionika.net.
const DefaultNamespace = "http://tsp.etronika.net/"

const arraysNamespace = "http://schemas.microsoft.com/2003/10/Serialization/Arrays"

// SOAP is the SOAP 1.1 binding. All methods share the service's address.
type SOAP struct {
	Namespace string
	// ActionPrefix comes before an operation's name in SOAPAction. By default it is the namespace.
	ActionPrefix string
}

var (
	soapParameters = map[parts][]string{
		nothing:  {"SP"},
		aKey:     {"SP", "PublicKey"},
		aSession: {"SP", "SessionNumber"},
		aPerson:  {"SP", "Person"},
		aTask:    {"SP", "Person", "HashUsage", "DTBS", "DTBD", "Timeout"},
	}
	soapResults = map[parts][]string{
		aKey:         {"Error", "PublicKey?"},
		dates:        {"Error", "DateFrom?", "DateTill?"},
		aSession:     {"Error", "SessionNumber?"},
		anOutcome:    {"Error", "Status?", "Signature?", "Certificate?", "OCSPResponse?", "OCSPCertificate?"},
		aCertificate: {"Error", "CertificateAUT?", "CertificateSIG?"},
	}
)

// Route implements Binding.
func (s SOAP) Route(address string, m Method) (string, http.Header) {
	action := cmp.Or(s.ActionPrefix, s.Namespace) + methods[m].element
	return address, http.Header{"Content-Type": {soap.ContentType}, "Soapaction": {`"` + action + `"`}}
}

// WriteRequest implements Binding.
func (s SOAP) WriteRequest(r Request) ([]byte, error) {
	message := s.element(methods[r.Method].element)
	license := xmldoc.Add(message, "SP")
	xmldoc.AddText(license, "LicenseNumber", r.License)
	xmldoc.AddText(license, "MAC", base64.StdEncoding.EncodeToString(r.MAC))
	switch methods[r.Method].takes {
	case aKey:
		xmldoc.AddText(message, "PublicKey", r.PublicKey)
	case aSession:
		xmldoc.AddText(message, "SessionNumber", r.Session.String())
	case aPerson:
		addPerson(message, r.Person)
	case aTask:
		addPerson(message, r.Person)
		xmldoc.AddText(message, "HashUsage", string(r.Hash))
		data := xmldoc.Add(message, "DTBS")
		for _, item := range r.Data {
			if text := base64.StdEncoding.EncodeToString(item); r.Method == Sign {
				addItem(data, "base64Binary", text)
			} else {
				data.SetText(text)
			}
		}
		xmldoc.AddText(message, "DTBD", r.Display)
		xmldoc.AddText(message, "Timeout", strconv.Itoa(r.Seconds))
	default:
	}
	return soap.Wrap(message), nil
}

// ReadRequest reads what was posted to the service's address.
func (s SOAP) ReadRequest(body []byte) (Request, error) {
	message, err := soap.Open(body, xmldoc.Options{})
	if err != nil {
		return Request{}, err
	}
	var r Request
	for method, about := range methods {
		if xmldoc.Is(message, s.Namespace, about.element) {
			r.Method = method
		}
	}
	if r.Method == "" {
		return r, fmt.Errorf("the message is not a method in the namespace %s", s.Namespace)
	}
	in := soapReader{namespace: s.Namespace}
	fields := in.fields(message, soapParameters[methods[r.Method].takes]...)
	license := in.fields(fields.One("SP"), "LicenseNumber", "MAC")
	person := in.fields(fields.One("Person"), "PersonCode", "CompanyCode?")
	r.License, r.MAC = in.Text(license.One("LicenseNumber")), in.bytes(license.One("MAC"))
	r.PublicKey, r.Session = in.Text(fields.One("PublicKey")), Session(in.number(fields.One("SessionNumber")))
	r.Person = Person{in.Text(person.One("PersonCode")), in.Text(person.One("CompanyCode"))}
	r.Hash, r.Display, r.Seconds = HashType(in.Token(fields.One("HashUsage"))), in.Text(fields.One("DTBD")), in.number(fields.One("Timeout"))
	items := fields["DTBS"]
	if r.Method == Sign {
		items = in.Children(fields.One("DTBS"), xmldoc.Sequence(arraysNamespace, "base64Binary*"))["base64Binary"]
	}
	for _, item := range items {
		r.Data = append(r.Data, in.bytes(item))
	}
	return r, in.Err()
}

// WriteReply writes the answer to a method.
func (s SOAP) WriteReply(to Method, r Reply) ([]byte, error) {
	message := s.element(methods[to].element + "Response")
	result := xmldoc.Add(message, methods[to].element+"Result")
	outcome := result
	if methods[to].gives != nothing {
		outcome = xmldoc.Add(result, "Error")
	}
	xmldoc.AddText(outcome, "ErrorNumber", strconv.Itoa(int(r.Code)))
	addOrNil(outcome, "ErrorMessage", r.Message)
	addOrNil(outcome, "MAC", base64.StdEncoding.EncodeToString(r.MAC))
	switch methods[to].gives {
	case aKey:
		addOrNil(result, "PublicKey", r.PublicKey)
	case dates:
		addOrNil(result, "DateFrom", writeDate(r.From, dateOnWire))
		addOrNil(result, "DateTill", writeDate(r.Till, dateOnWire))
	case aSession:
		xmldoc.AddText(result, "SessionNumber", r.Session.String())
	case anOutcome:
		xmldoc.AddText(result, "Status", string(cmp.Or(r.Status, Failed)))
		signatures := xmldoc.Add(result, "Signature")
		for _, signature := range r.Signatures {
			addItem(signatures, "string", signature)
		}
		addOrNil(result, "Certificate", r.Certificate)
	case aCertificate:
		addOrNil(result, "CertificateSIG", r.Certificate)
	default:
	}
	return soap.Wrap(message), nil
}

// ReadReply implements Binding.
func (s SOAP) ReadReply(to Method, body []byte) (Reply, error) {
	message, err := soap.Open(body, xmldoc.Options{})
	if err != nil {
		return Reply{}, err
	}
	if fault, err := soap.ReadFault(message); !errors.Is(err, soap.ErrNotFault) {
		return Reply{}, fmt.Errorf("the reply is a SOAP fault with the code %.80q", fault.Code)
	}
	name := methods[to].element
	if !xmldoc.Is(message, s.Namespace, name+"Response") {
		return Reply{}, fmt.Errorf("the reply is %.60s in %.100q, not %sResponse in %q", message.Tag, message.NamespaceURI(), name, s.Namespace)
	}
	in := soapReader{namespace: s.Namespace}
	result := in.fields(message, name+"Result").One(name + "Result")
	var fields xmldoc.Children
	if gives := methods[to].gives; gives != nothing {
		fields = in.fields(result, soapResults[gives]...)
		result = fields.One("Error")
	}
	outcome := in.fields(result, "ErrorNumber", "ErrorMessage?", "MAC?")
	r := Reply{
		Code: Code(in.number(outcome.One("ErrorNumber"))), Message: in.Text(outcome.One("ErrorMessage")), MAC: in.bytes(outcome.One("MAC")),
		PublicKey: in.Text(fields.One("PublicKey")), From: in.date(fields.One("DateFrom")), Till: in.date(fields.One("DateTill")),
		Session: Session(in.number(fields.One("SessionNumber"))), Status: xmldoc.Enum(&in.Reader, fields.One("Status"), statuses),
		Certificate: in.Text(cmp.Or(fields.One("Certificate"), fields.One("CertificateSIG"))),
	}
	// No example shows a signature over SOAP, and its type is given as string[][]: take every leaf.
	if list := fields.One("Signature"); list != nil {
		for item := range xmldoc.All(list) {
			if item != list && len(item.ChildElements()) == 0 {
				r.Signatures = append(r.Signatures, in.Text(item))
			}
		}
	}
	return r, in.Err()
}

func (s SOAP) element(name string) *etree.Element {
	el := etree.NewElement("tsp:" + name)
	el.CreateAttr("xmlns:tsp", s.Namespace)
	return el
}

func addPerson(parent *etree.Element, p Person) {
	person := xmldoc.Add(parent, "Person")
	xmldoc.AddText(person, "PersonCode", p.PersonCode)
	xmldoc.AddText(person, "CompanyCode", p.CompanyCode)
}

func addItem(list *etree.Element, kind, text string) {
	list.CreateAttr("xmlns:arr", arraysNamespace)
	list.CreateElement("arr:" + kind).SetText(text)
}

func addOrNil(parent *etree.Element, name, text string) {
	if el := xmldoc.AddText(parent, name, text); text == "" {
		el.CreateAttr("xmlns:i", "http://www.w3.org/2001/XMLSchema-instance")
		el.CreateAttr("i:nil", "true")
	}
}

// soapReader reads the service's types. A missing element gives the zero value.
type soapReader struct {
	xmldoc.Reader
	namespace string
}

func (in *soapReader) fields(parent *etree.Element, names ...string) xmldoc.Children {
	return in.Children(parent, xmldoc.Sequence(in.namespace, names...))
}

func (in *soapReader) number(el *etree.Element) int {
	n, err := strconv.Atoi(in.Token(el))
	if el != nil && err != nil {
		in.Fault(el, "is not a whole number")
	}
	return n
}

func (in *soapReader) bytes(el *etree.Element) []byte {
	value, err := base64.StdEncoding.AppendDecode(nil, []byte(withoutSpace(in.Text(el))))
	if err != nil {
		in.Fault(el, "is not base64")
	}
	return value
}

func (in *soapReader) date(el *etree.Element) time.Time {
	t, err := readDate(in.Token(el))
	if err != nil {
		in.Fault(el, err.Error())
	}
	return t
}
