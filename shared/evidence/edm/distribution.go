package edm

import (
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Distribution is a form in which evidence comes.
type Distribution struct {
	Format string
	// In a request, Languages are for 2.0 alone, and empty means the request's Language.
	Languages []string
	// Transformation is not written in 2.0.
	ConformsTo, Transformation string
	// Associated are the supplements that a 2.0 request would like too.
	Associated []DocumentRole
}

// Distributions returns every form that the request accepts, the preferred one first.
func (m Request) Distributions() []Distribution {
	return append([]Distribution{m.Distribution}, m.Alternatives...)
}

func (r *reader) distribution(c xmldoc.Children) Distribution {
	d := Distribution{
		Format: r.format(c.One("Format")), ConformsTo: r.reference(c.One("ConformsTo")), Transformation: r.reference(c.One("Transformation")),
		Associated: each(c["AssociatedDocumentRequest"], func(el *etree.Element) DocumentRole { return xmldoc.Enum(&r.Reader, el, supplements) }),
	}
	for _, language := range c["Language"] {
		if code := r.language(language, r.Token(language)); code != "" {
			d.Languages = append(d.Languages, code)
		}
	}
	r.only(c.One("Transformation"), !r.dialect.manyDistributions)
	r.require(c.One("Transformation"), d.ConformsTo != "", "needs a ConformsTo beside it")
	return d
}

func (r *reader) format(el *etree.Element) string {
	format := r.filled(el)
	r.listed(el, format, mediaTypes, "format")
	return format
}

// Formats of one DistributedAs each repeat its other parts, so these bound what a request can make us store.
const (
	maxForms    = 100
	maxFormSize = 2000
)

// wanted reads a request's DistributedAs elements.
func (r *reader) wanted(elements []*etree.Element, m *Request) {
	if len(elements) == 0 {
		return
	}
	if !r.dialect.manyDistributions {
		r.require(elements[len(elements)-1], len(elements) == 1, "may appear only once")
		m.Distribution = r.distribution(r.children(elements[0], "Format", "ConformsTo?", "Transformation?"))
		return
	}
	all := slices.Concat(each(elements, r.forms)...)
	if len(all) > maxForms {
		r.Fault(elements[0], fmt.Sprintf("is past the limit of %d formats", maxForms))
		return
	}
	if languages := all[0].Languages; len(languages) > 0 {
		m.Language = languages[0]
	}
	for i, d := range all {
		if slices.Equal(d.Languages, []string{m.Language}) {
			all[i].Languages = nil
		}
	}
	m.Distribution, m.Alternatives = all[0], append(m.Alternatives, all[1:]...)
}

// forms reads a DistributedAs of 2.0 as one Distribution for each of its formats.
func (r *reader) forms(el *etree.Element) []Distribution {
	c := r.children(el, "Format+", "Language*", "ConformsTo?", "Transformation?", "AssociatedDocumentRequest*")
	d := r.distribution(c)
	forms := []Distribution{d}
	if len(fmt.Sprint(d)) > maxFormSize {
		r.Fault(el, fmt.Sprintf("is past the limit of %d characters", maxFormSize))
		return forms
	}
	for i := 1; i < len(c["Format"]); i++ {
		d.Format = r.format(c["Format"][i])
		forms = append(forms, d)
	}
	return forms
}

func (m Request) writeWanted(parent *etree.Element, d dialect) {
	if !d.manyDistributions {
		m.Distribution.Languages = nil
		m.Distribution.write(xmldoc.Add(parent, "DistributedAs"), d)
		return
	}
	for _, form := range m.Distributions() {
		if len(form.Languages) == 0 {
			form.Languages = []string{m.Language}
		}
		el := xmldoc.Add(parent, "DistributedAs")
		form.write(el, d)
		put(el, "AssociatedDocumentRequest", form.Associated...)
	}
}

func (form Distribution) write(el *etree.Element, d dialect) {
	put(el, "Format", form.Format)
	put(el, "Language", form.Languages...)
	put(el, "ConformsTo", form.ConformsTo)
	if !d.manyDistributions {
		put(el, "Transformation", form.Transformation)
	}
}
