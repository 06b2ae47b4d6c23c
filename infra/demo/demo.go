// Package demo plays whole journeys against a running sandbox, over HTTP, as its users would.
package demo

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Journeys are the demos by name.
var Journeys = map[string]func(context.Context, *Stage) error{
	"sign-in": signIn,
	"restore": restore,
	"openid":  openID,
	"pay":     pay,
	"provide": provide,
	"request": request,
}

// Stage is where a journey is played.
type Stage struct {
	URL     string
	Sandbox sandbox.Manifest
	// Script receives a line for each step.
	Script io.Writer
	// Out, if set, is a folder that receives each protocol message.
	Out string
	// Transport reaches the sandbox.
	Transport http.RoundTripper

	steps, saved int
}

func (s *Stage) step(line string) {
	s.steps++
	fmt.Fprintf(s.Script, "%2d. %s\n", s.steps, line)
}

func (s *Stage) note(line string) { fmt.Fprintln(s.Script, "      "+line) }

func (s *Stage) save(name string, message []byte) error {
	if s.Out == "" {
		return nil
	}
	if err := os.MkdirAll(s.Out, 0o750); err != nil {
		return err
	}
	s.saved++
	return os.WriteFile(filepath.Join(s.Out, fmt.Sprintf("%02d-%s", s.saved, name)), message, 0o600)
}

// soapClient saves every envelope that passes through it.
func (s *Stage) soapClient() *http.Client {
	return &http.Client{Transport: recorder{s}, Timeout: time.Minute}
}

type recorder struct{ stage *Stage }

func (r recorder) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	if err := r.keep(&request.Body); err != nil {
		return nil, err
	}
	response, err := r.stage.Transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	return response, r.keep(&response.Body)
}

func (r recorder) keep(body *io.ReadCloser) error {
	defer (*body).Close()
	envelope, err := io.ReadAll(*body)
	if err != nil {
		return err
	}
	*body = io.NopCloser(bytes.NewReader(envelope))
	name, err := soap.Peek(envelope, xmldoc.Options{})
	if err != nil {
		return r.stage.save("unreadable.txt", envelope)
	}
	return r.stage.save(name.Local+".xml", envelope)
}

func fullName(p sandbox.Person) string { return p.FirstName + " " + p.LastName }
