package commonservices

import (
	"net"
	"sync/atomic"
	"testing"
	"time"

	"github.com/miekg/dns"
	"github.com/stretchr/testify/require"
)

func TestALostDatagramIsSentAgain(t *testing.T) {
	conn, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	require.NoError(t, err)
	defer conn.Close()
	var questions atomic.Int32
	server := &dns.Server{PacketConn: conn, Handler: dns.HandlerFunc(func(out dns.ResponseWriter, q *dns.Msg) {
		if questions.Add(1) == 1 {
			return
		}
		answer := new(dns.Msg).SetReply(q)
		answer.Answer = []dns.RR{&dns.NAPTR{
			Hdr: dns.RR_Header{Name: q.Question[0].Name, Rrtype: dns.TypeNAPTR, Class: dns.ClassINET}, Flags: "U", Regexp: "!.*!https://eb.example/!", Replacement: ".",
		}}
		_ = out.WriteMsg(answer)
	})}
	go func() { _ = server.ActivateAndServe() }() // it ends with the connection

	address, err := Discovery{Environment: "acc", Resolver: conn.LocalAddr().String(), Timeout: 6 * time.Second}.Locate(t.Context(), "eb")
	require.NoError(t, err)
	require.Equal(t, "https://eb.example/", address)
}

func FuzzRule(f *testing.F) {
	f.Add("!.*!https://a.example/eb/!")
	f.Fuzz(func(t *testing.T, rule string) {
		if address, err := (Discovery{}).choose([]dns.RR{&dns.NAPTR{Flags: "U", Regexp: rule}}); err == nil {
			require.Contains(t, rule, address)
			require.Regexp(t, `(?i)^https://[^/?#@]+(/[^?#]*)?$`, address)
		}
	})
}
