// Package engine runs transformation chains.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Job is one document to make.
type Job struct {
	Data     []byte
	Language lang.Language
	// Classifiers are labels by classifier id and code.
	Classifiers map[string]map[string]lang.Text
	Now         time.Time
}

// Engine runs chains, and is safe for concurrent use.
type Engine struct {
	settings transform.Settings
	printer  printer
	turns    *semaphore.Weighted
}

// Settings are an engine's limits and helpers. evidenceconfig.Transformations.Settings makes them.
type Settings = transform.Settings

// New returns an engine. It looks for xsltproc and Saxon only when a step needs them.
func New(s Settings) (*Engine, error) {
	s.Deadline = cmp.Or(s.Deadline, transform.DefaultDeadline)
	s.Memory = cmp.Or(s.Memory, transform.DefaultMemory)
	s.Output = cmp.Or(s.Output, transform.DefaultOutput)
	s.Parallel = cmp.Or(s.Parallel, transform.DefaultParallel)
	printer, err := newPrinter(s.Seal)
	if err != nil {
		return nil, err
	}
	return &Engine{s, printer, semaphore.NewWeighted(int64(s.Parallel))}, nil
}

// Run makes a document. Its error is always a *Failure.
func (e *Engine) Run(caller context.Context, chain transform.Chain, job Job) ([]byte, error) {
	if err := chain.Check(); err != nil {
		return nil, failed("the chain is faulty", err)
	}
	if err := e.turns.Acquire(caller, 1); err != nil {
		return nil, temporary("the call ended while other documents were being made", err)
	}
	defer e.turns.Release(1)
	ctx, cancel := context.WithTimeout(caller, e.settings.Deadline)
	defer cancel()

	job.Language = cmp.Or(job.Language, lang.Lithuanian)
	for i, step := range chain.Steps {
		var err error
		if job.Data, err = e.step(ctx, step, job); err != nil {
			failure := e.explain(caller, ctx, err)
			failure.Reason = fmt.Sprintf("step %d (%s): %s", i+1, step.Kind, failure.Reason)
			return nil, failure
		}
	}
	return job.Data, nil
}

func (e *Engine) step(ctx context.Context, step transform.Step, job Job) (out []byte, err error) {
	switch step.Kind {
	case transform.JSONToXML:
		out, err = e.jsonToXML(job.Data)
	case transform.XSLT:
		out, err = e.xslt(ctx, step, job)
	case transform.GenericPDF:
		out, err = e.genericPDF(ctx, step, job)
	case transform.HTMLToPDF:
		out, err = e.htmlToPDF(ctx, step, job)
	}
	if err == nil && int64(len(out)) > e.settings.Output {
		return nil, e.tooLarge()
	}
	return out, err
}

// explain tells the caller's deadline, after which a retry may work, from the chain's own.
func (e *Engine) explain(caller, chain context.Context, err error) *Failure {
	failure, explained := errors.AsType[*Failure](err)
	switch {
	case errors.Is(err, ErrTemporary):
		return failure
	case caller.Err() != nil:
		return temporary("the call ended first", caller.Err())
	case chain.Err() != nil:
		return failed(fmt.Sprintf("past the deadline of %v", e.settings.Deadline), nil)
	case explained:
		return failure
	}
	return failed("it failed", err)
}

func (e *Engine) tooLarge() *Failure {
	return failed(fmt.Sprintf("the output is past the limit of %d KiB", e.settings.Output>>10), nil)
}
