package contact

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/wneessen/go-mail"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const implicitTLSPort = "465"

// mailServer is how the SMTP server is reached.
type mailServer struct {
	address       string
	tls           *tls.Config
	startsWithTLS bool
}

func mailServerAt(address string) mailServer {
	host, port, _ := net.SplitHostPort(address) // the config has checked it
	return mailServer{address, &tls.Config{ServerName: host, MinVersion: tls.VersionTLS12}, port == implicitTLSPort}
}

// Email sends plain text.
func (s *Sender) Email(ctx context.Context, to, subject, text string) error {
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.Subject(subject)
	message.SetBodyString(mail.TypeTextPlain, text)
	if errors.Join(message.From(s.config.Mail.From), message.To(to)) != nil {
		return fault.NotSent.Saying("the address cannot be used")
	}
	// The library would go by the pod's name, which is no domain: servers refuse that, or take it for spam.
	from := message.GetFrom()[0].Address
	domain := from[strings.LastIndexByte(from, '@')+1:]
	message.SetMessageIDWithValue(rand.Text() + "@" + domain)

	ctx, cancel := context.WithTimeout(ctx, s.config.Lifetimes.PartnerCall)
	defer cancel()
	client, err := s.mailClient(ctx, domain)
	if err == nil {
		err = client.DialAndSendWithContext(ctx, message)
	}
	if message.IsDelivered() { // a server may hang up once it has the message
		return nil
	}
	if refusal, ok := errors.AsType[*mail.SendError](err); ok { // its text names the recipient
		err = fmt.Errorf("%v, code %d", refusal.Reason, refusal.ErrorCode())
	}
	return fault.NotSent.Because(fmt.Errorf("smtp: %w", err))
}

func (s *Sender) mailClient(ctx context.Context, domain string) (*mail.Client, error) {
	options := []mail.Option{
		mail.WithHELO(domain), mail.WithTimeout(s.config.Lifetimes.PartnerCall), mail.WithTLSConfig(s.mail.tls),
		mail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return s.mail.dial(ctx) }),
	}
	if s.mail.startsWithTLS || s.config.Sandbox {
		options = append(options, mail.WithTLSPolicy(mail.TLSOpportunistic))
	}
	if user := s.config.Mail.Username; user != "" {
		options = append(options, mail.WithSMTPAuth(mail.SMTPAuthAutoDiscover), mail.WithUsername(user), mail.WithPassword(s.password))
	}
	return mail.NewClient(s.mail.tls.ServerName, options...)
}

// dial returns a connection that ends with ctx. The library heeds a context only while it dials,
// starts its time-out afresh at each step, and leaves a connection open if signing in fails.
func (m mailServer) dial(ctx context.Context) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", m.address)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if m.startsWithTLS {
		return tls.Client(conn, m.tls), nil
	}
	return conn, nil
}
