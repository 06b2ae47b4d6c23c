// Package client lets a Go service sign people in through Vartai.
//
// Call Start for a ticket, send the browser to LoginURL, and call Collect when the browser posts
// the ticket back; a Guard does both safely. A Portal asks other member states for evidence.
// Unlike the module's other packages, this one is a stable public interface.
package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
)

const maxReplyBytes = 1 << 20

// Config says who the service is and which platform it trusts.
type Config struct {
	// URL is the platform's address, such as https://vartai.example.
	URL string
	// PID is the id that the operator gave the service.
	PID string
	// Key is the service's RSA key. ParseKey reads one from a file's contents.
	Key crypto.Signer
	// PlatformCertificates holds the contents of certificate files. A reply must be signed
	// with the key of one; list two while the platform changes keys.
	PlatformCertificates [][]byte
	// TrustStorePassword opens any of them that is a PKCS #12 file.
	TrustStorePassword string
	// Hash signs requests. The default is SHA-256.
	Hash crypto.Hash
	// HTTPClient by default gives up after 30 seconds and follows no redirect.
	HTTPClient *http.Client
}

// ParseKey reads an unencrypted RSA key, PKCS #1, #8 or #12, in PEM, DER or base64.
func ParseKey(file []byte) (crypto.Signer, error) { return ParseKeystore(file, "") }

// ParseKeystore is ParseKey for a PKCS #12 file (.p12, .pfx) that has a password.
func ParseKeystore(file []byte, password string) (crypto.Signer, error) {
	key, err := keys.File{Content: file, Password: password}.Private()
	if err != nil {
		return nil, err
	}
	return key, nil
}

// Client calls the platform. It is safe for concurrent use.
type Client struct {
	config Config
	trust  xmlsig.Policy
}

// New checks the config and makes a client.
func New(config Config) (*Client, error) {
	if config.PID == "" || config.Key == nil || len(config.PlatformCertificates) == 0 {
		return nil, errors.New("vartai: PID, Key and PlatformCertificates are required")
	}
	if _, err := partner.ParseURL(config.URL); err != nil {
		return nil, fmt.Errorf("vartai: URL %w", err)
	}
	config.URL = strings.TrimSuffix(config.URL, "/")
	config.Hash = cmp.Or(config.Hash, crypto.SHA256)
	config.HTTPClient = orDefault(config.HTTPClient)
	c := &Client{config: config}
	for i, file := range config.PlatformCertificates {
		pin, err := keys.File{Content: file, Password: config.TrustStorePassword}.Pinned()
		if err != nil {
			return nil, fmt.Errorf("vartai: PlatformCertificates[%d]: %w", i, err)
		}
		c.trust.Keys = append(c.trust.Keys, pin.Key)
	}
	return c, nil
}

func orDefault(given *http.Client) *http.Client {
	return cmp.Or(given, &http.Client{
		Timeout:       30 * time.Second,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	})
}

// Fault is the platform's refusal.
type Fault struct {
	// Code is stable, such as ticket_spent. The manual lists the codes.
	Code string
	// RequestID finds the request in the platform's log.
	RequestID string
	Message   string
	Status    int
}

func (f *Fault) Error() string { return "vartai: " + f.Message }

// call signs a message, sends it, and returns the reply once its signature has been checked.
func (c *Client) call(ctx context.Context, message *etree.Element) (*etree.Element, error) {
	if err := xmlsig.Sign(message, c.config.Key, c.config.Hash); err != nil {
		return nil, fmt.Errorf("vartai: %w", err)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.config.URL+topology.SOAPPath, bytes.NewReader(soap.Wrap(message)))
	if err != nil {
		return nil, fmt.Errorf("vartai: %w", err)
	}
	request.Header.Set("Content-Type", soap.ContentType)
	response, err := c.config.HTTPClient.Do(request)
	if err != nil {
		return nil, fmt.Errorf("vartai: %w", err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes))
	if err != nil {
		return nil, fmt.Errorf("vartai: reading the reply: %w", err)
	}

	reply, err := soap.Open(body, soap.Options(response.Header.Get("Content-Type"), 0))
	if err != nil {
		return nil, fmt.Errorf("vartai: the reply, with status %d, is not SOAP: %w", response.StatusCode, err)
	}
	if f, err := soap.ReadFault(reply); !errors.Is(err, soap.ErrNotFault) {
		code, requestID := soap.FaultCode(f)
		return nil, &Fault{Code: code, RequestID: requestID, Message: f.Text, Status: response.StatusCode}
	}
	if _, err := xmlsig.Verify(reply, c.trust); err != nil {
		return nil, fmt.Errorf("vartai: the reply's signature: %w", err)
	}
	return reply, nil
}
