package domibus

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Envelope is a request, a reply or a push.
type Envelope struct {
	// Messaging is the ebMS header and Operation the Body's child. Either may be nil.
	Messaging, Operation *etree.Element

	payloads []payload
	data     []byte
	// cut is why reading stopped before the end, if a limit made it.
	cut error
}

// Open reads an envelope, decoding its payloads as they arrive. size is its length, or -1.
// At a limit it stops and returns what came before; Message then names the limit.
func Open(r io.Reader, size, limit int64) (*Envelope, error) {
	s := newScanner(r, size, cmp.Or(limit, DefaultLimit))
	e := &Envelope{}
	if err := s.scan(); pastLimit(err) {
		e.cut = err
	} else if err != nil {
		return nil, err
	}
	root, err := xmldoc.Parse(s.document(), xmldoc.Options{SkipInstructions: true})
	if err != nil {
		return nil, cmp.Or(e.cut, err)
	}
	if !xmldoc.Is(root, SOAPNamespace, "Envelope") {
		return nil, fmt.Errorf("the root element is %.60s in %.100q, not a SOAP 1.2 Envelope", root.Tag, root.NamespaceURI())
	}
	e.Messaging, e.Operation = root.FindElement("Header/Messaging"), root.FindElement("Body/*")
	if e.cut != nil {
		return e, nil //nolint:nilerr // Message reports it
	}
	if len(root.SelectElements("Body")) != 1 || len(root.FindElements("Body/*")) > 1 {
		return nil, errors.New("the Envelope must have one Body, with at most one element")
	}
	e.payloads, e.data = s.payloads, s.data.bytes()
	return e, nil
}

func pastLimit(err error) bool {
	_, large := errors.AsType[*TooLarge](err)
	return large || errors.Is(err, errMarkup)
}

// Holds reports whether the Body holds that element of the plugin.
func (e *Envelope) Holds(name string) bool {
	return e.Operation != nil && xmldoc.Is(e.Operation, Namespace, name)
}

// Values returns the text of each of the operation's children of that name.
func (e *Envelope) Values(name string) (values []string) {
	if e.Operation == nil {
		return nil
	}
	for _, el := range e.Operation.SelectElements(name) {
		if value := text(el); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// Fault returns the fault that the Body holds, or nil.
func (e *Envelope) Fault() *Fault {
	if e.Operation == nil || !xmldoc.Is(e.Operation, SOAPNamespace, "Fault") {
		return nil
	}
	at := func(path string) string { return text(e.Operation.FindElement(path)) }
	return &Fault{cmp.Or(at("Detail/FaultDetail/code"), at("Code/Value")), cmp.Or(at("Detail/FaultDetail/message"), at("Reason/Text"))}
}

// Message joins the header with the payloads that it lists. With an error comes what could be read.
func (e *Envelope) Message() (ebms.Message, error) {
	if e.Messaging == nil {
		return ebms.Message{}, cmp.Or(e.cut, errors.New("the envelope has no ebMS header"))
	}
	m, findings := ebms.Read(e.Messaging)
	if findings.Foreign {
		return m, errors.Join(ErrForeign, findings.Broken)
	}
	if err := cmp.Or(e.cut, findings.Broken); err != nil {
		return m, err
	}
	for i := range m.Parts {
		if err := e.fill(&m.Parts[i]); err != nil {
			return m, fmt.Errorf("part %d: %w", i+1, err)
		}
	}
	return m, nil
}

func (e *Envelope) fill(part *ebms.Part) error {
	found := 0
	for _, p := range e.payloads {
		if p.id != part.ID {
			continue
		}
		if p.err != nil {
			return p.err
		}
		found++
		part.Data, part.MediaType = e.data[p.from:p.to:p.to], cmp.Or(part.MediaType, p.mediaType)
	}
	if found != 1 {
		return fmt.Errorf("%d payloads have its href as their payloadId, and exactly one must", found)
	}
	return nil
}

func text(el *etree.Element) string {
	var r xmldoc.Reader
	return strings.TrimSpace(r.Text(el))
}
