package engine

import (
	"context"
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/pdf"
)

// printer is all that the engine knows of the PDF library.
type printer interface {
	Print(context.Context, pdf.Source) ([]byte, error)
	Seal(document []byte, now time.Time) ([]byte, error)
}

func newPrinter(seal *transform.Seal) (printer, error) {
	if seal == nil {
		return pdf.NewPrinter(nil, nil)
	}
	return pdf.NewPrinter(seal.Key, seal.Chain)
}

func (e *Engine) htmlToPDF(ctx context.Context, step transform.Step, job Job) ([]byte, error) {
	page, err := asText(job.Data)
	if err != nil {
		return nil, failed("the input is not HTML in UTF-8", err)
	}
	return e.print(ctx, step, pdf.Source{HTML: page, Language: string(job.Language), Now: job.Now})
}

func (e *Engine) genericPDF(ctx context.Context, step transform.Step, job Job) ([]byte, error) {
	root, err := e.parseXML("the input", job.Data)
	if err != nil {
		return nil, err
	}
	return e.print(ctx, step, pdf.Source{
		HTML: outline(root, step.Title, job.Language), XML: job.Data, Language: string(job.Language), Now: job.Now,
	})
}

func (e *Engine) print(ctx context.Context, step transform.Step, source pdf.Source) ([]byte, error) {
	if step.Seal && e.settings.Seal == nil {
		return nil, failed("the step asks for a seal: set evidence.transformations.seal", nil)
	}
	document, err := e.printer.Print(ctx, source)
	if refusal, ok := errors.AsType[*pdf.Refusal](err); ok {
		return nil, failed(refusal.Reason, refusal.Cause)
	} else if err != nil {
		return nil, failed("the page could not be laid out", err)
	}
	if !step.Seal {
		return document, nil
	}
	if document, err = e.printer.Seal(document, source.Now); err != nil {
		return nil, failed("the seal could not be made", err)
	}
	return document, nil
}
