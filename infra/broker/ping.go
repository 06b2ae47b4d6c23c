package broker

import (
	"fmt"
	"time"

	"github.com/cloudevents/sdk-go/v2/event"
	"github.com/google/uuid"
	"github.com/robfig/cron/v3"

	"github.com/vartai-gateway/vartai/events"
)

// Ping is a PingSource.
type Ping struct {
	Name, Schedule string
	Data           string
	Extensions     map[string]string
}

// Event returns one tick.
func (p Ping) Event() event.Event {
	e := event.New()
	e.SetID(uuid.NewString())
	e.SetSource("/apis/v1/namespaces/local/pingsources/" + p.Name)
	e.SetType(string(events.TickType))
	e.SetDataContentType(event.ApplicationJSON)
	e.DataEncoded = []byte(p.Data)
	for name, value := range p.Extensions {
		e.SetExtension(name, value)
	}
	return e
}

// Schedule sends the ping's ticks until the broker closes. It does not wait for one to be handled
// before it sends the next.
func (b *Broker) Schedule(p Ping) error {
	schedule, err := cron.NewParser(cron.SecondOptional | cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow).Parse(p.Schedule)
	if err != nil {
		return fmt.Errorf("the schedule of %s: %w", p.Name, err)
	}
	go func() {
		for b.pause(time.Until(schedule.Next(time.Now()))) {
			b.Accept(p.Event())
		}
	}()
	return nil
}
