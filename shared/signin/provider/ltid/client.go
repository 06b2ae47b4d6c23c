package ltid

import (
	"bytes"
	"context"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/partner"
)

// maxReplyBytes leaves room for some hundreds of signatures.
const maxReplyBytes = 1 << 20

// Binding is how messages travel: REST or SOAP.
type Binding interface {
	// Route returns where to post a method, and with which headers.
	Route(address string, m Method) (string, http.Header)
	WriteRequest(Request) ([]byte, error)
	// ReadReply checks a reply's shape, and not its MAC.
	ReadReply(to Method, body []byte) (Reply, error)
}

// Client calls the service under one licence. It signs every request, and accepts no success
// without the service's MAC. An error number is returned as a *Refusal.
type Client struct {
	URL     string
	Binding Binding
	HTTP    *http.Client
	License string
	Key     *rsa.PrivateKey
	// ServiceKeys may sign replies. Init needs none.
	ServiceKeys []*rsa.PublicKey
}

// Init gives the service our public key and returns the service's. It works once for a licence.
// The reply is signed with the very key that it brings, so only TLS says whose key that is.
func (c *Client) Init(ctx context.Context, format KeyFormat) (*rsa.PublicKey, error) {
	ours, err := format.Write(&c.Key.PublicKey)
	if err != nil {
		return nil, err
	}
	reply, err := c.exchange(ctx, Request{Method: Init, PublicKey: ours})
	if err != nil {
		return nil, failed(Init, err)
	}
	theirs, err := ParseKey(reply.PublicKey)
	if err == nil {
		err = reply.Text(Init).Verify(reply.MAC, theirs)
	}
	if err != nil {
		return nil, failed(Init, err)
	}
	return theirs, nil
}

// LicenseDates returns when the licence starts and ends. A date that is not set is the zero time.
func (c *Client) LicenseDates(ctx context.Context) (from, till time.Time, err error) {
	reply, err := c.call(ctx, Request{Method: GetLicenseDates})
	return reply.From, reply.Till, err
}

// Test checks that the service runs, and accepts our licence and MAC.
func (c *Client) Test(ctx context.Context) error {
	reply, err := c.call(ctx, Request{Method: Test})
	if err == nil && reply.Message != "SYSTEMOK" {
		return failed(Test, errors.New("the reply does not say SYSTEMOK"))
	}
	return err
}

// Login asks a person to prove who they are by signing one item.
func (c *Client) Login(ctx context.Context, task Task) (Session, error) {
	if len(task.Data) != 1 {
		return 0, failed(Login, errors.New("exactly one item must be signed"))
	}
	return c.start(ctx, Login, task)
}

// Sign asks a person to sign or seal documents.
func (c *Client) Sign(ctx context.Context, task Task) (Session, error) {
	return c.start(ctx, Sign, task)
}

func (c *Client) start(ctx context.Context, m Method, task Task) (Session, error) {
	reply, err := c.call(ctx, Request{Method: m, Task: task})
	if err == nil && reply.Session == 0 {
		return 0, failed(m, errors.New("the reply names no session"))
	}
	return reply.Session, err
}

// Outcome is a session's state. Once it is Signed there are signatures and a certificate, both unverified.
type Outcome struct {
	Status      Status
	Signatures  [][]byte
	Certificate *x509.Certificate
}

// Status looks at a person's session, and does not wait. If the service sends signatures
// without a certificate, it fetches the person's.
func (c *Client) Status(ctx context.Context, session Session, of Person) (Outcome, error) {
	reply, err := c.call(ctx, Request{Method: GetStatus, Session: session})
	if err == nil && reply.Status == "" {
		err = failed(GetStatus, errors.New("the reply has no status"))
	}
	outcome := Outcome{Status: reply.Status}
	if err != nil || reply.Status != Signed {
		return outcome, err
	}
	for _, text := range reply.Signatures {
		signature, err := base64.StdEncoding.DecodeString(withoutSpace(text))
		if err != nil {
			return Outcome{}, failed(GetStatus, errors.New("a signature is not base64"))
		}
		outcome.Signatures = append(outcome.Signatures, signature)
	}
	if reply.Certificate == "" {
		outcome.Certificate, err = c.Certificate(ctx, of)
	} else {
		outcome.Certificate, err = parseCertificate(GetStatus, reply.Certificate)
	}
	return outcome, err
}

