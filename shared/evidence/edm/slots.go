package edm

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// slotType is a SlotValue's xsi:type, without its prefix.
type slotType string

const (
	stringSlot   slotType = "StringValueType"
	booleanSlot  slotType = "BooleanValueType"
	dateTimeSlot slotType = "DateTimeValueType"
	textsSlot    slotType = "InternationalStringValueType"
	anySlot      slotType = "AnyValueType"
	setSlot      slotType = "CollectionValueType"

	collectionSet = "urn:oasis:names:tc:ebxml-regrep:CollectionType:Set"
)

// slots are the named slots of one element, in any order. One that is absent reads as nil.
type slots struct {
	*reader
	parent *etree.Element
	named  map[string]*etree.Element
}

// open reads an element that starts with slots, and returns them and its other children. A slot's
// name ends in ? if it is optional.
func (r *reader) open(el *etree.Element, names []string, rest ...[]xmldoc.Part) (slots, xmldoc.Children) {
	children := r.Children(el, slices.Concat(append([][]xmldoc.Part{xmldoc.Sequence(rim, "Slot*")}, rest...)...))
	s := slots{r, el, map[string]*etree.Element{}}
	for _, slot := range children["Slot"] {
		name := attr(slot, "", "name")
		r.require(slot, s.named[name] == nil, "may appear only once")
		r.doubtUnless(slot, s.named[name] == nil || name != metadataSlot, "may appear only once")
		r.expect(slot, slices.Contains(names, name) || slices.Contains(names, name+"?"), "is not a slot that we know here")
		s.named[name] = slot
	}
	s.need(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return strings.HasSuffix(name, "?") })...)
	return s, children
}

func (s slots) need(names ...string) {
	for _, name := range names {
		s.require(s.parent, s.named[name] != nil, "the slot "+name+" is missing")
	}
}

func (s slots) content(name string, want slotType, sequence []xmldoc.Part) xmldoc.Children {
	value := s.Children(s.named[name], xmldoc.Sequence(rim, "SlotValue")).One("SlotValue")
	s.requireType(value, string(want))
	s.prefer(value, want != setSlot || attr(value, "", "collectionType") == collectionSet, "collectionType should be "+collectionSet)
	return s.Children(value, sequence)
}

// hasType takes any prefix, since the type's name alone is distinct.
func hasType(el *etree.Element, want string) bool {
	name := attr(el, xsi, "type")
	return name[strings.IndexByte(name, ':')+1:] == want
}

func (r *reader) requireType(el *etree.Element, want string) {
	r.require(el, hasType(el, want), "xsi:type must be "+want)
}

func (s slots) value(name string, want slotType) *etree.Element {
	return s.content(name, want, xmldoc.Sequence(rim, "Value")).One("Value")
}

func (s slots) one(name, tag string) *etree.Element {
	return s.content(name, anySlot, xmldoc.Sequence(sdg, tag)).One(tag)
}

func (s slots) set(name, tag string) []*etree.Element {
	members := each(s.content(name, setSlot, xmldoc.Sequence(rim, "Element+"))["Element"], func(el *etree.Element) *etree.Element {
		s.requireType(el, string(anySlot))
		return s.Children(el, xmldoc.Sequence(sdg, tag)).One(tag)
	})
	return slices.DeleteFunc(members, func(el *etree.Element) bool { return el == nil })
}

func (s slots) texts(name string) []Text {
	return each(s.Children(s.value(name, textsSlot), xmldoc.Sequence(rim, "LocalizedString+"))["LocalizedString"],
		func(el *etree.Element) Text {
			language := el.SelectAttrValue("xml:lang", "")
			if language == "" {
				s.prefer(el, false, "xml:lang is missing")
				language = attr(el, "", "lang")
			}
			s.require(el, attr(el, "", "value") != "", "value is empty")
			return Text{s.language(el, language), attr(el, "", "value")}
		})
}

// time takes a time with no offset to be in UTC.
func (s slots) time(name string) time.Time {
	el := s.value(name, dateTimeSlot)
	at, err := time.Parse(time.RFC3339, s.Token(el))
	if err != nil {
		at, err = time.Parse("2006-01-02T15:04:05", s.Token(el))
	}
	s.require(el, err == nil, fmt.Sprintf("%.40q is not an xs:dateTime", s.Token(el)))
	return at.UTC()
}

func addSlot(parent *etree.Element, name string, kind slotType) *etree.Element {
	slot := parent.CreateElement("rim:Slot")
	slot.CreateAttr("name", name)
	value := slot.CreateElement("rim:SlotValue")
	value.CreateAttr("xsi:type", "rim:"+string(kind))
	return value
}

// addValue leaves an empty slot out, as do the three below.
func addValue(parent *etree.Element, name string, kind slotType, text string) {
	if text != "" {
		xmldoc.AddText(addSlot(parent, name, kind), "Value", text)
	}
}

func addTime(parent *etree.Element, name string, at time.Time) {
	if !at.IsZero() {
		addValue(parent, name, dateTimeSlot, at.UTC().Format(time.RFC3339Nano))
	}
}

func addTexts(parent *etree.Element, name string, texts []Text) {
	if len(texts) == 0 {
		return
	}
	value := xmldoc.Add(addSlot(parent, name, textsSlot), "Value")
	for _, text := range texts {
		el := xmldoc.Add(value, "LocalizedString")
		el.CreateAttr("xml:lang", text.language())
		el.CreateAttr("value", text.Value)
	}
}

func addSet[T any](parent *etree.Element, name, tag string, members []T, write func(T, *etree.Element)) {
	if len(members) == 0 {
		return
	}
	value := addSlot(parent, name, setSlot)
	value.CreateAttr("collectionType", collectionSet)
	for _, member := range members {
		el := xmldoc.Add(value, "Element")
		el.CreateAttr("xsi:type", "rim:"+string(anySlot))
		write(member, el.CreateElement("sdg:"+tag))
	}
}

func addOne(parent *etree.Element, name, tag string) *etree.Element {
	return addSlot(parent, name, anySlot).CreateElement("sdg:" + tag)
}
