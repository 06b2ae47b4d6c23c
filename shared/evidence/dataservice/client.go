package dataservice

import (
	"cmp"
	"context"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/partner"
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
	body, err := partner.Ask(ctx, partner.Endpoint{URL: url, Token: c.Token, HTTP: c.HTTP, Limit: cmp.Or(c.Limit, defaultLimit)}, q)
	if err != nil {
		return nil, fmt.Errorf("asking a data service: %w", err)
	}
	records, err := readAnswer(body, q)
	if err != nil {
		return nil, fmt.Errorf("a data service's answer does not keep to the contract: %w", err)
	}
	return records, nil
}
