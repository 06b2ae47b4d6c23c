// Package publish sends notices to the broker that Knative's variables name.
package publish

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"

	"github.com/cloudevents/sdk-go/v2/binding"
	"github.com/cloudevents/sdk-go/v2/event"
	cehttp "github.com/cloudevents/sdk-go/v2/protocol/http"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

const (
	overridesVariable = "K_CE_OVERRIDES"
	// tokenVariable names the file of a service account's token, for a broker that asks who is sending.
	tokenVariable = "VARTAI_SINK_TOKEN_FILE" //nolint:gosec // not a secret
)

// Publisher sends to one sink.
type Publisher struct {
	sink       string
	tokenFile  string
	transport  http.RoundTripper
	tracer     trace.Tracer
	extensions map[string]string
}

// New reads K_SINK and, if a SinkBinding has set it, K_CE_OVERRIDES.
func New(app *host.App) *Publisher {
	p := &Publisher{sink: app.SinkURL().String(), tokenFile: app.Vars[tokenVariable], transport: app.Cluster, tracer: app.Telemetry.Tracer}
	if raw := app.Vars[overridesVariable]; raw != "" {
		var overrides struct{ Extensions map[string]string }
		if err := json.Unmarshal([]byte(raw), &overrides); err != nil {
			app.Check(fmt.Errorf("%s: %w", overridesVariable, err))
		}
		p.extensions = overrides.Extensions
	}
	return p
}

// Publish returns once the broker has accepted the notice. Its span joins the trace of the
// request that caused the notice.
func (p *Publisher) Publish(ctx context.Context, n events.Notice) error {
	ctx, span := p.tracer.Start(telemetry.Continue(ctx, n.TraceParent), "publish "+string(n.Type), trace.WithSpanKind(trace.SpanKindProducer))
	defer span.End()
	e := event.New()
	for name, value := range p.extensions {
		e.SetExtension(name, value)
	}
	e.SetID(n.ID)
	e.SetSource(events.NoticeSource)
	e.SetType(string(n.Type))
	e.SetTime(n.Time)
	e.SetDataContentType(event.ApplicationJSON)
	e.DataEncoded = n.Data
	if parent := telemetry.TraceParent(ctx); parent != "" {
		e.SetExtension(telemetry.TraceHeader, parent)
	}
	if err := p.post(ctx, &e); err != nil {
		span.SetStatus(codes.Error, "not accepted")
		return fmt.Errorf("publishing to %s: %w", topology.Sink, err)
	}
	return nil
}

func (p *Publisher) post(ctx context.Context, e *event.Event) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, p.sink, nil)
	if err != nil {
		return err
	}
	if err := cehttp.WriteRequest(ctx, binding.ToMessage(e), request); err != nil {
		return err
	}
	if p.tokenFile != "" {
		token, err := os.ReadFile(p.tokenFile) // each time, since Kubernetes renews it
		if err != nil {
			return fmt.Errorf("%s: %w", tokenVariable, err)
		}
		request.Header.Set("Authorization", "Bearer "+strings.TrimSpace(string(token)))
	}
	response, err := p.transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, 4096) // so that the connection can be used again
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("status %d", response.StatusCode)
	}
	return nil
}
