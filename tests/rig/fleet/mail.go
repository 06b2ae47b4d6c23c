package fleet

import (
	"crypto/tls"
	"io"
	"log/slog"
	"net"
	"testing"

	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// startMail runs a mail server that keeps nothing. Unlike the sandbox's it offers STARTTLS, which strict mode demands.
func startMail(t testing.TB) (address string) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", rig.FreeAddress(t))
	require.NoError(t, err)
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return discarded{}, nil }))
	server.TLSConfig, server.ErrorLog = loopbackTLS(t), slog.NewLogLogger(slog.DiscardHandler, 0)
	go server.Serve(listener) //nolint:errcheck // it ends when Close is called
	t.Cleanup(func() { _ = server.Close() })
	return listener.Addr().String()
}

type discarded struct{}

func (discarded) Mail(string, *smtp.MailOptions) error { return nil }
func (discarded) Rcpt(string, *smtp.RcptOptions) error { return nil }
func (discarded) Data(io.Reader) error                 { return nil }
func (discarded) Reset()                               {}
func (discarded) Logout() error                        { return nil }

func loopbackTLS(t testing.TB) *tls.Config {
	certificate, err := tls.X509KeyPair(rig.LoopbackTLS().Certificate, rig.LoopbackTLS().Key)
	require.NoError(t, err)
	return &tls.Config{Certificates: []tls.Certificate{certificate}}
}
