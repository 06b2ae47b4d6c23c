package gitsync

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheSideThatChangedWins(t *testing.T) {
	for sums, want := range map[[3]string]Move{
		{"a", "a", ""}:  Agree,
		{"b", "b", "a"}: Agree,
		{"a", "", ""}:   Export,
		{"a", "", "a"}:  Export,
		{"b", "a", "a"}: Export,
		{"", "a", ""}:   Import,
		{"a", "b", "a"}: Import,
		{"b", "c", "a"}: Conflict,
		{"a", "b", ""}:  Conflict,
	} {
		require.Equal(t, want, Decide(sums[0], sums[1], sums[2]), sums)
	}
}
