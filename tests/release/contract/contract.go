// Package contract compares what users may rely on with the lines in this folder. Each release has
// a file of the lines that it added, and next.txt has those that are not released yet.
package contract

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// Compare fails unless today's lines of one part of the contract are exactly the recorded ones.
// With VARTAI_RECORD=contract it first records the new ones. It never drops a line.
func Compare(t *testing.T, part string, today []string) {
	t.Helper()
	require.NotEmpty(t, today)
	dir := rig.Root("tests", "release", "contract")
	files, err := filepath.Glob(filepath.Join(dir, "*.txt"))
	require.NoError(t, err)
	added := map[string]bool{}
	for _, line := range today {
		added[part+" "+line+"\n"] = true
	}
	for _, file := range files {
		for _, line := range lines(t, file) {
			if strings.HasPrefix(line, part+" ") && !added[line] {
				t.Errorf("%s promises what is gone or changed: %s", filepath.Base(file), line)
			}
			delete(added, line)
		}
	}
	if len(added) == 0 {
		return
	}
	fresh, next := slices.Sorted(maps.Keys(added)), filepath.Join(dir, "next.txt")
	if os.Getenv("VARTAI_RECORD") != "contract" {
		t.Fatalf("the public contract has grown. If that is meant, record it with `make contract`:\n%s", strings.Join(fresh, ""))
	}
	if slices.Contains(files, next) {
		fresh = append(fresh, lines(t, next)...)
	}
	slices.Sort(fresh)
	require.NoError(t, os.WriteFile(next, []byte(strings.Join(fresh, "")), 0o600))
}

func lines(t *testing.T, file string) []string {
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	return slices.Collect(strings.Lines(string(text)))
}
