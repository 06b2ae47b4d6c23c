package commonservices

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/google/uuid"
)

// Client asks the two registries. Its errors never quote a query, which may hold a person's answers.
type Client struct {
	// Locate returns a registry's base address.
	Locate func(context.Context, Registry) (string, error)
	// Version is sent as Accept-Version.
	Version  string
	Verifier Verifier
	// HTTP must give up in time, and follow no redirect.
	HTTP *http.Client
}

type parameters map[string]string

// Requirements returns what a procedure needs in a country. An empty argument means any.
func (c Client) Requirements(ctx context.Context, procedureCode, country string) ([]Requirement, error) {
	return search(ctx, c, Broker, ReadRequirements, parameters{
		"queryId": RequirementsQuery, "procedure-id": procedureCode, "country-code": country,
	})
}

// EvidenceTypes returns what meets a requirement in a country, or in all if that is empty.
func (c Client) EvidenceTypes(ctx context.Context, requirementID, country string) ([]EvidenceType, error) {
	return search(ctx, c, Broker, ReadEvidenceTypes, parameters{
		"queryId": EvidenceTypesQuery, "requirement-id": requirementID, "country-code": country,
	})
}

// DataServices returns who provides a type of evidence, or what the person must be asked first.
func (c Client) DataServices(ctx context.Context, q Query) (Result, error) {
	p := parameters{
		"queryId": DataServicesQuery, "evidence-type-classification": q.Classification, "country-code": q.Country,
		"evidence-type-id": q.Answers.TypeID, "jurisdiction-context-id": q.Answers.ContextID,
		"jurisdiction-admin-l2": q.Answers.NUTS, "jurisdiction-admin-l3": q.Answers.LAU,
	}
	for id, answer := range q.Answers.Classifications {
		if uuid.Validate(id) != nil { // it could take another parameter's place
			return Result{}, fmt.Errorf("%w: its question's id is not a UUID", ErrBadAnswer)
		}
		p[id] = answer
	}
	result, err := search(ctx, c, Directory, ReadDataServices, p)
	// A signature does not cover the query, and these services are where a person's data will go.
	if slices.ContainsFunc(result.Services, func(s Service) bool { return !sameEntry(s.Type.Classification, q.Classification) }) {
		return Result{}, errors.New("the directory answered about another type of evidence")
	}
	return result, err
}

// sameEntry compares the UUIDs at the end of two addresses, whose hosts vary with Accept-Version.
func sameEntry(a, b string) bool {
	return strings.EqualFold(a[strings.LastIndexByte(a, '/')+1:], b[strings.LastIndexByte(b, '/')+1:])
}

func search[T any](ctx context.Context, c Client, registry Registry, read func([]byte) (T, error), p parameters) (found T, err error) {
	body, err := c.get(ctx, registry, p)
	if err == nil {
		found, err = read(body)
	}
	if err != nil {
		var none T
		return none, fmt.Errorf("asking the %s: %w", strings.ToUpper(string(registry)), err)
	}
	return found, nil
}

func (c Client) get(ctx context.Context, registry Registry, p parameters) ([]byte, error) {
	base, err := c.Locate(ctx, registry)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSuffix(base, "/")+"/rest/search", nil)
	if err != nil {
		return nil, err
	}
	request.URL.RawQuery = p.encode()
	request.Header.Set("Accept", MediaType)
	request.Header.Set("Accept-Version", c.Version)
	request.Header.Set("Accept-Encoding", "identity") // the digest is of the bytes as sent
	response, err := c.HTTP.Do(request)
	if withAddress, ok := errors.AsType[*url.Error](err); ok {
		err = withAddress.Err
	}
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("status %d", response.StatusCode)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxSize+1))
	switch {
	case err != nil:
		return nil, err
	case len(body) > MaxSize:
		return nil, errTooLarge
	}
	return body, c.Verifier.Verify(response.Header, body)
}

func (p parameters) encode() string {
	values := url.Values{}
	for name, value := range p {
		if value != "" {
			values.Set(name, value)
		}
	}
	return values.Encode()
}
