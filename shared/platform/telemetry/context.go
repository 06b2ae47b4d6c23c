package telemetry

import (
	"context"

	"go.opentelemetry.io/otel/propagation"
)

// TraceHeader is the W3C header, and the CloudEvents extension, that carries a trace onwards.
const TraceHeader = "traceparent"

type requestIDKey struct{}

// WithRequestID names the request that ctx belongs to.
func WithRequestID(ctx context.Context, id string) context.Context {
	return context.WithValue(ctx, requestIDKey{}, id)
}

// RequestID returns the id that logs, faults and audit records give the current request.
func RequestID(ctx context.Context) string {
	id, _ := ctx.Value(requestIDKey{}).(string)
	return id
}

// TraceParent returns the current span as a TraceHeader value, or "".
func TraceParent(ctx context.Context) string {
	carrier := propagation.MapCarrier{}
	propagation.TraceContext{}.Inject(ctx, carrier)
	return carrier[TraceHeader]
}

// Continue makes the next span a child of the one that TraceParent named, here or elsewhere.
func Continue(ctx context.Context, traceParent string) context.Context {
	if traceParent == "" {
		return ctx
	}
	return propagation.TraceContext{}.Extract(ctx, propagation.MapCarrier{TraceHeader: traceParent})
}
