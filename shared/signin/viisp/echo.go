package viisp

import (
	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Echo is the unsigned health message. The reply carries the same text.
type Echo struct {
	Text *string
}

var echoParts = xmldoc.Sequence(topology.HealthNamespace, "echo?")

// ReadEcho reads el.
func ReadEcho(el *etree.Element) (Echo, error) {
	var r xmldoc.Reader
	m := Echo{Text: readOptional(&r, r.Children(el, echoParts).One("echo"))}
	return m, r.Err()
}

// Response returns the reply to m.
func (m Echo) Response() *etree.Element {
	el := etree.NewElement("health:echoResponse")
	el.CreateAttr("xmlns:health", topology.HealthNamespace)
	addOptional(el, "echo", m.Text)
	return el
}
