// Package contact reaches a person by e-mail or by text message.
package contact

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"

	"github.com/wneessen/go-mail"

	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/fault"
)

const implicitTLSPort = 465

// Sender sends through the config's servers. Every failure is fault.NotSent.
type Sender struct {
	config          *config.Config
	http            *http.Client
	password, token string
}

// NewSender reads the servers' secrets.
func NewSender(c *config.Config, client *http.Client) (*Sender, error) {
	s := &Sender{config: c, http: client}
	var mailErr, smsErr error
	if c.Mail != nil {
		s.password, mailErr = c.Mail.Password.Secret()
	}
	if c.SMS != nil {
		s.token, smsErr = c.SMS.Token.Secret()
	}
	return s, errors.Join(mailErr, smsErr)
}

// Email sends plain text.
func (s *Sender) Email(ctx context.Context, to, subject, text string) error {
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.Subject(subject)
	message.SetBodyString(mail.TypeTextPlain, text)
	if errors.Join(message.From(s.config.Mail.From), message.To(to)) != nil {
		return fault.NotSent.Saying("the address cannot be used")
	}
	client, err := s.mailClient()
	if err == nil {
		ctx, cancel := context.WithTimeout(ctx, s.config.Lifetimes.PartnerCall)
		defer cancel()
		err = client.DialAndSendWithContext(ctx, message)
	}
	if refusal, ok := errors.AsType[*mail.SendError](err); ok { // its text names the recipient
		err = fmt.Errorf("%v, code %d", refusal.Reason, refusal.ErrorCode())
	}
	if err != nil {
		return fault.NotSent.Because(fmt.Errorf("smtp: %w", err))
	}
	return nil
}

func (s *Sender) mailClient() (*mail.Client, error) {
	host, portText, _ := net.SplitHostPort(s.config.Mail.Server)
	port, _ := strconv.Atoi(portText)
	options := []mail.Option{mail.WithPort(port), mail.WithTimeout(s.config.Lifetimes.PartnerCall)}
	if port == implicitTLSPort {
		options = append(options, mail.WithSSL())
	}
	if s.config.Sandbox {
		options = append(options, mail.WithTLSPolicy(mail.TLSOpportunistic))
	}
	if user := s.config.Mail.Username; user != "" {
		options = append(options, mail.WithSMTPAuth(mail.SMTPAuthAutoDiscover), mail.WithUsername(user), mail.WithPassword(s.password))
	}
	return mail.NewClient(host, options...)
}

// TextMessage is what the SMS webhook is sent.
type TextMessage struct {
	To   string `json:"to"`
	Text string `json:"text"`
}

// Text sends a text message.
func (s *Sender) Text(ctx context.Context, message TextMessage) error {
	if err := s.post(ctx, message); err != nil {
		return fault.NotSent.Because(fmt.Errorf("sms: %w", err))
	}
	return nil
}

func (s *Sender) post(ctx context.Context, message TextMessage) error {
	body, err := json.Marshal(message)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.config.SMS.URL, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	if s.token != "" {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	response, err := s.http.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("status %d", response.StatusCode)
	}
	return nil
}