// Verify checks that the certificate's key signed each item of the task, in order. Whether the
// certificate is to be trusted, and whose it is, are the caller's questions.
func (o Outcome) Verify(task Task) error {
	if o.Status != Signed || len(o.Signatures) != len(task.Data) {
		return fmt.Errorf("%w: there are %d signatures for %d items", ErrSignature, len(o.Signatures), len(task.Data))
	}
	for i, item := range task.Data {
		if err := task.Hash.Verify(o.Certificate.PublicKey, item, o.Signatures[i]); err != nil {
			return err
		}
	}
	return nil
}

// Cancel ends a session, unless it has ended.
func (c *Client) Cancel(ctx context.Context, session Session) error {
	_, err := c.call(ctx, Request{Method: Cancel, Session: session})
	return err
}

// CancelPerson ends whatever a person is being asked.
func (c *Client) CancelPerson(ctx context.Context, p Person) error {
	_, err := c.call(ctx, Request{Method: CancelPerson, Task: Task{Person: p}})
	return err
}

// Certificate returns the certificate of a person, or of the seal that they hold.
func (c *Client) Certificate(ctx context.Context, of Person) (*x509.Certificate, error) {
	reply, err := c.call(ctx, Request{Method: GetCertificates, Task: Task{Person: of}})
	if err != nil {
		return nil, err
	}
	return parseCertificate(GetCertificates, reply.Certificate)
}

func parseCertificate(from Method, text string) (*x509.Certificate, error) {
	der, err := base64.StdEncoding.DecodeString(withoutSpace(text))
	if block, _ := pem.Decode([]byte(text)); block != nil {
		der, err = block.Bytes, nil
	}
	if err == nil {
		if certificate, err := x509.ParseCertificate(der); err == nil {
			return certificate, nil
		}
	}
	return nil, failed(from, errors.New("the certificate cannot be read")) // the parser's text could quote it
}

// call returns a reply only if the service signed it.
func (c *Client) call(ctx context.Context, r Request) (Reply, error) {
	reply, err := c.exchange(ctx, r)
	if err == nil {
		err = reply.Text(r.Method).Verify(reply.MAC, c.ServiceKeys...)
	}
	if err != nil {
		return Reply{}, failed(r.Method, err)
	}
	return reply, nil
}

func (c *Client) exchange(ctx context.Context, r Request) (_ Reply, err error) {
	r.License = c.License
	if r.MAC, err = r.Text().Sign(c.Key); err != nil {
		return Reply{}, err
	}
	body, err := c.Binding.WriteRequest(r)
	if err != nil {
		return Reply{}, err
	}
	status, body, err := c.post(ctx, r.Method, body)
	if err != nil {
		return Reply{}, err
	}
	switch reply, err := c.Binding.ReadReply(r.Method, body); {
	case err != nil:
		return Reply{}, fmt.Errorf("HTTP status %d: %w", status, err)
	case reply.Code != OK:
		return Reply{}, &Refusal{reply.Code, reply.Message}
	default:
		return reply, nil
	}
}

func (c *Client) post(ctx context.Context, m Method, body []byte) (status int, reply []byte, err error) {
	address, header := c.Binding.Route(c.URL, m)
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header = header
	response, err := c.HTTP.Do(request)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	reply, err = partner.ReadReply(response.Body, maxReplyBytes)
	return response.StatusCode, reply, err
}

func failed(m Method, err error) error { return fmt.Errorf("LT ID %s: %w", m, err) }
