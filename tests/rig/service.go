package rig

import (
	"bytes"
	"cmp"
	"crypto"
	"errors"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// HTTP returns a client that reaches the platform.
func (p *Platform) HTTP() *http.Client {
	return &http.Client{Transport: p.Transport, Timeout: time.Minute}
}

// Client calls as the example service.
func (p *Platform) Client() *client.Client { return p.ClientOf(p.Service.PID, "service") }

// ClientOf calls with any pid and Key.
func (p *Platform) ClientOf(pid, key string) *client.Client {
	return must(client.New(client.Config{
		URL: p.URL, PID: pid, Key: Key(key), PlatformCertificates: [][]byte{Pair("platform").Certificate}, HTTPClient: p.HTTP(),
	}))
}

// Ticket starts a sign-in to the example service, asking for all that it usually does.
func (p *Platform) Ticket() string {
	p.T.Helper()
	ticket, err := p.Client().Start(p.T.Context(), client.Request{Subject: sandbox.Wanted})
	require.NoError(p.T, err)
	return ticket
}

// Collect spends a ticket of the example service.
func (p *Platform) Collect(ticket string) *client.Identity {
	p.T.Helper()
	who, err := p.Client().CollectWithSource(p.T.Context(), ticket)
	require.NoError(p.T, err)
	return who
}

// Refusal tries to spend a ticket of the example service, and returns the fault's code.
func (p *Platform) Refusal(ticket string) string {
	_, err := p.Client().Collect(p.T.Context(), ticket)
	return Code(err)
}

// Code returns the code of a fault, the text of any other error, or "".
func Code(err error) string {
	if f, ok := errors.AsType[*client.Fault](err); ok {
		return f.Code
	} else if err != nil {
		return err.Error()
	}
	return ""
}

// Signed returns a message in its envelope.
func Signed(message *etree.Element, key string, hash crypto.Hash) []byte {
	if err := xmlsig.Sign(message, Key(key), hash); err != nil {
		panic(err)
	}
	return soap.Wrap(message)
}

// Reply is a raw response.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
}

// Post sends a body as it is, by default to the SOAP address.
func (p *Platform) Post(path string, header http.Header, body []byte) Reply {
	p.T.Helper()
	return p.Do(http.MethodPost, cmp.Or(path, topology.SOAPPath), header, bytes.NewReader(body))
}

// Get fetches a path.
func (p *Platform) Get(path string) Reply {
	p.T.Helper()
	return p.Do(http.MethodGet, path, nil, nil)
}

// Do makes a request, and follows no redirect.
func (p *Platform) Do(method, path string, header http.Header, body io.Reader) Reply {
	p.T.Helper()
	request, err := http.NewRequestWithContext(p.T.Context(), method, p.URL+path, body)
	require.NoError(p.T, err)
	if header != nil {
		request.Header = header
	}
	direct := p.HTTP()
	direct.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := direct.Do(request)
	require.NoError(p.T, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	require.NoError(p.T, err)
	return Reply{response.StatusCode, response.Header, content}
}

// Message returns the reply's message.
func (r Reply) Message(t testing.TB) *etree.Element {
	t.Helper()
	message, err := soap.Open(r.Body, xmldoc.Options{})
	require.NoError(t, err, "%s", r.Body)
	return message
}

// Ticket returns the ticket in the reply.
func (r Reply) Ticket(t testing.TB) string {
	t.Helper()
	response, err := viisp.ReadAuthenticationResponse(r.Message(t))
	require.NoError(t, err, "%s", r.Body)
	return response.Ticket
}

// Fault returns the fault in the reply, and its code.
func (r Reply) Fault(t testing.TB) (soap.Fault, string) {
	t.Helper()
	f, err := soap.ReadFault(r.Message(t))
	require.NoError(t, err, "%s", r.Body)
	code, _ := soap.FaultCode(f)
	return f, code
}
