package gateway

import (
	"net/http"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzForwardedFor(f *testing.F) {
	f.Add("192.0.2.1, [2001:db8::1]:80, 10.0.0.2")
	proxies := []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}
	f.Fuzz(func(t *testing.T, forged string) {
		client := func(peer, header string) netip.Addr {
			return clientAddress(&http.Request{RemoteAddr: peer, Header: http.Header{"X-Forwarded-For": {header}}}, proxies)
		}
		require.Equal(t, "192.0.2.7", client("192.0.2.7:1", forged).String())
		require.Equal(t, "192.0.2.7", client("10.0.0.1:1", forged+",192.0.2.7").String())
		require.True(t, client("10.0.0.1:1", forged).IsValid())
	})
}
