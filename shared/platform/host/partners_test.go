package host

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func callPartner(ctx context.Context, client *http.Client, url string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, nil)
	if err != nil {
		return err
	}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	return response.Body.Close()
}

func TestConnectionsToAPartnerAreUsedAgain(t *testing.T) {
	const atOnce = 16
	var together sync.WaitGroup
	var callers sync.Map
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		callers.Store(r.RemoteAddr, true)
		together.Done()
		together.Wait()
	}))
	defer server.Close()
	client := &http.Client{Transport: partnerTransport()}
	for range 2 {
		var calls sync.WaitGroup
		together.Add(atOnce)
		for range atOnce {
			calls.Go(func() { assert.NoError(t, callPartner(t.Context(), client, server.URL)) })
		}
		calls.Wait()
	}
	connections := 0
	callers.Range(func(_, _ any) bool { connections++; return true })
	require.Equal(t, atOnce, connections)
}

// pipes is a listener in memory.
type pipes chan net.Conn

func (p pipes) Addr() net.Addr { return &net.UnixAddr{} }
func (p pipes) Close() error   { close(p); return nil }
func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, io.EOF
}

// severable loses all that is written once it is cut, as a network does.
type severable struct {
	net.Conn
	cut atomic.Bool
}

func (s *severable) Write(data []byte) (int, error) {
	if s.cut.Load() {
		return len(data), nil
	}
	return s.Conn.Write(data)
}

func TestAPartnerThatVanishedIsDialledAgain(t *testing.T) {
	transport := partnerTransport()
	synctest.Test(t, func(t *testing.T) {
		var http2 http.Protocols
		http2.SetUnencryptedHTTP2(true)
		listener, server := make(pipes), &http.Server{Protocols: &http2, Handler: http.NotFoundHandler(), ReadHeaderTimeout: time.Minute}
		go server.Serve(listener) //nolint:errcheck // it ends when closed
		defer server.Close()
		var last *severable
		transport.Protocols, transport.Proxy = &http2, nil
		transport.DialContext = func(context.Context, string, string) (net.Conn, error) {
			ours, theirs := net.Pipe()
			listener <- theirs
			last = &severable{Conn: ours}
			return last, nil
		}
		client := &http.Client{Transport: transport, Timeout: 10 * time.Second}
		call := func() error { return callPartner(t.Context(), client, "http://partner.invalid") }

		require.NoError(t, call())
		synctest.Wait()
		last.cut.Store(true)
		require.Error(t, call())
		time.Sleep(10 * time.Second)
		require.NoError(t, call())
	})
}
