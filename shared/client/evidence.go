package client

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// maxDocumentBytes is far above the platform's default limit on a message.
const maxDocumentBytes = 1 << 30

// The evidence API's messages. The platform's page /external/api/docs describes each field.
type (
	// EvidenceRequest says what evidence is needed, and about whom.
	EvidenceRequest = portalapi.Request
	// EvidenceSubject is a NaturalPerson, or a LegalPerson and who acts for it.
	EvidenceSubject = portalapi.Subject
	// NaturalPerson is a person as the portal knows them.
	NaturalPerson = portalapi.NaturalPerson
	// LegalPerson is a company as the portal knows it.
	LegalPerson = portalapi.LegalPerson
	// PostalAddress needs its Country.
	PostalAddress = portalapi.Address
	// SectorAttribute is a further fact by which a provider may find the subject.
	SectorAttribute = portalapi.Attribute
	// Initiated has a request's id, and the address to send the person to.
	Initiated = portalapi.Initiated
	// EvidenceStatus has the Evidence, once its State is EvidenceSuccess.
	EvidenceStatus = portalapi.Status
	// EvidenceState is how a request goes.
	EvidenceState = portalapi.State
	// EvidenceDocument is a file that the person has handed over.
	EvidenceDocument = portalapi.Document
	// EvidenceCountry is a state that has evidence for a requirement.
	EvidenceCountry = portalapi.Country
	// FieldFault is what is wrong with one field.
	FieldFault = fault.Field
)

// The states of a request, and of a document.
const (
	EvidencePending = portalapi.Pending
	EvidenceSuccess = portalapi.Success
	EvidenceFailed  = portalapi.Failed

	DocumentRetrieved = portalapi.Retrieved
	DocumentExpired   = portalapi.Expired
)

// FieldsFault is a Fault that names the bad fields of a request.
type FieldsFault struct {
	*Fault
	Fields []FieldFault
}

func (f *FieldsFault) Unwrap() error { return f.Fault }

// PortalConfig says who a portal is.
type PortalConfig struct {
	// URL is the platform's address, such as https://vartai.example.
	URL string
	// Username and APIKey are from the operator.
	Username, APIKey string
	// HTTPClient by default gives up after 30 seconds and follows no redirect.
	HTTPClient *http.Client
}

// Portal asks other member states for evidence. It gets and renews its own tokens, and is safe
// for concurrent use. A refusal is a *Fault.
type Portal struct {
	config PortalConfig

	mu      sync.Mutex
	tokens  portalapi.Tokens
	expires time.Time
}

// NewPortal checks the config and makes a client.
func NewPortal(config PortalConfig) (*Portal, error) {
	if config.Username == "" || config.APIKey == "" {
		return nil, errors.New("vartai: Username and APIKey are required")
	}
	if _, err := partner.ParseURL(config.URL); err != nil {
		return nil, fmt.Errorf("vartai: URL %w", err)
	}
	config.URL, config.HTTPClient = strings.TrimSuffix(config.URL, "/"), orDefault(config.HTTPClient)
	return &Portal{config: config}, nil
}

// Initiate starts a request. Keep its ID with the person's session, and send them to its RedirectURL.
func (p *Portal) Initiate(ctx context.Context, request EvidenceRequest) (Initiated, error) {
	return decoded[Initiated](p.call(ctx, topology.APIInitiatePath, encoded(request)))
}

// Status says how a request goes. It may still be pending for a moment after the person has returned.
func (p *Portal) Status(ctx context.Context, id string) (EvidenceStatus, error) {
	return decoded[EvidenceStatus](p.call(ctx, topology.Fill(topology.APIStatusPath, url.PathEscape(id)), nil))
}

// Download returns a document of a status. The token goes only to the configured platform, whatever the document's URL.
func (p *Portal) Download(ctx context.Context, document EvidenceDocument) ([]byte, error) {
	return p.call(ctx, topology.Fill(topology.APIDocumentPath, url.PathEscape(path.Base(document.URL))), nil)
}

// Countries lists the states that have evidence for one of the portal's requirements.
func (p *Portal) Countries(ctx context.Context, requirementID string) ([]EvidenceCountry, error) {
	return decoded[[]EvidenceCountry](p.call(ctx, topology.APICountriesPath+"?requirementId="+url.QueryEscape(requirementID), nil))
}

// call tries a second token if the platform has ended the first before its time.
func (p *Portal) call(ctx context.Context, path string, body []byte) ([]byte, error) {
	token, err := p.token(ctx, "")
	if err != nil {
		return nil, err
	}
	reply, err := p.send(ctx, path, token, body)
	if refusal, ok := errors.AsType[*Fault](err); !ok || refusal.Status != http.StatusUnauthorized {
		return reply, err
	}
	if token, err = p.token(ctx, token); err != nil {
		return nil, err
	}
	return p.send(ctx, path, token, body)
}

// token returns an access token other than the refused one.
func (p *Portal) token(ctx context.Context, refused string) (string, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.tokens.AccessToken != refused && time.Now().Before(p.expires) {
		return p.tokens.AccessToken, nil
	}
	asked := time.Now()
	tokens, err := p.newTokens(ctx)
	p.tokens, p.expires = tokens, asked.Add(time.Duration(tokens.ExpiresIn)*time.Second)
	return tokens.AccessToken, err
}

func (p *Portal) newTokens(ctx context.Context) (portalapi.Tokens, error) {
	if refresh := (portalapi.Refresh{RefreshToken: p.tokens.RefreshToken}); refresh.RefreshToken != "" {
		if tokens, err := decoded[portalapi.Tokens](p.send(ctx, topology.APIRefreshPath, "", encoded(refresh))); err == nil {
			return tokens, nil
		}
	}
	credentials := portalapi.Credentials{Username: p.config.Username, APIKey: p.config.APIKey}
	return decoded[portalapi.Tokens](p.send(ctx, topology.APITokenPath, "", encoded(credentials)))
}

// send posts a body, or gets if there is none.
func (p *Portal) send(ctx context.Context, path, token string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, p.config.URL+path, bytes.NewReader(body))
	if err != nil {
		return nil, fmt.Errorf("vartai: %w", err)
	}
	if body != nil {
		request.Method = http.MethodPost
		request.Header.Set("Content-Type", "application/json")
	}
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := p.config.HTTPClient.Do(request)
	if err != nil {
		return nil, fmt.Errorf("vartai: %w", err)
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, maxDocumentBytes))
	if err != nil {
		return nil, fmt.Errorf("vartai: reading the reply: %w", err)
	}
	if response.StatusCode != http.StatusOK {
		return nil, refusalIn(reply, response.StatusCode)
	}
	return reply, nil
}

func refusalIn(reply []byte, status int) error {
	var report fault.Report
	if json.Unmarshal(reply, &report) != nil || report.Code == "" {
		return fmt.Errorf("vartai: the reply, with status %d, is not the API's", status)
	}
	refusal := &Fault{Code: report.Code, RequestID: report.RequestID, Message: report.Message, Status: status}
	if len(report.Fields) == 0 {
		return refusal
	}
	for _, field := range report.Fields {
		refusal.Message += "\n" + field.Path + " " + field.Message
	}
	return &FieldsFault{refusal, report.Fields}
}

func encoded[T EvidenceRequest | portalapi.Credentials | portalapi.Refresh](message T) []byte {
	body, _ := json.Marshal(message) // they hold only strings and booleans
	return body
}

func decoded[T any](reply []byte, err error) (value T, _ error) {
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(reply, &value); err != nil {
		return *new(T), fmt.Errorf("vartai: the reply is not the API's: %w", err)
	}
	return value, nil
}
