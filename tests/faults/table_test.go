//go:build full

package faults

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestTheTableOfFailuresNamesTestsThatExist(t *testing.T) {
	page := string(rig.Read(t, rig.Root("docs", "failures.md")))
	var named, played []string
	for line := range strings.Lines(page) {
		if cells := strings.Split(line, "|"); len(cells) == 7 && !strings.HasPrefix(line, "| Failure ") && !strings.HasPrefix(line, "|-") {
			named = append(named, strings.Trim(cells[5], " `"))
		}
	}
	for _, f := range failures {
		played = append(played, f.name)
	}
	require.ElementsMatch(t, played, named)

	files, err := filepath.Glob(rig.Root("tests", "*", "*_test.go"))
	require.NoError(t, err)
	var source strings.Builder
	for _, file := range files {
		source.Write(rig.Read(t, file))
	}
	for _, name := range regexp.MustCompile(`\bTest[A-Z]\w+`).FindAllString(page, -1) {
		require.True(t, strings.Contains(source.String(), "\nfunc "+name+"("), "no test is called %s", name)
	}
}
