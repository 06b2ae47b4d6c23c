//go:build full

package privacy

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// secrets leaves out first names of under seven letters, which random bytes would hold now and then.
// Each of those comes with a family name.
func secrets() []string {
	all := []string{
		sandbox.Child.PersonalCode, sandbox.Child.FirstName, sandbox.Namesake.PersonalCode, "Žydrūnas", "Česlovas", "Eglė Ąžuolė", "Išgalvotaitė", "Bandytoja",
		"Erfunden", "Izdomāts", "SANDBOX-0001", "SANDBOX-0002", "90000000001", "90000000002", "VT0000001", stranger.PersonalCode, stranger.LastName,
		email, phone, address,
	}
	for _, person := range sandbox.People {
		all = append(all, person.PersonalCode, person.LastName)
	}
	return all
}

// watched is a platform on real stores, with all that leaves it.
type watched struct {
	*rig.Platform
	redis, bucket             string
	traces, metrics, notices  rig.Log
	redisCommands, s3Requests rig.Log
}

func keep(in *rig.Log) http.HandlerFunc {
	return func(_ http.ResponseWriter, r *http.Request) {
		request, _ := httputil.DumpRequest(r, true)
		_, _ = in.Write(request)
	}
}

func serve(t *testing.T, handler http.Handler) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func watch(t *testing.T) *watched {
	w := &watched{redis: rig.Redis(t).URL, bucket: rig.S3(t).URL}
	collector := http.NewServeMux()
	collector.Handle("/v1/traces", keep(&w.traces))
	collector.Handle("/v1/metrics", keep(&w.metrics))
	subscribers := map[events.Type]http.Handler{}
	for _, kind := range events.Notices {
		subscribers[kind] = keep(&w.notices)
	}
	w.Platform = rig.Start(t, rig.Options{
		Redis: tap(t, w.redis, &w.redisCommands), S3: tap(t, w.bucket, &w.s3Requests), Database: rig.Postgres(t).URL,
		Telemetry: serve(t, collector), Subscribers: subscribers,
	})
	return w
}

// tap returns another address of a server, and keeps what is sent to it. So what a store held only for a moment is searched too.
func tap(t *testing.T, server string, into *rig.Log) string {
	u, err := url.Parse(server)
	require.NoError(t, err)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	behind := u.Host
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go func() {
				defer client.Close()
				if store, err := new(net.Dialer).DialContext(context.Background(), "tcp", behind); err == nil {
					defer store.Close()
					go func() { _, _ = io.Copy(client, store); _ = client.Close() }()
					_, _ = io.Copy(store, io.TeeReader(client, into))
				}
			}()
		}
	}()
	u.Host = listener.Addr().String()
	return u.String()
}

func (w *watched) places() map[string][]byte {
	var held []byte
	for _, command := range rig.DumpRedis(w.T, w.redis) {
		held = append(held, bytes.Join(command, []byte(" "))...)
	}
	return map[string][]byte{
		"the log": []byte(w.Log.String()), "traces": []byte(w.traces.String()), "metrics": []byte(w.metrics.String()), "events": []byte(w.notices.String()),
		"Redis": held, "commands to Redis": []byte(w.redisCommands.String()),
		"S3": slices.Concat(rig.Objects(w.T, w.bucket)...), "requests to S3": []byte(w.s3Requests.String()),
	}
}

func TestNoCodeOrNameIsLeftInClear(t *testing.T) {
	w := watch(t)
	for _, journey := range journeys {
		t.Run(journey.name, func(t *testing.T) { journey.play(w.For(t)) })
	}
	for _, f := range topology.Functions {
		for _, job := range f.Jobs {
			w.Runtime.Tick(f, job)
		}
	}
	w.Runtime.Settle()
	w.Allowed() // so that an audit record waits in Redis
	planted := w.plant()
	require.NoError(t, w.Runtime.Close()) // which sends the last spans and metrics

	search, places := newSearcher(secrets()...), w.places()
	for place, data := range places {
		t.Logf("%s: %d bytes", place, len(data))
		assert.Empty(t, search.in(data), place)
		assert.NotEmpty(t, newSearcher(planted).in(data), "what was planted in %s is not found", place)
	}
	for kind, marker := range markers {
		assert.NotEmpty(t, newSearcher(marker).in(places["Redis"]), "what was planted in a Redis %s is not found", kind)
	}
	for _, kind := range events.Notices {
		assert.Contains(t, w.notices.String(), string(kind), "no journey causes it")
	}
	for _, f := range topology.Functions {
		assert.Contains(t, w.traces.String(), f.Name, "no journey reaches it")
	}
}

// markers are planted in each type of Redis key.
var markers = map[string]string{"SET": "Eilutėnas", "RPUSH": "Sąrašėnas", "SADD": "Aibėnaitė", "HSET": "Laukelėnas", "ZADD": "Rikiuotėnas", "XADD": "Srautėnas"}

// plant leaks a name to every place, each by the way that the platform's own data takes.
func (w *watched) plant() string {
	const name = "Nutekėjaitis"
	t, ctx := w.T, w.T.Context()
	w.Runtime.Env.Log.Info("planted", "name", name)

	sent, err := telemetry.Start(name, w.Runtime.Env.Vars[telemetry.EndpointVariable], w.Runtime.Env.Log)
	require.NoError(t, err)
	_, span := sent.Tracer.Start(ctx, "planted")
	span.End()
	counter, err := sent.Meter.Int64Counter("planted")
	require.NoError(t, err)
	counter.Add(ctx, 1)
	require.NoError(t, sent.Stop(ctx))

	notice := httptest.NewRequestWithContext(ctx, http.MethodPost, "/", strings.NewReader(`{"audit_id":"`+name+`"}`))
	notice.Header = http.Header{
		"Content-Type": {"application/json"}, "Ce-Specversion": {"1.0"}, "Ce-Id": {"planted"}, "Ce-Source": {events.NoticeSource}, "Ce-Type": {string(events.SignInAllowed)},
	}
	w.Runtime.Broker.ServeHTTP(httptest.NewRecorder(), notice)
	w.Runtime.Settle()

	before := map[string][]string{"HSET": {"field"}, "ZADD": {"1"}, "XADD": {"*", "field"}}
	for verb, marker := range markers {
		var command rig.RedisCommand
		for _, word := range slices.Concat([]string{verb, name + verb}, before[verb], []string{marker}) {
			command = append(command, []byte(word))
		}
		rig.LoadRedis(t, w.Runtime.Env.Vars[string(topology.Redis)], command)
	}

	bucket, err := url.Parse(w.Runtime.S3)
	require.NoError(t, err)
	_, err = rig.S3Client(bucket).PutObject(ctx, &s3.PutObjectInput{Bucket: new(bucket.Path[1:]), Key: new("planted"), Body: strings.NewReader(name)})
	require.NoError(t, err)
	return name
}
