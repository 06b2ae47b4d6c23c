// Package doctor tries a deployed installation from outside, with no credentials. It changes nothing there.
package doctor

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

const (
	// patience covers two starts from zero, the gateway's and a function's.
	patience = time.Minute
	maxReply = 1 << 20
	// renewBefore is when a certificate's end becomes something to mend.
	renewBefore = 30 * 24 * time.Hour
)

// Finding is the result of one check. Mend is empty if all is well.
type Finding struct{ Subject, Seen, Mend string }

// Doctor examines one installation.
type Doctor struct {
	origin    *url.URL
	transport *http.Transport
	now       func() time.Time
}

// New takes the installation's public address.
func New(address string, transport *http.Transport, now func() time.Time) (*Doctor, error) {
	origin, err := partner.ParseURL(strings.TrimSuffix(address, "/"))
	if err != nil || origin.RequestURI() != "/" {
		return nil, fmt.Errorf("%q is not a public address such as https://vartai.example", address)
	}
	origin.Host = strings.ToLower(origin.Host)
	return &Doctor{origin, transport, now}, nil
}

// Examine runs the checks in turn. If the gateway does not answer, that is the only finding.
func (d *Doctor) Examine(ctx context.Context) iter.Seq[Finding] {
	return func(yield func(Finding) bool) {
		gateway := d.get(ctx, topology.AddressPath)
		if !yield(d.reached(gateway)) || !gateway.is(http.StatusOK) {
			return
		}
		checks := []func(context.Context) Finding{
			func(context.Context) Finding { return d.tlsCertificate(gateway) }, d.oldTLS, d.plainHTTP,
			func(ctx context.Context) Finding { return d.clientAddress(ctx, gateway) },
		}
		for _, f := range topology.Functions {
			if f.BehindGateway() {
				checks = append(checks, func(ctx context.Context) Finding { return d.function(ctx, f) })
			}
		}
		for _, check := range append(checks, d.redis, d.database, d.signingCertificate, d.publicURL, d.openID) {
			if !yield(check(ctx)) {
				return
			}
		}
	}
}

// answer is a whole reply, or the error that came in its place.
type answer struct {
	*http.Response
	body []byte
	at   time.Time
	err  error
}

// isOurs tells the gateway's replies from those of whatever stands before it.
func (a answer) isOurs() bool { return a.err == nil && a.Header.Get(host.RequestIDHeader) != "" }

func (a answer) is(status int) bool { return a.isOurs() && a.StatusCode == status }

func (a answer) String() string {
	if a.err != nil {
		return a.err.Error()
	}
	if id := a.Header.Get(host.RequestIDHeader); id != "" {
		return fmt.Sprintf("status %d to request %.64q", a.StatusCode, id)
	}
	return fmt.Sprintf("status %d, and not from Vartai", a.StatusCode)
}

func (d *Doctor) get(ctx context.Context, path string) answer {
	return d.ask(ctx, http.MethodGet, d.origin.String()+path, nil, nil)
}

// ask follows no redirect.
func (d *Doctor) ask(ctx context.Context, method, address string, header http.Header, body []byte) answer {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return answer{err: err}
	}
	if header != nil {
		request.Header = header
	}
	response, err := d.transport.RoundTrip(request)
	if err != nil {
		return answer{err: err}
	}
	defer response.Body.Close()
	a := answer{Response: response, at: d.now()}
	a.body, a.err = io.ReadAll(io.LimitReader(response.Body, maxReply))
	return a
}
