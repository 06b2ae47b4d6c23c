// Package contact reaches a person by e-mail or by text message.
package contact

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// Sender sends through the config's servers. Every failure is fault.NotSent.
type Sender struct {
	config          *config.Config
	http            *http.Client
	mail            mailServer
	password, token string
}

// NewSender reads the servers' secrets.
func NewSender(c *config.Config, client *http.Client) (*Sender, error) {
	s := &Sender{config: c, http: client}
	var mailErr, smsErr error
	if c.Mail != nil {
		s.mail = mailServerAt(c.Mail.Server)
		s.password, mailErr = c.Mail.Password.Secret()
	}
	if c.SMS != nil {
		s.token, smsErr = c.SMS.Token.Secret()
	}
	return s, errors.Join(mailErr, smsErr)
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
