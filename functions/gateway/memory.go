package gateway

import (
	"fmt"
	"sync"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
)

const (
	// A message up to this size is not counted. So pages and protocol messages pass whatever large ones are held.
	smallMessage = 16 * config.KiB

	memoryPerAddress = 16 * config.MiB
	memoryInAll      = 64 * config.MiB
)

// memory counts the large bodies and replies that a replica holds for callers, who may be slow to send or to read them.
type memory struct {
	mu       sync.Mutex
	total    config.Size
	byCaller map[string]config.Size
}

// hold takes room for a message. Whoever holds none gets it, so no size is too large by itself.
func (m *memory) hold(caller string, size config.Size) (release func(), _ error) {
	if size <= smallMessage {
		return func() {}, nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	switch {
	case m.byCaller[caller] >= memoryPerAddress:
		return nil, fault.TooMany.Saying(fmt.Sprintf("the limit is %v on its way to and from one address", memoryPerAddress))
	case m.total >= memoryInAll && m.byCaller[caller] > 0: // a few addresses must not shut out all the others
		return nil, &fault.Error{Kind: fault.Unavailable, Detail: fmt.Sprintf("the limit is %v on its way", memoryInAll), Cause: errOverloaded}
	}
	m.add(caller, size)
	return func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.add(caller, -size)
	}, nil
}

func (m *memory) add(caller string, size config.Size) {
	m.total += size
	if m.byCaller[caller] += size; m.byCaller[caller] == 0 {
		delete(m.byCaller, caller)
	}
}
