package client

import (
	"context"
	"fmt"
	"net/url"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// Request says what the service wants to know. Every field is optional.
type Request struct {
	// Target is citizen, business or provider.
	Target string
	// Providers narrows the ways to sign in, such as auth.lt.bank.
	Providers []string
	// Subject names the attributes and information wanted, such as lt-personal-code and firstName.
	Subject []string
	// Proxy names the same about a person who acts for the subject.
	Proxy []string
	// PostbackURL is where the browser posts the ticket afterwards.
	PostbackURL string
	// CustomData comes back unchanged, with the browser and in the Identity.
	CustomData string
}

// Start begins a sign-in and returns its ticket. Whoever holds the ticket can use the sign-in,
// so a service should call it through a Guard.
func (c *Client) Start(ctx context.Context, r Request) (ticket string, err error) {
	m := viisp.AuthenticationRequest{PID: c.config.PID, Request: signin.Request{
		Target:      signin.Target(r.Target),
		Means:       convert[signin.Means](r.Providers),
		Subject:     convert[signin.Item](r.Subject),
		Proxy:       convert[signin.Item](r.Proxy),
		PostbackURL: r.PostbackURL,
	}}
	if r.CustomData != "" {
		m.CustomData = &r.CustomData
	}
	reply, err := c.call(ctx, m.Element())
	if err != nil {
		return "", err
	}
	response, err := viisp.ReadAuthenticationResponse(reply)
	if err != nil {
		return "", fmt.Errorf("vartai: the reply: %w", err)
	}
	return response.Ticket, nil
}

// LoginURL is where to send the browser. The language is lt, en, or empty for the person's last.
func (c *Client) LoginURL(ticket, language string) string {
	query := url.Values{"ticket": {ticket}}
	if language != "" {
		query.Set("language", language)
	}
	return c.config.URL + topology.LoginPath + "?" + query.Encode()
}

// Identity is what the person allowed the service to know.
type Identity struct {
	// Provider is the way they signed in, such as auth.lt.bank.
	Provider string
	// Subject and Proxy hold values by the names used in the Request. A value that is unknown
	// or withheld is absent. A date is written 2006-01-02.
	Subject, Proxy map[string]string
	CustomData     string
	// Source holds the fields of the provider's own message, after CollectWithSource.
	Source map[string]string
}

// Collect spends the ticket. It works once, and only after the person has allowed the transfer.
func (c *Client) Collect(ctx context.Context, ticket string) (*Identity, error) {
	return c.collect(ctx, viisp.DataRequest{PID: c.config.PID, Ticket: ticket})
}

// CollectWithSource is Collect, and also asks for the provider's own message.
func (c *Client) CollectWithSource(ctx context.Context, ticket string) (*Identity, error) {
	return c.collect(ctx, viisp.DataRequest{PID: c.config.PID, Ticket: ticket, IncludeSourceData: true})
}

func (c *Client) collect(ctx context.Context, m viisp.DataRequest) (*Identity, error) {
	reply, err := c.call(ctx, m.Element())
	if err != nil {
		return nil, err
	}
	data, err := viisp.ReadDataResponse(reply)
	if err != nil {
		return nil, fmt.Errorf("vartai: the reply: %w", err)
	}
	who := &Identity{Provider: string(data.Means), Subject: byName(data.Subject), Proxy: byName(data.Proxy)}
	if data.CustomData != nil {
		who.CustomData = *data.CustomData
	}
	if data.Source != nil {
		who.Source = map[string]string{}
		for _, p := range data.Source.Parameters {
			who.Source[p.Name] = p.Value
		}
	}
	return who, nil
}

func byName(values []signin.Value) map[string]string {
	named := make(map[string]string, len(values))
	for _, v := range values {
		named[string(v.Item)] = v.Text
	}
	return named
}

func convert[T ~string](names []string) []T {
	converted := make([]T, len(names))
	for i, name := range names {
		converted[i] = T(name)
	}
	return converted
}
