// Package check finds what is wrong with a config file, a catalogue or a protocol message.
package check

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
)

// MaxFileSize is the limit for an operator's files.
const MaxFileSize = 64 * config.MiB

// Options says what to check a file against.
type Options struct {
	// Certificates are the files of the keys that may have signed a message.
	Certificates []string
	// Config is a config file whose entries, found by a message's pid or bank code, stand in for them.
	Config string
	// Strict judges a config as an installation's, even if it looks like an addition to the sandbox.
	Strict bool
	// Columns are for a statement in CSV.
	Columns statement.Columns
	Now     time.Time
}

// Report is the outcome. The file is sound if there are no Faults.
type Report struct {
	// Kind says what the file was taken for.
	Kind                    string
	Faults, Warnings, Notes []string
}

func (r *Report) fault(err error) {
	if err != nil {
		r.Faults = append(r.Faults, strings.Split(err.Error(), "\n")...)
	}
}

// File checks one file. The error is for a check that could not be made.
func File(path string, opts Options) (*Report, error) {
	if info, err := os.Stat(path); err == nil && (info.IsDir() || files.IsCodeList(path)) {
		return checkCatalogue(path), nil
	}
	raw, err := Read(path)
	if err != nil {
		return nil, err
	}
	trust, err := readTrust(opts)
	if err != nil {
		return nil, err
	}
	r := &Report{}
	text, _, err := charset.Unmark(raw)
	switch text = bytes.TrimSpace(text); {
	case err != nil:
		r.Kind = "file"
		r.fault(err)
	case len(text) == 0:
		r.Kind = "file"
		r.fault(errors.New("the file is empty"))
	case bytes.HasPrefix(text, []byte("-----BEGIN")):
		r.Kind = "file"
		r.fault(errors.New("it is not a config or a message; to check a message with a certificate, give that with --cert"))
	case statement.Is(raw):
		r.statement(raw, opts.Columns, trust)
	case rootOf(raw) == "QueryRequest", rootOf(raw) == "QueryResponse":
		r.edm(raw)
	case rootOf(raw) == "Messaging":
		r.ebmsHeader(raw)
	case isPluginEnvelope(text):
		r.pluginEnvelope(text)
	case bytes.HasPrefix(text, []byte("<")):
		r.xml(raw, trust)
	case isCatalogue(text):
		r = checkCatalogue(path)
	case dataField.Match(text):
		r.paymentForm(string(text), trust)
	case packedXML(text) != nil:
		r.xml(packedXML(text), trust)
	case bytes.HasPrefix(text, []byte(citadele.Field+"=")):
		r.citadeleForm(string(text), trust)
	case bytes.Contains(text, []byte("PERSON_CODE=")):
		r.bank01(string(text), trust)
	case bytes.Contains(text, []byte("VK_SERVICE=")):
		r.banklink(string(text), trust)
	case bytes.HasPrefix(text, []byte("ticket=")), bytes.HasPrefix(text, []byte("customData=")),
		bytes.HasPrefix(text, []byte("externalCorrelation=")):
		r.postback(string(text), trust)
	default:
		r.config(path, opts)
	}
	return r, nil
}

// Read returns a file that is within the limit for an operator's files.
func Read(path string) ([]byte, error) {
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return nil, err
	}
	defer file.Close()
	raw, err := io.ReadAll(io.LimitReader(file, int64(MaxFileSize)+1))
	if config.Size(len(raw)) > MaxFileSize {
		return nil, fmt.Errorf("%s is past the limit of %v", path, MaxFileSize)
	}
	return raw, err
}

// trust is what a message is judged by.
type trust struct {
	certificates config.Certificates
	config       *allconfig.Config
	hasConfig    bool
	now          time.Time
}

func readTrust(opts Options) (trust, error) {
	t := trust{config: allconfig.Of(config.Defaults()), hasConfig: opts.Config != "", now: opts.Now}
	var err error
	if t.hasConfig {
		t.config, err = allconfig.Load(config.Addition, opts.Config)
	}
	for _, path := range opts.Certificates {
		pin, readErr := keys.ReadPinned(path)
		err = errors.Join(err, readErr)
		t.certificates = append(t.certificates, config.Certificate{Pinned: pin})
	}
	return t, err
}
