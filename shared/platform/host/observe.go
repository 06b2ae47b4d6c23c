package host

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"

	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
)

// Logs, spans and metrics name a request by its route's pattern, never by its address, which may
// hold a ticket.

func (a *App) startTelemetry() {
	var err error
	a.Telemetry, err = telemetry.Start(a.row.Name, a.Vars[telemetry.EndpointVariable], a.Log)
	a.Check(err)
	a.durations, err = a.Telemetry.Meter.Float64Histogram("vartai.request.duration", metric.WithUnit("s"),
		metric.WithExplicitBucketBoundaries(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10))
	a.Check(err)
}

// startSpan continues the trace of the gateway or of an event. The gateway believes no outsider's.
func (a *App) startSpan(ctx context.Context, r *http.Request) context.Context {
	if !a.Telemetry.On {
		return ctx
	}
	if !a.row.Public {
		ctx = telemetry.Continue(ctx, cmp.Or(r.Header.Get("Ce-"+telemetry.TraceHeader), r.Header.Get(telemetry.TraceHeader)))
	}
	ctx, _ = a.Telemetry.Tracer.Start(ctx, "request", trace.WithSpanKind(trace.SpanKindServer))
	return ctx
}

func (a *App) observe(r *http.Request, e *exchange, took time.Duration) {
	// A refusal is the caller's fault and a failure ours. The status cannot tell: SOAP has 500 for both.
	outcome, code, level := "ok", "", slog.LevelInfo
	if e.failure != nil {
		outcome, code, level = "refused", e.failure.Code, slog.LevelWarn
		if e.failure.Status >= http.StatusInternalServerError {
			outcome, level = "failed", slog.LevelError
		}
	}
	if a.row.Public || e.failure != nil {
		a.log(r, e, level, took)
	}
	if !a.Telemetry.On {
		return
	}
	labels := []attribute.KeyValue{
		attribute.String("function", a.row.Name), attribute.String("route", r.Pattern),
		attribute.String("outcome", outcome), attribute.String("code", code),
	}
	a.durations.Record(r.Context(), took.Seconds(), metric.WithAttributes(labels...))

	span := trace.SpanFromContext(r.Context())
	span.SetName(r.Pattern)
	span.SetAttributes(append(labels,
		attribute.Int("http.response.status_code", e.status), attribute.String("request_id", telemetry.RequestID(r.Context())))...)
	if outcome == "failed" {
		span.SetStatus(codes.Error, code)
	}
	span.End()
}

func (a *App) log(r *http.Request, e *exchange, level slog.Level, took time.Duration) {
	attrs := append(make([]slog.Attr, 0, 8),
		slog.String("request_id", telemetry.RequestID(r.Context())),
		slog.String("route", r.Pattern),
		slog.Int("status", e.status),
		slog.Float64("ms", float64(took.Microseconds())/1000))
	if span := trace.SpanContextFromContext(r.Context()); span.IsSampled() {
		attrs = append(attrs, slog.String("trace_id", span.TraceID().String()))
	}
	if e.failure != nil {
		attrs = append(attrs, slog.String("code", e.failure.Code))
		if e.failure.Cause != nil {
			attrs = append(attrs, slog.String("cause", e.failure.Cause.Error()))
		}
	}
	// The logger's own methods would also walk the stack, for a source line that we never write.
	if handler := a.Log.Handler(); handler.Enabled(r.Context(), level) {
		line := slog.NewRecord(time.Now(), level, "request", 0)
		line.AddAttrs(attrs...)
		_ = handler.Handle(r.Context(), line) // there is nowhere else to report it
	}
}
