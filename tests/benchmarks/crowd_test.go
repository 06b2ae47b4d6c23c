//go:build full && linux

package benchmarks

import (
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	clients = 16
	people  = 400
)

// crowd is the same people, who come back in turn.
type crowd struct {
	mu      sync.Mutex
	packets []bank01.Packet
	last    []time.Time
	turn    int
}

func newCrowd(p *rig.Platform) *crowd {
	c := &crowd{last: make([]time.Time, people)}
	for range people {
		c.packets = append(c.packets, p.Packet())
	}
	return c
}

// next returns what the bank says of the next person. The same TIME again would be a replay.
func (c *crowd) next() bank01.Packet {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := c.turn % people
	c.turn++
	if c.last[i] = c.last[i].Add(time.Second); c.last[i].Before(time.Now()) {
		c.last[i] = time.Now()
	}
	packet := c.packets[i]
	packet.Time = bank01.TimeOf(c.last[i])
	return packet
}

// together makes so many journeys, by all the clients at once.
func together(journeys int, journey func()) {
	var group sync.WaitGroup
	for range clients {
		group.Go(func() {
			for range journeys / clients {
				journey()
			}
		})
	}
	group.Wait()
}
