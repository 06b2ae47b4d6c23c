package eidas

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/vartai-gateway/vartai/shared/platform/partner"
)

// maxReplyBytes leaves room for a key set in which every key has its certificate chain.
const maxReplyBytes = 256 << 10

// guard stands between the libraries and the connector. They would read a reply of any length,
// and quote it in their errors.
type guard struct{ next http.RoundTripper }

func (g guard) RoundTrip(request *http.Request) (*http.Response, error) {
	reply, err := g.next.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	body, err := partner.ReadReply(reply.Body, maxReplyBytes)
	switch {
	case err != nil:
		return nil, err
	case reply.StatusCode != http.StatusOK:
		var failure struct{ Error string }
		_ = json.Unmarshal(body, &failure) // a proxy's error page has no code, and the status will do
		return nil, &refusal{reply.StatusCode, quotable(failure.Error)}
	}
	whole := *reply
	whole.Body = io.NopCloser(bytes.NewReader(body))
	return &whole, nil
}

// refusal is a reply with another status than 200.
type refusal struct {
	status int
	code   string
}

func (r *refusal) Error() string { return fmt.Sprintf("status %d with %s", r.status, r.code) }

// unavailable reports a call that failed. It keeps what the transport said, and drops what a
// library said about the reply's content, which may be personal.
func unavailable(step string, err error) error {
	if call, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("%w: %s: %w", ErrUnavailable, step, call)
	}
	return fmt.Errorf("%w: %s: no usable reply", ErrUnavailable, step)
}
