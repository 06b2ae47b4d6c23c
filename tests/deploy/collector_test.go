//go:build deploy

package deploy

import (
	"encoding/hex"
	"io"
	"net/http"
	"strings"
	"sync"

	metrics "go.opentelemetry.io/proto/otlp/metrics/v1"
	resource "go.opentelemetry.io/proto/otlp/resource/v1"
	traces "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"
)

// collector takes OTLP over HTTP.
type collector struct {
	mu  sync.Mutex
	raw strings.Builder
	// traces lists "function span" by trace id.
	traces map[string][]string
	// series holds metrics' and labels' names as Prometheus would have them.
	series map[string]bool
}

func (c *collector) ServeHTTP(_ http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.traces == nil {
		c.traces, c.series = map[string][]string{}, map[string]bool{}
	}
	c.raw.Write(body)
	// An export request has the same encoding as these messages.
	var spans traces.TracesData
	var points metrics.MetricsData
	if r.URL.Path == "/v1/traces" && proto.Unmarshal(body, &spans) == nil {
		for _, from := range spans.GetResourceSpans() {
			for _, span := range from.GetScopeSpans()[0].GetSpans() {
				id := hex.EncodeToString(span.GetTraceId())
				c.traces[id] = append(c.traces[id], functionOf(from.GetResource())+" "+span.GetName())
			}
		}
	} else if r.URL.Path == "/v1/metrics" && proto.Unmarshal(body, &points) == nil {
		for _, scope := range points.GetResourceMetrics()[0].GetScopeMetrics() {
			for _, m := range scope.GetMetrics() {
				c.addSeries(m)
			}
		}
	}
}

func (c *collector) addSeries(m *metrics.Metric) {
	name := strings.ReplaceAll(m.GetName(), ".", "_") + map[string]string{"s": "_seconds"}[m.GetUnit()]
	for _, point := range m.GetGauge().GetDataPoints() {
		c.series[name] = true
		for _, label := range point.GetAttributes() {
			c.series[label.GetKey()] = true
		}
	}
	if m.GetSum() != nil {
		c.series[name+"_total"] = true
	}
	for _, point := range m.GetHistogram().GetDataPoints() {
		c.series[name+"_count"], c.series[name+"_bucket"] = true, true
		for _, label := range point.GetAttributes() {
			c.series[label.GetKey()] = true
		}
	}
}

func functionOf(r *resource.Resource) string {
	for _, attribute := range r.GetAttributes() {
		if attribute.GetKey() == "service.name" {
			return attribute.GetValue().GetStringValue()
		}
	}
	return ""
}
