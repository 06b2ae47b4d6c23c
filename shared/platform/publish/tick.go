package publish

import (
	"context"
	"encoding/json"
	"maps"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// RunNow publishes the tick that a job's PingSource would. It returns before the job has run.
func (p *Publisher) RunNow(ctx context.Context, f topology.Function, job topology.Job, now time.Time) error {
	addressed := *p
	addressed.extensions = map[string]string{}
	maps.Copy(addressed.extensions, p.extensions)
	addressed.extensions["function"] = f.Name
	data, _ := json.Marshal(events.Tick{Job: job.Name}) // a string cannot fail
	return addressed.Publish(ctx, events.Notice{
		ID: uuid.NewString(), Type: events.TickType, Time: now, Data: data, TraceParent: telemetry.TraceParent(ctx),
	})
}
