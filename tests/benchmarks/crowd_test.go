//go:build full && linux

package benchmarks

import (
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/wire/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// crowd is the same people, who come back round after round.
type crowd []bank01.Packet

func newCrowd(p *rig.Platform) crowd {
	c := make(crowd, people)
	for i := range c {
		c[i] = p.Packet()
	}
	return c
}

// round has each of them make a journey, some at a time.
func (c crowd) round(atOnce int, journey func(bank01.Packet)) {
	var group sync.WaitGroup
	at := bank01.TimeOf(time.Now())
	for first := range atOnce {
		group.Go(func() {
			for i := first; i < len(c); i += atOnce {
				c[i].Time = at
				journey(c[i])
			}
		})
	}
	group.Wait()
	time.Sleep(time.Until(at.Instants()[0].Add(time.Second))) // the same TIME again would be a replay
}
