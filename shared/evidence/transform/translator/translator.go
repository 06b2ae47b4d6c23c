// Package translator is the client of the translation service. docs/reference/transformations.md has its contract.
package translator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
)

const maxAnswer = 4 << 20

// ErrRefused means that asking the same again is of no use.
var ErrRefused = errors.New("refused")

// Question is the body of a request.
type Question struct {
	From  lang.Language `json:"from"`
	To    lang.Language `json:"to"`
	Texts []string      `json:"texts"`
}

// Answer has one text for each that was asked, in order.
type Answer struct {
	Texts []string `json:"texts"`
}

// Client calls one service.
type Client struct {
	URL, Token string
	HTTP       *http.Client
}

// Translate returns one translation for each text.
func (c Client) Translate(ctx context.Context, from, to lang.Language, texts []string) ([]string, error) {
	body, err := partner.Ask(ctx, partner.Endpoint{URL: c.URL, Token: c.Token, HTTP: c.HTTP, Limit: maxAnswer}, Question{from, to, texts})
	if status, ok := errors.AsType[partner.StatusError](err); ok && !mayPass(status) {
		return nil, fmt.Errorf("%w with %w", ErrRefused, status)
	} else if err != nil {
		return nil, err
	}
	var answer Answer
	if err := json.Unmarshal(body, &answer); err != nil {
		return nil, fmt.Errorf("the answer is not JSON: %w", err)
	}
	if len(answer.Texts) != len(texts) {
		return nil, fmt.Errorf("%d texts were answered with %d", len(texts), len(answer.Texts))
	}
	return answer.Texts, nil
}

func mayPass(status partner.StatusError) bool {
	return status >= http.StatusInternalServerError || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout
}
