package rig

import (
	"bytes"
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
	// only is what a client must have said for its connection to be broken.
	only []byte
	// loseReply is set until the server next sends something.
	loseReply bool
	open      map[*span]bool
}

// span is one connection through the link.
type span struct {
	client, server net.Conn
	breakable      bool
}

func (p *span) close() { _, _ = p.client.Close(), p.server.Close() }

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
	l := &Link{Address: listener.Addr().String(), open: map[*span]bool{}}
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
				l.join(&span{client: client, server: server})
			}
		}
	}()
	return l
}

// Only spares the connections whose client has not said a word.
func (l *Link) Only(word string) *Link {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.only = []byte(word)
	return l
}

// Cut closes every connection, and each new one as soon as it is used.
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
	l.state = state
	for p := range l.open {
		if state == linkCut && p.breakable {
			p.close()
		}
	}
	l.changed.Broadcast()
}

func (l *Link) join(p *span) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.open[p], p.breakable = true, len(l.only) == 0
	go l.carry(p, p.client, p.server)
	go l.carry(p, p.server, p.client)
}

func (l *Link) carry(p *span, from, to net.Conn) {
	for buffer := make([]byte, 16<<10); ; {
		n, err := from.Read(buffer)
		if err != nil || !l.passes(p, buffer[:n], from == p.server) {
			break
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			break
		}
	}
	p.close()
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.open, p)
}

func (l *Link) passes(p *span, data []byte, isReply bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if p.breakable = p.breakable || !isReply && bytes.Contains(data, l.only); !p.breakable {
		return true
	}
	for l.state == linkStalled {
		l.changed.Wait()
	}
	if isReply && l.loseReply {
		l.loseReply = false
		return false
	}
	return l.state == linkUp
}
