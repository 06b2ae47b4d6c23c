package edm

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Text is a text in one language. The language is two capital letters, or empty if it was not given.
type Text struct{ Language, Value string }

// language falls back on the schema's default.
func (t Text) language() string { return cmp.Or(t.Language, "EN") }

// Identifier is a value in a scheme.
type Identifier struct{ Scheme, Value string }

// Date is a day, written 2006-01-02.
type Date string

// Address needs only its Country. Region is a NUTS code.
type Address struct{ Full, Number, PostCode, City, Street, Country, Region string }

const uuidShape = `[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}`

var (
	bareUUID   = regexp.MustCompile(`^` + uuidShape + `$`)
	uuidURN    = regexp.MustCompile(`^urn:uuid:` + uuidShape + `$`)
	twoLetters = regexp.MustCompile(`^[A-Z]{2}$`)
	repository = regexp.MustCompile(`^https://sr(?:\.[a-z]+)?\.oots\.tech\.ec\.europa\.eu/`)
)

// children passes over a field that we do not know, since later patches of a version add some.
func (r *reader) children(el *etree.Element, names ...string) xmldoc.Children {
	if el == nil {
		return nil
	}
	el.Child = slices.DeleteFunc(el.Child, func(token etree.Token) bool {
		child, isElement := token.(*etree.Element)
		unknown := isElement && !slices.ContainsFunc(names, func(name string) bool {
			return strings.EqualFold(strings.TrimRight(name, "?*+"), child.Tag)
		})
		r.expect(child, !unknown, "is not a field that we know here")
		return unknown
	})
	return r.Children(el, xmldoc.Sequence(sdg, names...))
}

func (r *reader) filled(el *etree.Element) string {
	text := r.Token(el)
	r.require(el, text != "", "is empty")
	return text
}

func (r *reader) uuid(el *etree.Element) string {
	text := r.Token(el)
	r.require(el, bareUUID.MatchString(text), "must be a UUID, with no prefix")
	return text
}

// reference reads the address of an entry in the Semantic Repository.
func (r *reader) reference(el *etree.Element) string {
	text := r.filled(el)
	r.prefer(el, repository.MatchString(text), "should be an address in the Semantic Repository")
	return text
}

// link reads an address to which a browser is sent.
func (r *reader) link(el *etree.Element) string {
	text := r.Token(el)
	u, err := url.Parse(text)
	secure := err == nil && strings.HasPrefix(text, "https://") && u.Host != ""
	if err == nil && u.Scheme == "http" &&
		(u.Hostname() == "127.0.0.1" || u.Hostname() == "localhost" || strings.HasSuffix(u.Hostname(), ".test")) {
		r.prefer(el, false, "must be an https address, except in a sandbox")
	} else {
		r.require(el, secure, "must be an https address")
		r.doubtUnless(el, secure, "must be an https address")
	}
	return text
}

// InRepository reports whether an address is in the Commission's Semantic Repository.
func InRepository(address string) bool { return repository.MatchString(address) }

// listed tolerates a code that the list lacks, since the lists grow.
func (r *reader) listed(el *etree.Element, code string, list []string, name string) {
	r.prefer(el, slices.Contains(list, code), fmt.Sprintf("%.40q is not a known %s", code, name))
}

func (r *reader) language(el *etree.Element, code string) string {
	upper := strings.ToUpper(code)
	r.prefer(el, code == "" || isLanguage(code), "the language should be a known one's two capital letters")
	if !isLanguage(upper) {
		return ""
	}
	return upper
}

func (r *reader) country(el *etree.Element) string {
	code := r.Token(el)
	r.require(el, twoLetters.MatchString(code), "must be a country's two capital letters")
	return code
}

func (r *reader) text(el *etree.Element) Text {
	return Text{r.language(el, attr(el, "", "lang")), r.filled(el)}
}

func (r *reader) identifier(el *etree.Element) Identifier {
	id := Identifier{attr(el, "", "schemeID"), r.filled(el)}
	r.require(el, len(id.Value) <= maxIdentifier, fmt.Sprintf("is past the limit of %d characters", maxIdentifier))
	return id
}

// date drops a zone, which does not change the day that is meant.
func (r *reader) date(el *etree.Element) Date {
	day, err := time.Parse(time.DateOnly, r.Token(el))
	if err != nil {
		day, err = time.Parse("2006-01-02Z07:00", r.Token(el))
	}
	if r.require(el, err == nil, "must be a date, written YYYY-MM-DD"); err != nil {
		start, _, _ := strings.Cut(r.Token(el), "T")
		if day, err = time.Parse(time.DateOnly, start); err != nil {
			return ""
		}
	}
	return Date(day.Format(time.DateOnly))
}

func (r *reader) address(el *etree.Element) Address {
	c := r.children(el, "FullAddress?", "LocatorDesignator?", "PostCode?",
		"PostCityName?", "Thoroughfare?", "AdminUnitLevel1", "AdminUnitLevel2?")
	return Address{
		Full: r.Token(c.One("FullAddress")), Number: r.Token(c.One("LocatorDesignator")), PostCode: r.Token(c.One("PostCode")),
		City: r.Token(c.One("PostCityName")), Street: r.Token(c.One("Thoroughfare")),
		Country: r.country(c.One("AdminUnitLevel1")), Region: r.Token(c.One("AdminUnitLevel2")),
	}
}

// put adds an element for each text that may be sent.
func put[T ~string](parent *etree.Element, name string, texts ...T) {
	for _, text := range texts {
		if text != "" && !isTooShort(name, string(text)) {
			xmldoc.AddText(parent, name, string(text))
		}
	}
}

// putTexts adds the first usable text in each language, since no two may share one.
func putTexts(parent *etree.Element, name string, texts []Text) {
	written := map[string]bool{}
	for _, text := range texts {
		if !written[text.language()] && !isTooShort(name, text.Value) {
			written[text.language()] = true
			xmldoc.AddText(parent, name, text.Value).CreateAttr("lang", text.language())
		}
	}
}

func (id Identifier) write(parent *etree.Element, name string) {
	if id.Value == "" {
		return
	}
	if el := xmldoc.AddText(parent, name, id.Value); id.Scheme != "" {
		el.CreateAttr("schemeID", id.Scheme)
	}
}

func (a Address) write(parent *etree.Element, name string) {
	if a == (Address{}) {
		return
	}
	el := xmldoc.Add(parent, name)
	put(el, "FullAddress", a.Full)
	put(el, "LocatorDesignator", a.Number)
	put(el, "PostCode", a.PostCode)
	put(el, "PostCityName", a.City)
	put(el, "Thoroughfare", a.Street)
	put(el, "AdminUnitLevel1", a.Country)
	if nutsCode.MatchString(a.Region) {
		put(el, "AdminUnitLevel2", a.Region)
	}
}
