//go:build full && linux

package limits

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// converse reads the reply while it still sends, since a refusal comes before the request's end.
// With no reply, the status is zero.
func converse(t *testing.T, p *rig.Platform, send func(io.Writer)) (status int, body string) {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(p.URL, "http://"))
	require.NoError(t, err)
	defer conn.Close()
	require.NoError(t, conn.SetDeadline(time.Now().Add(5*time.Minute)))
	go send(conn)
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NotErrorIs(t, err, os.ErrDeadlineExceeded, "the server never gave up")
	if err != nil {
		return 0, ""
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body) // the server may reset what it has refused
	return response.StatusCode, string(text)
}

func head(path, more string) string {
	return "POST " + path + " HTTP/1.1\r\nHost: vartai\r\nContent-Type: application/x-www-form-urlencoded\r\n" + more + "\r\n"
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = ' '
	}
	return len(p), nil
}

func sized(path string, size int64) func(io.Writer) {
	return func(w io.Writer) {
		fmt.Fprint(w, head(path, fmt.Sprintf("Content-Length: %d\r\n", size)))
		_, _ = io.CopyN(w, spaces{}, size)
	}
}

func chunked(path string, size int64) func(io.Writer) {
	return func(w io.Writer) {
		fmt.Fprint(w, head(path, "Transfer-Encoding: chunked\r\n"))
		fmt.Fprintf(w, "%x\r\n", size)
		_, _ = io.CopyN(w, spaces{}, size)
		fmt.Fprint(w, "\r\n0\r\n\r\n")
	}
}

func testBodies(t *testing.T, vartai string) {
	s := startServer(t, vartai, "", 400*mib)
	for _, route := range []struct {
		path, limit string
		size        int64
	}{
		{topology.SOAPPath, "256 KiB", 256 * kib}, {topology.LoginPath, "256 KiB", 256 * kib}, {topology.Fill(topology.CallbackPath, "sandbox"), "256 KiB", 256 * kib},
		{topology.RestorePath, "256 KiB", 256 * kib}, {topology.TokenPath, "256 KiB", 256 * kib}, {topology.PaymentRequestPath, "256 KiB", 256 * kib},
		{topology.APITokenPath, "256 KiB", 256 * kib}, {topology.DomibusPushPath, "256 KiB", 256 * kib}, {console.SignInPath, "4 MiB", 4 * mib},
	} {
		s.try(route.path, 5*time.Second, func(t *testing.T, p *rig.Platform) {
			for _, send := range []func(string, int64) func(io.Writer){sized, chunked} {
				status, body := converse(t, p, send(route.path, route.size))
				require.NotContains(t, []int{0, http.StatusRequestEntityTooLarge}, status, body)
				for _, size := range []int64{route.size + 1, 64 * gib} {
					status, body = converse(t, p, send(route.path, size))
					require.Equal(t, http.StatusRequestEntityTooLarge, status, body)
					require.Contains(t, body, "the limit is "+route.limit)
				}
			}
		})
	}
	s.try("headers without end", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		status, _ := converse(t, p, func(w io.Writer) {
			fmt.Fprint(w, "GET /portal/ HTTP/1.1\r\nHost: vartai\r\nCookie: a")
			_, _ = io.Copy(w, spaces{})
		})
		require.Equal(t, http.StatusRequestHeaderFieldsTooLarge, status)
	})
}

func drip(start string) func(io.Writer) {
	return func(w io.Writer) {
		for _, err := fmt.Fprint(w, start); err == nil; _, err = fmt.Fprint(w, "a") {
			time.Sleep(700 * time.Millisecond)
		}
	}
}

func testSlowCallers(t *testing.T, vartai string) {
	s := startServer(t, vartai, "", 400*mib)
	s.try("headers", 10*time.Second, func(t *testing.T, p *rig.Platform) {
		status, _ := converse(t, p, drip("GET /portal/ HTTP/1.1\r\nHost: vartai\r\nCookie: "))
		require.Contains(t, []int{0, http.StatusBadRequest}, status)
	})
	s.try("bodies", 20*time.Second, func(t *testing.T, p *rig.Platform) {
		slow := drip(head(topology.SOAPPath, "Content-Length: 200000\r\n"))
		for range 200 {
			conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(p.URL, "http://"))
			require.NoError(t, err)
			defer conn.Close()
			go slow(conn)
		}
		require.NotEmpty(t, p.Ticket(), "others are served meanwhile")
		_, body := converse(t, p, slow)
		require.Contains(t, body, "the limit for sending a request is 30s")
	})
}
