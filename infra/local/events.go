package local

import (
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Wiring returns what Terraform sets up in a cluster for these functions, each at http://<name>.
func Wiring(functions []topology.Function) (config broker.Config, pings []broker.Ping) {
	config.Delivery = broker.Delivery{Retry: 3, BackoffDelay: 50 * time.Millisecond}
	for _, f := range functions {
		if f.DeadLetterSink {
			config.Delivery.DeadLetterSink = "http://" + f.Name + topology.DeadLettersPath
		}
		trigger := func(filter map[string]string) {
			config.Triggers = append(config.Triggers, broker.Trigger{Filter: filter, Subscriber: "http://" + f.Name + topology.EventsPath})
		}
		for _, kind := range f.Events {
			trigger(map[string]string{"type": string(kind)})
		}
		if len(f.Jobs) > 0 {
			trigger(map[string]string{"type": string(events.TickType), events.TickExtension: f.Name})
		}
		for _, job := range f.Jobs {
			pings = append(pings, ping(f, job))
		}
	}
	return config, pings
}

func (r *Runtime) startEvents(opts Options) error {
	config, pings := Wiring(topology.Functions)
	config.Transport, config.Chaos = r.cluster, opts.Chaos
	for kind, subscriber := range opts.Subscribers {
		r.cluster[string(kind)] = subscriber
		config.Triggers = append(config.Triggers, broker.Trigger{
			Filter: map[string]string{"type": string(kind)}, Subscriber: "http://" + string(kind),
		})
	}

	r.Broker = broker.New(config)
	r.cluster[brokerHost], r.closers = r.Broker, append(r.closers, r.Broker.Close)
	if opts.ManualTicks {
		return nil
	}
	for _, p := range pings {
		if err := r.Broker.Schedule(p); err != nil {
			return err
		}
	}
	return nil
}

func ping(f topology.Function, job topology.Job) broker.Ping {
	return broker.Ping{
		Name: f.Name + "-" + job.Name, Schedule: job.Schedule,
		Data: fmt.Sprintf(`{"job":%q}`, job.Name), Extensions: map[string]string{events.TickExtension: f.Name},
	}
}

// Tick runs a job now, and waits until all the events that follow from it have been delivered.
func (r *Runtime) Tick(f topology.Function, job topology.Job) {
	r.Broker.Accept(ping(f, job).Event())
	r.Broker.Wait()
}

// Settle waits until no event and no push is under way. Each kind can cause the other.
func (r *Runtime) Settle() {
	for before := -1; before != r.Broker.Accepted(); {
		before = r.Broker.Accepted()
		r.Broker.Wait()
		r.Peers.Network.Wait()
	}
}
