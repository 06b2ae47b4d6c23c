package web

import "net/netip"

// ClientAddressHeader is how the gateway tells a function whom it is serving.
const ClientAddressHeader = "Vartai-Client-Address"

// Network names a caller for limits. One IPv6 subscriber has a whole /64.
func Network(client netip.Addr) string {
	if client.Is6() {
		return netip.PrefixFrom(client, 64).Masked().String()
	}
	return client.String()
}

// Network names the visitor for limits. All whose address is unknown share one name.
func (v *Visit) Network() string {
	client, _ := netip.ParseAddr(v.Request.Header.Get(ClientAddressHeader))
	return Network(client)
}
