package broker

import (
	"bytes"
	"context"
	"encoding/base64"
	"io"
	"net/http"
	"slices"

	"github.com/cloudevents/sdk-go/v2/event"
	cehttp "github.com/cloudevents/sdk-go/v2/protocol/http"

	"github.com/vartai-gateway/vartai/events"
)

const (
	maxResponseBytes = 1 << 20
	maxErrorData     = 1024
)

// outcome is a subscriber's answer.
type outcome struct {
	status int
	body   []byte
	reply  *event.Event
}

func (o outcome) ok() bool { return o.status/100 == 2 }

func (o outcome) worthRetrying() bool {
	return o.status >= http.StatusInternalServerError ||
		slices.Contains([]int{http.StatusNotFound, http.StatusRequestTimeout, http.StatusConflict, http.StatusTooManyRequests}, o.status)
}

func (b *Broker) deliver(ctx context.Context, e event.Event, subscriber string, hops int) {
	result := b.postWithRetries(ctx, e, subscriber)
	switch {
	case result.reply != nil:
		b.route(*result.reply, hops-1)
	case !result.ok() && b.Delivery.DeadLetterSink != "" && b.pause(0):
		e.SetExtension(events.DeadDestination, subscriber)
		e.SetExtension(events.DeadStatus, result.status)
		e.SetExtension(events.DeadResponse, base64.StdEncoding.EncodeToString(result.body[:min(len(result.body), maxErrorData)]))
		b.postWithRetries(ctx, e, b.Delivery.DeadLetterSink)
	}
}

func (b *Broker) postWithRetries(ctx context.Context, e event.Event, address string) outcome {
	for n := 0; ; n++ {
		result := b.post(ctx, e, address)
		if !result.worthRetrying() || n == b.Delivery.Retry || !b.pause(b.Delivery.BackoffDelay<<n) {
			return result
		}
	}
}

func (b *Broker) post(ctx context.Context, e event.Event, address string) outcome {
	unanswered := outcome{status: http.StatusBadGateway}
	request, err := cehttp.NewHTTPRequestFromEvent(ctx, address, e)
	if err != nil {
		return unanswered
	}
	response, err := b.Transport.RoundTrip(request)
	if err != nil {
		return unanswered
	}
	defer response.Body.Close()
	result := outcome{status: response.StatusCode}
	if result.body, err = io.ReadAll(io.LimitReader(response.Body, maxResponseBytes)); err != nil {
		return unanswered
	}
	if !result.ok() || len(result.body) == 0 && response.Header.Get("Ce-Specversion") == "" {
		return result
	}
	// A success with a body must be an event. Anything else counts as a failure.
	if result.reply, err = cehttp.NewEventFromHTTPResponse(&http.Response{
		Header: response.Header, Body: io.NopCloser(bytes.NewReader(result.body)),
	}); err != nil {
		return unanswered
	}
	return result
}
