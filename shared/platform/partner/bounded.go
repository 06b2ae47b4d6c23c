// Package partner holds what all calls to outside parties share: which addresses count, a bound on
// replies, and the way in which our own HTTP contracts ask a question.
package partner

import (
	"fmt"
	"io"
)

// ReadReply returns the whole reply. Past the limit it stops reading, and its error names the limit.
func ReadReply(reply io.Reader, limit int64) ([]byte, error) {
	body, err := io.ReadAll(io.LimitReader(reply, limit+1))
	if int64(len(body)) > limit {
		return nil, fmt.Errorf("the reply is past the limit of %d bytes", limit)
	}
	return body, err
}
