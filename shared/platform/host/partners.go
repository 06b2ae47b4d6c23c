package host

import (
	"net/http"
	"time"
)

// partnerTransport is the default transport, made fit for a server's calls.
func partnerTransport() *http.Transport {
	t := http.DefaultTransport.(*http.Transport).Clone() //nolint:forcetypeassert // nothing of ours replaces it
	// With the default of two, most calls under load would begin with a TLS handshake.
	t.MaxIdleConnsPerHost = 64
	// A call that times out leaves an HTTP/2 connection in use. Without pings, one whose peer has
	// vanished would take every call until TCP gives up, a quarter of an hour later.
	t.HTTP2 = &http.HTTP2Config{SendPingTimeout: 10 * time.Second, PingTimeout: 5 * time.Second}
	return t
}
