package gateway

import (
	"fmt"
	"io"
	"net/http"
	"sync"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	// A message up to this size is not counted. So pages and protocol messages pass whatever large ones are held.
	smallMessage = 16 * config.KiB

	memoryPerAddress = 16 * config.MiB
	memoryInAll      = 64 * config.MiB
)

// memory counts what a replica holds for callers, who may be slow to send or to read: their open
// requests, and the bytes of the large messages among those.
type memory struct {
	maxOpen int

	mu       sync.Mutex
	total    config.Size
	accounts map[string]*account
}

// account is one address's.
type account struct {
	open  int
	bytes config.Size
}

// hold is one open request's part of an account.
type hold struct {
	memory  *memory
	caller  string
	account *account
	bytes   config.Size
}

func (m *memory) open(caller string) (*hold, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	a := m.accounts[caller]
	if a == nil {
		a = &account{}
		m.accounts[caller] = a
	} else if a.open >= m.maxOpen {
		return nil, overloaded(fmt.Sprintf("%d requests at once", m.maxOpen))
	}
	a.open++
	return &hold{memory: m, caller: caller, account: a}, nil
}

// resize counts the hold at a new size, and then says if that is too much. An address that holds
// nothing else is never refused, so no size is too large by itself, and a few addresses cannot shut out the rest.
func (h *hold) resize(size config.Size) error {
	if size <= smallMessage {
		size = 0
	}
	if size == h.bytes {
		return nil
	}
	m := h.memory
	m.mu.Lock()
	defer m.mu.Unlock()
	others := h.account.bytes - h.bytes
	m.total += size - h.bytes
	h.account.bytes, h.bytes = others+size, size
	switch {
	case size == 0 || others == 0:
	case others+size > memoryPerAddress:
		return fault.TooMany.Saying(fmt.Sprintf("the limit is %v on its way to and from one address", memoryPerAddress))
	case m.total > memoryInAll:
		return overloaded(fmt.Sprintf("%v on its way", memoryInAll))
	}
	return nil
}

func (h *hold) close() {
	_ = h.resize(0) // that is never too much
	h.memory.mu.Lock()
	defer h.memory.mu.Unlock()
	if h.account.open--; h.account.open == 0 {
		delete(h.memory.accounts, h.caller)
	}
}

// countedBody grows a hold as a body comes in. A size that a caller merely announces costs nothing.
type countedBody struct {
	io.ReadCloser
	hold    *hold
	size    config.Size
	refusal error
}

func (b *countedBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	b.size += config.Size(n)
	if b.refusal = b.hold.resize(b.size); b.refusal != nil {
		return n, b.refusal
	}
	return n, err
}

func sizeOf(header http.Header) (size config.Size) {
	for name, values := range header {
		for _, value := range values {
			size += config.Size(len(name) + len(value))
		}
	}
	return size
}
