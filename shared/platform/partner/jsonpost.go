package partner

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
)

// Endpoint is where a question goes.
type Endpoint struct {
	// Token may be empty.
	URL, Token string
	HTTP       *http.Client
	// Limit is the most bytes that an answer may have.
	Limit int64
}

// StatusError is an answer with another status than 200.
type StatusError int

func (s StatusError) Error() string { return fmt.Sprintf("status %d", int(s)) }

// Ask posts JSON with a bearer token, and returns the body of an answer with status 200. No error quotes it.
func Ask[Question any](ctx context.Context, e Endpoint, q Question) ([]byte, error) {
	question, err := json.Marshal(q)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.URL, bytes.NewReader(question))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if e.Token != "" {
		request.Header.Set("Authorization", "Bearer "+e.Token)
	}
	// A redirect would take the person's data to an address that nobody has approved.
	direct := *e.HTTP
	direct.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := direct.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, StatusError(response.StatusCode)
	}
	return ReadReply(response.Body, e.Limit)
}
