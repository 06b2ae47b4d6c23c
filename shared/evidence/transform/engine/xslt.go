package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/confine"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Namespace is that of the classifiers in a stylesheet's input.
const Namespace = "urn:vartai:transform"

func (e *Engine) xslt(ctx context.Context, step transform.Step, job Job) ([]byte, error) {
	sheet, err := transform.Guard(step.Stylesheet)
	if err != nil {
		return nil, err
	}
	input, err := e.inputOf(step, job)
	if err != nil {
		return nil, err
	}
	program, err := e.processor(sheet.Version, parametersOf(step, job))
	if err != nil {
		return nil, err
	}
	out, err := program.Run(ctx, []byte(sheet.Text), input)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, e.explainProcessor(err)
	}
	return e.finish(ctx, step.Output, out, job)
}

// parseXML holds our own tree to the memory that a stylesheet has for the same document.
func (e *Engine) parseXML(what string, data []byte) (*etree.Element, error) {
	root, err := xmldoc.Parse(data, xmldoc.Options{SkipInstructions: true, MaxNodes: int(e.settings.Memory / xmldoc.NodeBytes)})
	if err != nil {
		return nil, failed(what+" is not sound XML with no DOCTYPE", err)
	}
	return root, nil
}

// inputOf writes the data afresh, so that a processor never meets what our own parser would refuse.
func (e *Engine) inputOf(step transform.Step, job Job) ([]byte, error) {
	root, err := e.parseXML("the input", job.Data)
	if err != nil {
		return nil, err
	}
	if len(ownElements(root)) > 0 {
		return nil, failed("the input uses the namespace "+Namespace+", which is kept for classifiers", nil)
	}
	for _, id := range step.Classifiers {
		labels, given := job.Classifiers[id]
		if !given {
			return nil, failed(fmt.Sprintf("classifier %q is missing", id), nil)
		}
		// All is in attributes, so that XSLT's built-in rules print none of it.
		classifier := root.CreateElement("v:classifier")
		classifier.CreateAttr("xmlns:v", Namespace)
		classifier.CreateAttr("id", id)
		for _, code := range slices.Sorted(maps.Keys(labels)) {
			entry := classifier.CreateElement("v:entry")
			entry.CreateAttr("code", code)
			entry.CreateAttr("label", labels[code].In(job.Language))
			entry.CreateAttr("lt", labels[code].LT)
			entry.CreateAttr("en", labels[code].EN)
		}
	}
	return xmldoc.Write(root), nil
}

func ownElements(root *etree.Element) []*etree.Element {
	return slices.DeleteFunc(slices.Collect(xmldoc.All(root)), func(el *etree.Element) bool { return el.NamespaceURI() != Namespace })
}

func parametersOf(step transform.Step, job Job) map[string]string {
	parameters := map[string]string{
		transform.LanguageParameter: string(job.Language),
		transform.TodayParameter:    job.Now.In(vilnius.Zone()).Format(time.DateOnly),
	}
	maps.Copy(parameters, step.Parameters)
	return parameters
}

func (e *Engine) explainProcessor(err error) error {
	complaint, complained := errors.AsType[*confine.Complaint](err)
	switch {
	case errors.Is(err, confine.ErrOutput):
		return e.tooLarge()
	case errors.Is(err, exec.ErrNotFound):
		return failed("the XSLT engine is not installed: "+err.Error(), nil)
	case !complained:
		return temporary("the XSLT engine could not be run: "+err.Error(), nil)
	case outOfMemory.MatchString(complaint.Text):
		return failed(fmt.Sprintf("the stylesheet is past the memory limit of %d MiB", e.settings.Memory>>20), err)
	}
	return failed("the stylesheet failed", err)
}

// finish holds the output to the step's word, and translates what is marked in it.
func (e *Engine) finish(ctx context.Context, format transform.Format, out []byte, job Job) ([]byte, error) {
	switch {
	case len(bytes.TrimSpace(out)) == 0:
		return nil, failed("the stylesheet made nothing", nil)
	case format == transform.XML:
		return e.translateXML(ctx, out, job.Language)
	case format == transform.HTML:
		return e.translateHTML(ctx, out, job.Language)
	case !json.Valid(out):
		return nil, failed("the output is not sound JSON", nil)
	}
	return out, nil
}
