package requests

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// requestPart is a message's body or one of its documents.
type requestPart struct {
	evidence.Part
	// name has no ending, and nothing in it comes from the sender.
	name string
}

func (p requestPart) isBody() bool { return p.MediaType == ebms.BodyType }

// shownAs is its media type for a browser.
func (p requestPart) shownAs() string {
	if p.isBody() {
		return "application/xml"
	}
	return p.MediaType
}

func (p requestPart) fileName() string { return p.name + web.Extension(p.shownAs()) }

func messageName(index int, m evidencestore.Message) string {
	kind := map[ebms.Action]string{ebms.Request: "request", ebms.Response: "response", ebms.Exception: "exception"}[m.Action]
	return fmt.Sprintf("%02d-%s", index+1, cmp.Or(kind, "message"))
}

func (r requestFile) parts() (all []requestPart) {
	for i, m := range r.messages {
		if r.external && r.describesWithheld(m) {
			continue
		}
		for j, part := range m.Parts {
			if p := (requestPart{part, fmt.Sprint(messageName(i, m), "-", j+1)}); p.isBody() || r.showsDocument(m, part) {
				all = append(all, p)
			}
		}
	}
	return all
}

// describesWithheld reports whether a message's body tells of a document that the person has not handed over.
func (r requestFile) describesWithheld(m evidencestore.Message) bool {
	return m.Incoming && slices.ContainsFunc(m.Parts, func(p evidence.Part) bool {
		return p.MediaType != ebms.BodyType && !r.showsDocument(m, p)
	})
}

// showsDocument is true only of what the person has agreed to hand over. A SER process's documents
// need its own right, and have their own access history.
func (r requestFile) showsDocument(m evidencestore.Message, part evidence.Part) bool {
	if r.retrieval == nil {
		return !m.Incoming && !r.Anonymised
	}
	return r.retrieval.Stage == retrieve.Ready && !r.Simplified &&
		slices.ContainsFunc(r.retrieval.Documents, func(d retrieve.Document) bool { return d.Original.Key == part.Key })
}

// readPart gives a body without its preview link, with which an administrator could take the person's place.
func (f *Screens) readPart(v *console.Visit, p requestPart, anonymous bool) ([]byte, error) {
	raw, err := f.Exchanges.Document(v.Context(), p.File)
	if err != nil || !p.isBody() {
		return raw, err
	}
	hidden := edm.Links
	if anonymous {
		hidden = slices.Concat(edm.Links, edm.People)
	}
	if raw, err = edm.Mask(raw, hidden); err != nil {
		return nil, evidence.ErrDocumentUnknown.Saying("the message is not well-formed XML, so nothing in it can be masked")
	}
	return raw, nil
}

func (f *Screens) anonymousRequest(v *console.Visit, r requestFile) (console.Reply, error) {
	for _, m := range r.messages {
		if body, ok := m.Body(); ok && m.MessageID == r.Header.MessageID {
			data, err := f.readPart(v, requestPart{Part: body}, true)
			return console.File{Name: "request-" + r.ID + ".xml", MediaType: "application/xml", Data: data}, err
		}
	}
	return nil, evidence.ErrDocumentUnknown
}

func (f *Screens) messageFile(v *console.Visit, r requestFile) (console.Reply, error) {
	for _, p := range r.parts() {
		if p.name == v.Field("name") {
			v.Note("file", p.fileName())
			data, err := f.readPart(v, p, r.Anonymised)
			return console.Document{Name: p.name, MediaType: p.shownAs(), Data: data}, err
		}
	}
	return nil, evidence.ErrDocumentUnknown
}

// conversationArchive is made in memory, so that a failure is an error page and never half a file.
func (f *Screens) conversationArchive(v *console.Visit, r requestFile) (console.Reply, error) {
	const overhead = 4 << 10
	size := int64(len(r.messages)) * overhead
	for _, p := range r.parts() {
		size += p.Size + overhead
	}
	if limit := 2 * f.App.Config.Limits.EvidenceMessage; size > int64(limit) {
		return nil, fault.TooLarge.Saying(fmt.Sprintf("an archive holds up to %v; download the files one by one", limit))
	}
	file := bytes.NewBuffer(make([]byte, 0, size))
	archive := zip.NewWriter(file)
	err := f.packConversation(v, r, func(name string, data []byte) error {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name, Modified: f.App.Now()})
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	})
	err = cmp.Or(err, archive.Close())
	return console.File{Name: "conversation-" + r.ID + ".zip", MediaType: "application/zip", Data: file.Bytes()}, err
}

// packConversation adds each message's header and files, and a list of those that can no longer be had.
func (f *Screens) packConversation(v *console.Visit, r requestFile, add func(name string, data []byte) error) error {
	for i, m := range r.messages {
		header := ebms.Message{Header: m.Header}
		for _, p := range m.Parts {
			header.Parts = append(header.Parts, ebms.Part{ID: p.ID, MediaType: p.MediaType})
		}
		if err := add(messageName(i, m)+"-as4-header.xml", xmldoc.Write(header.Element())); err != nil {
			return err
		}
	}
	var missing []byte
	for _, p := range r.parts() {
		data, err := f.readPart(v, p, r.Anonymised)
		if errors.Is(err, evidence.ErrDocumentUnknown) {
			missing = fmt.Appendf(missing, "%s  %s\n", p.SHA256, p.fileName())
			continue
		}
		if err == nil {
			err = add(p.fileName(), data)
		}
		if err != nil {
			return err
		}
	}
	if missing == nil {
		return nil
	}
	return add("missing.sha256", missing)
}
