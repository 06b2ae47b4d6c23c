package ltid

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

func TestLTIDChallengeBelongsToOneRoundOfOneAttempt(t *testing.T) {
	challenges := map[string]bool{}
	for _, id := range []string{"a", "b"} {
		for number := range 3 {
			challenges[string(ltidRound{Number: number}.task(provider.Attempt{Attempt: signin.Attempt{ID: id}}).Data[0])] = true
		}
	}
	require.Len(t, challenges, 6)
}
