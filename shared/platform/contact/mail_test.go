package contact

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/mail"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// postOffice is an SMTP server that wants TLS and a password, and takes one message.
type postOffice struct {
	conn     *smtp.Conn
	received chan mail.Header
	ended    chan struct{}
	// atRecipient runs before the recipient is taken, and atReset before an RSET is answered.
	atRecipient func() error
	atReset     func()
}

func (p *postOffice) AuthMechanisms() []string             { return []string{sasl.Plain} }
func (p *postOffice) Mail(string, *smtp.MailOptions) error { return nil }
func (p *postOffice) Rcpt(string, *smtp.RcptOptions) error { return p.atRecipient() }
func (p *postOffice) Reset()                               { p.atReset() }

func (p *postOffice) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, _, password string) error {
		if password != "secret" {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (p *postOffice) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err == nil {
		message.Header["Helo"] = []string{p.conn.Hostname()}
		p.received <- message.Header
	}
	return err
}

func (p *postOffice) Logout() error {
	p.ended <- struct{}{}
	return nil
}

func newPostOffice() *postOffice {
	return &postOffice{received: make(chan mail.Header, 1), ended: make(chan struct{}, 10), atRecipient: func() error { return nil }, atReset: func() {}}
}

// open returns a sender in strict mode.
func (p *postOffice) open(t *testing.T, startsWithTLS bool) *Sender {
	lender := httptest.NewTLSServer(http.NotFoundHandler()) // of a certificate for loopback
	lender.Close()
	server := smtp.NewServer(smtp.BackendFunc(func(c *smtp.Conn) (smtp.Session, error) { p.conn = c; return p, nil }))
	server.TLSConfig = &tls.Config{Certificates: lender.TLS.Certificates}
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	if startsWithTLS {
		listener = tls.NewListener(listener, server.TLSConfig)
	}
	go server.Serve(listener) //nolint:errcheck // it ends with the listener
	t.Cleanup(func() { _ = listener.Close() })

	settings := config.Defaults()
	settings.Lifetimes.PartnerCall = time.Hour
	settings.Mail = &config.Mail{Server: listener.Addr().String(), From: "Vartai <noreply@vartai.example>", Username: "vartai"}
	sender, err := NewSender(settings, nil)
	require.NoError(t, err)
	sender.password, sender.mail.startsWithTLS, sender.mail.tls.RootCAs = "secret", startsWithTLS, x509.NewCertPool()
	sender.mail.tls.RootCAs.AddCert(lender.Certificate())
	return sender
}

func send(ctx context.Context, s *Sender) error {
	return s.Email(ctx, "ula@people.example", "Kodas", "123456")
}

func TestMailGoesOverTLSUnderTheSendersDomain(t *testing.T) {
	for _, startsWithTLS := range []bool{false, true} {
		office := newPostOffice()
		require.NoError(t, send(t.Context(), office.open(t, startsWithTLS)))
		header := <-office.received
		require.Equal(t, "vartai.example", header.Get("Helo"))
		require.Regexp(t, `^<\w+@vartai\.example>$`, header.Get("Message-Id"))
	}
}

func TestAMailServerMustProveItself(t *testing.T) {
	for _, startsWithTLS := range []bool{false, true} {
		office := newPostOffice()
		sender := office.open(t, startsWithTLS)
		sender.mail.tls.RootCAs = x509.NewCertPool()
		require.ErrorIs(t, send(t.Context(), sender), fault.NotSent)
		require.Empty(t, office.received)
	}
}

func TestAMessageThatTheServerTookIsSent(t *testing.T) {
	office := newPostOffice()
	office.atReset = func() {
		if len(office.received) > 0 {
			_ = office.conn.Conn().Close()
		}
	}
	require.NoError(t, send(t.Context(), office.open(t, false)))
}

func TestAMailServerThatStallsHoldsNoRequest(t *testing.T) {
	ctx, giveUp := context.WithCancel(t.Context())
	office := newPostOffice()
	office.atRecipient = func() error {
		giveUp()
		<-t.Context().Done()
		return nil
	}
	require.ErrorIs(t, send(ctx, office.open(t, false)), fault.NotSent)
}

func TestAWrongMailPasswordLeavesNoConnection(t *testing.T) {
	office := newPostOffice()
	sender := office.open(t, true)
	sender.password = "wrong"
	require.ErrorIs(t, send(t.Context(), sender), fault.NotSent)
	<-office.ended
}

func TestARefusalDoesNotNameTheRecipient(t *testing.T) {
	office := newPostOffice()
	office.atRecipient = func() error { return errors.New("no ula@people.example here") }
	cause := fault.From(send(t.Context(), office.open(t, false))).Cause
	require.ErrorContains(t, cause, "code 451")
	require.NotContains(t, cause.Error(), "ula@")
}
