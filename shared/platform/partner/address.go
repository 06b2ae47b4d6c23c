package partner

import (
	"fmt"
	"net/url"
	"strings"
)

const maxURLBytes = 4000

// ParseURL accepts an absolute http or https address that a browser will read as we do.
func ParseURL(raw string) (*url.URL, error) {
	if len(raw) > maxURLBytes {
		return nil, fmt.Errorf("is past the limit of %d bytes", maxURLBytes)
	}
	u, err := url.Parse(raw)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.Contains(raw, `\`) {
		return nil, fmt.Errorf("%.100q is not an absolute http or https address without a user name", raw)
	}
	return u, nil
}
