// Package evidencetransform makes documents from a register's records, and renditions of other states'
// documents, by the catalogue's chains.
package evidencetransform

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/confine"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// budget is how long one event goes on starting documents. Another event takes the rest.
const budget = 3 * time.Second

// New returns the function.
func New() *host.Function { return host.New(topology.EvidenceTransform, assemble) }

type function struct {
	*exchange.Manager
	engine *engine.Engine
}

func assemble(app *host.App) {
	f := &function{Manager: exchange.New(app)}
	settings, err := f.Evidence.Transformations.Settings(app.PartnerClient())
	app.Check(err)
	confine.Warn(app.Log)
	f.engine, err = engine.New(settings)
	app.Check(err)
	host.On(app, events.EvidenceDataFetched, func(ctx context.Context, hint events.Exchange) error {
		return f.Provisions.Work(ctx, events.EvidenceDataFetched, hint.ExchangeID, f.provide)
	})
	host.On(app, events.EvidenceDocumentsConfirmed, func(ctx context.Context, hint events.Exchange) error {
		return f.Retrievals.Work(ctx, events.EvidenceDocumentsConfirmed, hint.ExchangeID, f.render)
	})
}

func (f *function) provide(ctx context.Context, p *provide.Provision) (func(*provide.Provision, time.Time), error) {
	claim, documents, more := p.Work, map[string]evidence.File{}, sweep.Within(budget)
	for _, record := range p.Records {
		if record.Document.Key != "" || len(documents) > 0 && !more() {
			continue
		}
		document, err := f.make(ctx, p.Form.Transformation, record.Source)
		if trouble, ok := troubleOf(err); ok {
			return func(p *provide.Provision, now time.Time) {
				p.DiscardAll(documents)
				p.Failed(claim, trouble, now)
			}, nil
		} else if err != nil {
			return nil, err
		}
		if documents[record.ID] = document; p.ReadableForm.Format == "" {
			continue
		}
		// Failing to make this one costs the person only this one.
		if readable, err := f.make(ctx, p.ReadableForm.Transformation, record.Source); f.Blame(ctx, p.First.Header, err) == nil {
			documents[provide.ReadableID(record.ID)] = readable
		}
	}
	return func(p *provide.Provision, now time.Time) { p.Made(claim, documents, now) }, nil
}

// make runs a transformation on a file. With none, the document is the file as it is.
func (f *function) make(ctx context.Context, transformation string, source evidence.File) (evidence.File, error) {
	data, err := f.Files.Get(ctx, source.Key)
	if err != nil {
		return evidence.File{}, err
	}
	if transformation == "" {
		return f.Keep(ctx, data)
	}
	t, err := f.SQL.Transformation(ctx, transformation)
	if err != nil {
		return evidence.File{}, err
	}
	return f.run(ctx, t, data)
}

// render puts one confirmed document through those of its requirement's transformations that take its format.
func (f *function) render(ctx context.Context, r *retrieve.Retrieval) (func(*retrieve.Retrieval, time.Time), error) {
	document, ids, _ := r.Untransformed()
	claim, format := r.Work, strings.Replace(document.Original.MediaType, "text/xml", "application/xml", 1)
	data, err := f.Files.Get(ctx, document.Original.Key)
	if err != nil {
		return nil, err
	}
	var made []retrieve.Rendition
	var troubles []provide.Trouble
	for _, id := range ids {
		t, err := f.SQL.Transformation(ctx, id)
		if err == nil && t.Input.MediaType() != format {
			continue
		}
		rendition := retrieve.Rendition{Transformation: id, Name: t.Name, Language: strings.ToUpper(string(t.Language))}
		if rendition.MediaType = t.Output().MediaType(); err == nil {
			t.Chain = t.Unsealed() // what it says is another state's word
			rendition.File, err = f.run(ctx, t, data)
		}
		if trouble, ok := troubleOf(err); ok {
			troubles = append(troubles, trouble)
		} else if err != nil {
			return nil, err
		} else {
			made = append(made, rendition)
		}
	}
	return func(r *retrieve.Retrieval, now time.Time) { r.Made(claim, made, troubles, now) }, nil
}

func (f *function) run(ctx context.Context, t catalogue.Transformation, data []byte) (_ evidence.File, err error) {
	job := engine.Job{Data: data, Language: t.Language, Now: f.Now()}
	if job.Classifiers, err = f.SQL.Classifiers(ctx, t.Classifiers()); err != nil {
		return evidence.File{}, err
	}
	document, err := f.engine.Run(ctx, t.Chain, job)
	if err != nil {
		return evidence.File{}, fmt.Errorf("%s, version %d: %w", t.ID, t.Version, err)
	}
	return f.Keep(ctx, document)
}

// troubleOf tells a fault of the chain or the data from a store's outage, which is only waited out.
func troubleOf(err error) (provide.Trouble, bool) {
	if _, failed := errors.AsType[*engine.Failure](err); !failed && !errors.Is(err, catalogue.ErrUnknown) {
		return provide.Trouble{}, false
	}
	return provide.Trouble{Cause: err.Error(), Temporary: errors.Is(err, engine.ErrTemporary)}, true
}
