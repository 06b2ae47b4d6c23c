// Package inbox takes the e-mail and text messages that the platform sends, and shows them.
package inbox

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"mime/quotedprintable"
	"net"
	"net/http"
	"net/mail"
	"slices"
	"sync"
	"time"

	"github.com/emersion/go-smtp"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// InboxPath shows every e-mail and text message that the platform has sent.
const InboxPath = sandbox.StartPath + "inbox"

const maxMessages = 100

//go:embed inbox.html
var inboxHTML string

var inboxPage = web.NewPage[[]contact.TextMessage](inboxHTML)

// Inbox is an SMTP server on loopback, and the SMS webhook. It delivers nothing.
type Inbox struct {
	Address string
	server  *smtp.Server

	mu       sync.Mutex
	messages []contact.TextMessage // newest first
}

// Start starts the SMTP server.
func Start(ctx context.Context) (*Inbox, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("starting the sandbox's mail server: %w", err)
	}
	inbox := &Inbox{Address: listener.Addr().String()}
	inbox.server = smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &delivery{inbox: inbox}, nil }))
	inbox.server.MaxMessageBytes, inbox.server.ReadTimeout = sandbox.MaxFormBytes, time.Minute
	go inbox.server.Serve(listener) //nolint:errcheck // it ends when Close is called
	return inbox, nil
}

// Close stops the SMTP server.
func (i *Inbox) Close() error { return i.server.Close() }

func (i *Inbox) add(message contact.TextMessage) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.messages = slices.Insert(i.messages[:min(len(i.messages), maxMessages-1)], 0, message)
}

// AddTo serves the inbox's page, and the webhook for text messages.
func (i *Inbox) AddTo(mux *sandbox.Server) error {
	mux.Page("GET "+InboxPath, func(v *web.Visit) error {
		i.mu.Lock()
		defer i.mu.Unlock()
		return inboxPage.Show(v, i.messages)
	})
	mux.API("sms", "POST "+InboxPath, func(w http.ResponseWriter, r *http.Request) {
		var message contact.TextMessage
		if err := json.NewDecoder(r.Body).Decode(&message); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		i.add(message)
	})
	return nil
}

// delivery is one SMTP session.
type delivery struct {
	inbox *Inbox
	to    string
}

func (d *delivery) Mail(string, *smtp.MailOptions) error { return nil }
func (d *delivery) Reset()                               { d.to = "" }
func (d *delivery) Logout() error                        { return nil }

func (d *delivery) Rcpt(to string, _ *smtp.RcptOptions) error {
	d.to = to
	return nil
}

func (d *delivery) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	text, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	d.inbox.add(contact.TextMessage{To: d.to, Text: string(text)})
	return err
}
