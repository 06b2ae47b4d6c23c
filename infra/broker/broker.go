// Package broker stands in for a Knative Broker with its Triggers and PingSources, and follows
// their delivery rules. It holds events in memory only.
package broker

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"time"

	"github.com/cloudevents/sdk-go/v2/event"
	cehttp "github.com/cloudevents/sdk-go/v2/protocol/http"
)

// maxHops ends a loop of replies, as knativebrokerttl does.
const maxHops = 255

// Trigger sends the events whose attributes match Filter to Subscriber.
type Trigger struct {
	Filter     map[string]string
	Subscriber string
}

// Delivery is Knative's spec.delivery, with exponential back-off.
type Delivery struct {
	Retry          int
	BackoffDelay   time.Duration
	DeadLetterSink string
}

// Chaos does what a real broker is allowed to do. Its zero value does none of it.
type Chaos struct {
	Seed uint64
	// Duplicate and Drop are the chances of each for one delivery.
	Duplicate, Drop float64
	// Delay is the most that a delivery is held back, which reorders them.
	Delay time.Duration
}

// Config describes a broker.
type Config struct {
	Triggers  []Trigger
	Delivery  Delivery
	Chaos     Chaos
	Transport http.RoundTripper
}

// Broker is the handler of the broker's address.
type Broker struct {
	Config
	closing chan struct{}

	mu       sync.Mutex
	idle     *sync.Cond
	underWay int
	accepted int
	random   *rand.Rand
}

// New starts a broker.
func New(config Config) *Broker {
	//nolint:gosec // chaos must be repeatable
	b := &Broker{Config: config, closing: make(chan struct{}), random: rand.New(rand.NewPCG(config.Chaos.Seed, 0))}
	b.idle = sync.NewCond(&b.mu)
	return b
}

func (b *Broker) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	e, err := cehttp.NewEventFromHTTPRequest(r)
	if err != nil || e.Validate() != nil {
		http.Error(w, "not a CloudEvent", http.StatusBadRequest)
		return
	}
	b.Accept(*e)
	w.WriteHeader(http.StatusAccepted)
}

// Accept starts delivering an event to each matching trigger.
func (b *Broker) Accept(e event.Event) { b.route(e, maxHops) }

func (b *Broker) route(e event.Event, hops int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.accepted++
	for _, trigger := range b.Triggers {
		if hops == 0 || !matches(e, trigger.Filter) || b.random.Float64() < b.Chaos.Drop {
			continue
		}
		copies := 1
		if b.random.Float64() < b.Chaos.Duplicate {
			copies = 2
		}
		for range copies {
			delay := time.Duration(b.random.Float64() * float64(b.Chaos.Delay))
			b.underWay++
			go func() {
				defer b.done()
				if b.pause(delay) {
					b.deliver(context.Background(), e.Clone(), trigger.Subscriber, hops)
				}
			}()
		}
	}
}

func matches(e event.Event, filter map[string]string) bool {
	for name, want := range filter {
		got, standard := map[string]string{"type": e.Type(), "source": e.Source(), "subject": e.Subject()}[name]
		if !standard {
			got = fmt.Sprint(e.Extensions()[name])
		}
		if got != want {
			return false
		}
	}
	return true
}

func (b *Broker) done() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.underWay--
	b.idle.Broadcast()
}

// pause waits, and reports false if the broker has closed.
func (b *Broker) pause(d time.Duration) bool {
	select {
	case <-b.closing:
	case <-time.After(d):
	}
	select { // of two that are ready, the one above takes either
	case <-b.closing:
		return false
	default:
		return true
	}
}

// Wait returns when no delivery is under way.
func (b *Broker) Wait() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.underWay > 0 {
		b.idle.Wait()
	}
}

// Accepted counts the events so far.
func (b *Broker) Accepted() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.accepted
}

// Close drops what waits for a retry, and lets running deliveries finish.
func (b *Broker) Close() error {
	close(b.closing)
	b.Wait()
	return nil
}
