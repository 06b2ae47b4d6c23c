package rig

import (
	"net"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Link is a way to a server that a test can break.
type Link struct {
	Address string

	mu      sync.Mutex
	changed *sync.Cond
	state   linkState
	// loseReply is set until the server next sends something.
	loseReply bool
	open      map[net.Conn]bool
}

type linkState int

const (
	linkUp linkState = iota
	linkStalled
	linkCut
)

// NewLink passes connections on to an address until the test ends.
func NewLink(t testing.TB, to string) *Link {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", FreeAddress(t))
	require.NoError(t, err)
	l := &Link{Address: listener.Addr().String(), open: map[net.Conn]bool{}}
	l.changed = sync.NewCond(&l.mu)
	t.Cleanup(func() { _ = listener.Close(); l.Cut() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			if server, err := new(net.Dialer).DialContext(t.Context(), "tcp", to); err != nil {
				_ = client.Close()
			} else {
				l.join(client, server)
			}
		}
	}()
	return l
}

// Cut closes every connection, and each new one at once.
func (l *Link) Cut() { l.set(linkCut) }

// Stall holds back all that is sent. Neither end is told.
func (l *Link) Stall() { l.set(linkStalled) }

// Mend ends a Cut or a Stall.
func (l *Link) Mend() { l.set(linkUp) }

// LoseReply closes the next connection on which the server sends anything, in place of passing that on.
func (l *Link) LoseReply() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.loseReply = true
}

func (l *Link) set(state linkState) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.state = state; state == linkCut {
		for conn := range l.open {
			_ = conn.Close()
		}
	}
	l.changed.Broadcast()
}

func (l *Link) join(client, server net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.state == linkCut {
		_, _ = client.Close(), server.Close()
		return
	}
	l.open[client], l.open[server] = true, true
	go l.carry(client, server, false)
	go l.carry(server, client, true)
}

func (l *Link) carry(from, to net.Conn, replies bool) {
	for buffer := make([]byte, 16<<10); ; {
		n, err := from.Read(buffer)
		if !l.passes(replies && n > 0) || err != nil {
			break
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			break
		}
	}
	_, _ = from.Close(), to.Close()
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.open, from)
}

func (l *Link) passes(isReply bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.state == linkStalled {
		l.changed.Wait()
	}
	if isReply && l.loseReply {
		l.loseReply = false
		return false
	}
	return l.state == linkUp
}
