package audit

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzParseHead(f *testing.F) {
	f.Add("12:00ff")
	f.Fuzz(func(t *testing.T, text string) {
		if head, err := ParseHead(text); err == nil {
			require.Positive(t, head.Position)
			again, err := ParseHead(head.String())
			require.NoError(t, err)
			require.Equal(t, head, again)
		}
	})
}
