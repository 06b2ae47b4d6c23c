package partner

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
)

func TestRead(t *testing.T) {
	body, err := ReadReply(strings.NewReader("abc"), 3)
	require.NoError(t, err)
	require.Equal(t, "abc", string(body))

	long := strings.NewReader("abcdefg")
	_, err = ReadReply(long, 3)
	require.ErrorContains(t, err, "limit of 3 bytes")
	require.Equal(t, 3, long.Len(), "the rest is not read")

	_, err = ReadReply(iotest.ErrReader(io.ErrUnexpectedEOF), 3)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
}
