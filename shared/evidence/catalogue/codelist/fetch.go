package codelist

import (
	"context"
	"fmt"
	"io"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const maxFetched = 8 << 20

// Fetch reads the list at an address.
func Fetch(ctx context.Context, client *http.Client, address string) (map[string]lang.Text, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the source answered with status %d", response.StatusCode)
	}
	raw, err := io.ReadAll(io.LimitReader(response.Body, maxFetched+1))
	switch {
	case err != nil:
		return nil, err
	case len(raw) > maxFetched:
		return nil, fmt.Errorf("the source's answer is over %d MiB", maxFetched>>20)
	}
	values, err := Read(raw, charset.Charset{})
	if err != nil {
		return nil, fmt.Errorf("the source's answer cannot be read: %w", err)
	}
	return values, nil
}
