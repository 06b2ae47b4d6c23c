// Package translator is the client of the translation service. docs/reference/transformations.md has its contract.
package translator

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/lang"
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
	body, err := json.Marshal(Question{from, to, texts})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.URL, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	response, err := c.HTTP.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	switch status := response.StatusCode; {
	case status >= http.StatusInternalServerError, status == http.StatusTooManyRequests, status == http.StatusRequestTimeout:
		return nil, fmt.Errorf("status %d", status)
	case status != http.StatusOK:
		return nil, fmt.Errorf("%w with status %d", ErrRefused, status)
	}
	var answer Answer
	if err := json.NewDecoder(io.LimitReader(response.Body, maxAnswer)).Decode(&answer); err != nil {
		return nil, fmt.Errorf("the answer is not JSON of up to 4 MiB: %w", err)
	}
	if len(answer.Texts) != len(texts) {
		return nil, fmt.Errorf("%d texts were answered with %d", len(texts), len(answer.Texts))
	}
	return answer.Texts, nil
}
