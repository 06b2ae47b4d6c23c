package dataservice

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
)

const defaultLimit = 50 << 20

// Client asks data services.
type Client struct {
	// Token, if set, is sent as a bearer token.
	Token string
	HTTP  *http.Client
	// Limit is the most bytes that an answer may have: by default 50 MiB.
	Limit int64
}

// Ask returns the records with which the service at url answers. An error holds no personal
// data, and wraps the transport's own.
func (c Client) Ask(ctx context.Context, url string, q Question) ([]Record, error) {
	body, err := c.post(ctx, url, q)
	if err != nil {
		return nil, fmt.Errorf("asking a data service: %w", err)
	}
	records, err := readAnswer(body, q)
	if err != nil {
		return nil, fmt.Errorf("a data service's answer does not keep to the contract: %w", err)
	}
	return records, nil
}

func (c Client) post(ctx context.Context, url string, q Question) ([]byte, error) {
	question, err := json.Marshal(q)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(question))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	// A redirect would take the person's data to an address that nobody has approved.
	direct := *c.HTTP
	direct.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := direct.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("status %d", response.StatusCode)
	}
	limit := cmp.Or(c.Limit, defaultLimit)
	body, err := io.ReadAll(io.LimitReader(response.Body, limit+1))
	if int64(len(body)) > limit {
		return nil, fmt.Errorf("the answer is past the limit of %d bytes", limit)
	}
	return body, err
}
