package rig

import (
	"cmp"
	"net/http"
)

// BehindProxy is the config with which From takes effect.
const BehindProxy = "trusted_proxies: [127.0.0.0/8]\n"

// From returns the platform as a caller at another address reaches it, by a proxy on loopback.
func (p *Platform) From(address string) *Platform {
	seen := p.For(p.T)
	seen.Transport = forwardedFor{cmp.Or(p.Transport, http.DefaultTransport), address}
	return seen
}

type forwardedFor struct {
	http.RoundTripper
	address string
}

func (f forwardedFor) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set("X-Forwarded-For", f.address)
	return f.RoundTripper.RoundTrip(r)
}

// OpenWith goes to an address with the headers by which a browser tells where it came from.
func (b *Browser) OpenWith(address string, header http.Header) *Browser {
	b.platform.T.Helper()
	request := must(http.NewRequestWithContext(b.platform.T.Context(), http.MethodGet, address, nil))
	request.Header = header
	return b.arrive(b.Client.Load(request))
}
