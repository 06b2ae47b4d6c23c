package cli

import (
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

var (
	link        = regexp.MustCompile(`\]\(([^)#\s]*)(?:#([^)\s]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN_ -]`)
	citedTest   = regexp.MustCompile("`((?:Test|Benchmark|Fuzz)[A-Z]\\w*)")
)

// anchors names a page's headings as GitHub does.
func (p page) anchors() (names []string) {
	for _, found := range heading.FindAllStringSubmatch(p.prose, -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return names
}

func TestTheManualsLinksResolveAndReachEveryPage(t *testing.T) {
	pages, anchors, reached := manual(t), map[string][]string{}, map[string]bool{"README.md": true}
	for _, p := range pages {
		anchors[p.path] = p.anchors()
	}
	for _, p := range pages {
		for _, found := range link.FindAllStringSubmatch(p.prose, -1) {
			target, anchor := p.path, found[2]
			if strings.Contains(found[1], "://") {
				continue
			} else if found[1] != "" {
				target = path.Join(path.Dir(p.path), found[1])
				reached[target] = true
			}
			_, err := fs.Stat(checkout, target)
			assert.NoError(t, err, "a link in %s", p.path)
			assert.True(t, anchor == "" || slices.Contains(anchors[target], anchor), "%s links to %s#%s, which is no heading", p.path, target, anchor)
		}
	}
	for _, p := range pages {
		assert.True(t, reached[p.path], "nothing links to %s", p.path)
	}
}

func TestTheTestsThatTheManualCitesExist(t *testing.T) {
	var source strings.Builder
	for _, folder := range []string{"functions", "infra", "shared", "tests"} {
		for _, name := range filesIn(t, folder, "_test.go") {
			source.WriteString(read(t, name))
		}
	}
	for _, p := range manual(t) {
		for _, found := range citedTest.FindAllStringSubmatch(p.prose, -1) {
			assert.True(t, strings.Contains(source.String(), "\nfunc "+found[1]+"("), "%s cites %s, which does not exist", p.path, found[1])
		}
	}
}

// A block with no language, or with bash for sh, would never be run.
func TestEveryBlockHasAKnownLanguage(t *testing.T) {
	run, shown := []string{"sh", "sql", "yaml"}, []string{"go", "hcl", "json", "mermaid", "properties", "text", "xml"}
	for _, p := range manual(t) {
		for _, b := range p.blocks {
			assert.Contains(t, slices.Concat(run, shown), b.language, "in %s:\n%s", p.path, b.text)
		}
	}
}
