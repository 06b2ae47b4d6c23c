package redisstore

import (
	"context"
	"crypto/tls"
	"net"
	"syscall"
)

// dialer connects with TLS. It is nil without that, which leaves dialling to go-redis.
func dialer(config *tls.Config) func(ctx context.Context, network, address string) (net.Conn, error) {
	if config == nil {
		return nil
	}
	// Each server's certificate is checked against its own address. go-redis would expect the URL's first host of them all.
	config.ServerName = ""
	d := tls.Dialer{NetDialer: &net.Dialer{Timeout: dialTimeout}, Config: config}
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := d.DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return peekable{conn.(*tls.Conn)}, nil
	}
}

// peekable shows go-redis the socket under TLS, so that it drops an idle connection that the server has closed.
// Otherwise each such connection would fail a request after a restart or a failover.
type peekable struct{ *tls.Conn }

func (c peekable) SyscallConn() (syscall.RawConn, error) {
	return c.NetConn().(syscall.Conn).SyscallConn()
}
