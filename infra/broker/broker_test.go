package broker_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/broker"
)

// subscribers answers as its function says, and remembers the requests.
type subscribers struct {
	answer func(http.ResponseWriter, *http.Request)
	mu     sync.Mutex
	seen   map[string][]http.Header
}

func (s *subscribers) RoundTrip(r *http.Request) (*http.Response, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.seen[r.URL.Host] = append(s.seen[r.URL.Host], r.Header)
	w := httptest.NewRecorder()
	if r.URL.Host != "dead" && s.answer != nil {
		s.answer(w, r)
	}
	return w.Result(), nil
}

func start(chaos broker.Chaos, answer http.HandlerFunc) (*broker.Broker, *subscribers) {
	s := &subscribers{answer: answer, seen: map[string][]http.Header{}}
	return broker.New(broker.Config{
		Transport: s, Chaos: chaos,
		Triggers: []broker.Trigger{{Filter: map[string]string{"function": "f"}, Subscriber: "http://f"}, {Filter: map[string]string{"type": "x"}, Subscriber: "http://x"}},
		Delivery: broker.Delivery{Retry: 2, BackoffDelay: time.Second, DeadLetterSink: "http://dead"},
	}), s
}

var ping = broker.Ping{Schedule: "*/10 * * * * *", Data: "{}", Extensions: map[string]string{"function": "f"}}

func TestKnativesDeliveryRules(t *testing.T) {
	for _, c := range []struct {
		status   int
		body     string
		attempts int
		deadWith string
	}{
		{204, "", 1, ""}, {200, "OK", 3, "502"}, {400, "", 1, "400"}, {422, "", 1, "422"},
		{404, "", 3, "404"}, {408, "", 3, "408"}, {409, "", 3, "409"}, {429, "", 3, "429"}, {503, "", 3, "503"},
	} {
		synctest.Test(t, func(t *testing.T) {
			b, s := start(broker.Chaos{}, func(w http.ResponseWriter, _ *http.Request) {
				w.WriteHeader(c.status)
				_, _ = io.WriteString(w, c.body)
			})
			started := time.Now()
			b.Accept(ping.Event())
			b.Wait()
			require.Len(t, s.seen["f"], c.attempts, c.status)
			require.Empty(t, s.seen["x"])
			require.Equal(t, map[int]time.Duration{1: 0, 3: 3 * time.Second}[c.attempts], time.Since(started))
			if c.deadWith == "" {
				require.Empty(t, s.seen["dead"])
				return
			}
			require.Equal(t, c.deadWith, s.seen["dead"][0].Get("Ce-Knativeerrorcode"))
			require.Equal(t, "http://f", s.seen["dead"][0].Get("Ce-Knativeerrordest"))
		})
	}
}

func TestALoopOfRepliesEnds(t *testing.T) {
	b, s := start(broker.Chaos{}, func(w http.ResponseWriter, _ *http.Request) {
		for name, value := range map[string]string{"Ce-Specversion": "1.0", "Ce-Id": "1", "Ce-Source": "s", "Ce-Type": "x"} {
			w.Header().Set(name, value)
		}
	})
	b.Accept(ping.Event())
	b.Wait()
	require.Len(t, s.seen["x"], 254)
}

func TestChaosDuplicatesDropsAndReorders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, s := start(broker.Chaos{Duplicate: 0.2, Drop: 0.2, Delay: time.Second}, nil)
		for i := range 100 {
			e := ping.Event()
			e.SetID(strconv.Itoa(100 + i))
			b.Accept(e)
		}
		b.Wait()
		var ids []string
		for _, header := range s.seen["f"] {
			ids = append(ids, header.Get("Ce-Id"))
		}
		distinct := slices.Compact(slices.Sorted(slices.Values(ids)))
		require.False(t, slices.IsSorted(ids))
		require.Less(t, len(distinct), len(ids))
		require.Less(t, len(distinct), 100)
	})
}

func TestTicksFollowTheSchedule(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, s := start(broker.Chaos{}, nil)
		require.NoError(t, b.Schedule(ping))
		require.Error(t, b.Schedule(broker.Ping{Schedule: "@every 5s"}))
		time.Sleep(65 * time.Second)
		require.NoError(t, b.Close())
		require.Len(t, s.seen["f"], 6)
	})
}
