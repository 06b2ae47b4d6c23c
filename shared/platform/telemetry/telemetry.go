// Package telemetry sends traces and metrics over OTLP/HTTP, and names the current request.
//
// Metrics are pushed, and flushed when a function stops: one that scales to zero may be gone
// before anything could scrape it.
package telemetry

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"

	"github.com/google/uuid"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/exporters/otlp/otlpmetric/otlpmetrichttp"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/metric"
	metricnoop "go.opentelemetry.io/otel/metric/noop"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
	tracenoop "go.opentelemetry.io/otel/trace/noop"
)

// EndpointVariable switches telemetry on. The SDK reads the other OTEL_ variables itself.
const EndpointVariable = "OTEL_EXPORTER_OTLP_ENDPOINT"

const scope = "github.com/vartai-gateway/vartai"

// Telemetry is one function's tracer and meter.
type Telemetry struct {
	Tracer trace.Tracer
	Meter  metric.Meter
	// On is false when nothing is sent.
	On bool

	traces  *sdktrace.TracerProvider
	metrics *sdkmetric.MeterProvider
}

// Start prepares to send to a collector. With no endpoint, or on an error, it returns a
// Telemetry that does nothing.
func Start(function, endpoint string, log *slog.Logger) (Telemetry, error) {
	off := Telemetry{Tracer: tracenoop.Tracer{}, Meter: metricnoop.Meter{}}
	if endpoint == "" {
		return off, nil
	}
	base, err := url.Parse(endpoint)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return off, fmt.Errorf("%s must be an http or https URL, such as http://collector:4318", EndpointVariable)
	}
	ctx := context.Background()
	spans, spansErr := otlptracehttp.New(ctx, otlptracehttp.WithEndpointURL(base.JoinPath("/v1/traces").String()))
	points, pointsErr := otlpmetrichttp.New(ctx, otlpmetrichttp.WithEndpointURL(base.JoinPath("/v1/metrics").String()))
	if err := errors.Join(spansErr, pointsErr); err != nil {
		return off, fmt.Errorf("%s: %w", EndpointVariable, err)
	}
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { log.Warn("telemetry was not sent", "cause", err) }))

	who := resource.NewSchemaless(
		attribute.String("service.namespace", "vartai"),
		attribute.String("service.name", function),
		attribute.String("service.instance.id", uuid.NewString()))
	traces := sdktrace.NewTracerProvider(sdktrace.WithResource(who), sdktrace.WithBatcher(spans))
	metrics := sdkmetric.NewMeterProvider(sdkmetric.WithResource(who), sdkmetric.WithReader(sdkmetric.NewPeriodicReader(points)))
	return Telemetry{traces.Tracer(scope), metrics.Meter(scope), true, traces, metrics}, nil
}

// Stop sends what is still held.
func (t Telemetry) Stop(ctx context.Context) error {
	if !t.On {
		return nil
	}
	return errors.Join(t.metrics.Shutdown(ctx), t.traces.Shutdown(ctx))
}
