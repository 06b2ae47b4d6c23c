package host

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"

	"github.com/cloudevents/sdk-go/v2/event"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// OnTick connects a scheduled job. Its ticks may be missed or overlap.
func (a *App) OnTick(job topology.Job, run func(context.Context) error) {
	if !slices.Contains(a.row.Jobs, job) {
		a.Check(fmt.Errorf("the function table does not give the job %s to %s", job.Name, a.row.Name))
	}
	a.jobs[job.Name], a.events[events.TickType] = &recordedJob{name: job.Name, run: run, app: a}, a.runJob
}

func (a *App) runJob(ctx context.Context, e *event.Event) error {
	var tick events.Tick
	if err := json.Unmarshal(e.Data(), &tick); err != nil || a.jobs[tick.Job] == nil {
		return fault.BadRequest.Saying(fmt.Sprintf(`a tick's data must be {"job": NAME}, with a job of %s`, a.row.Name))
	}
	return a.jobs[tick.Job].tick(ctx, e.Source() == events.NoticeSource)
}

// On connects a notice that wakes the function. It may come twice, late or never.
func On[D any](a *App, kind events.Type, handle func(context.Context, D) error) {
	if !slices.Contains(a.row.Events, kind) {
		a.Check(fmt.Errorf("the function table does not send %s to %s", kind, a.row.Name))
	}
	a.events[kind] = func(ctx context.Context, e *event.Event) error {
		var data D
		if err := json.Unmarshal(e.Data(), &data); err != nil {
			return fault.BadRequest.Saying("the event's data does not fit its type")
		}
		return handle(ctx, data)
	}
}

// OnDeadLetter connects the dead-letter sink, which takes events of any type.
func (a *App) OnDeadLetter(keep func(context.Context, *event.Event) error) {
	if !a.row.DeadLetterSink {
		a.Check(fmt.Errorf("the function table does not make %s the dead-letter sink", a.row.Name))
	}
	a.methods[topology.DeadLettersPath] = []string{http.MethodPost}
	a.mux.HandleFunc("POST "+topology.DeadLettersPath, func(w http.ResponseWriter, r *http.Request) {
		e, err := a.readEvent(r)
		if err == nil {
			err = keep(r.Context(), e)
		}
		a.acknowledge(w, r, err)
	})
}

// acknowledge sends no body on success: a broker would take one for a broken reply, and retry.
func (a *App) acknowledge(w http.ResponseWriter, r *http.Request, err error) {
	if err != nil {
		a.failEvent(w, r, err)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
