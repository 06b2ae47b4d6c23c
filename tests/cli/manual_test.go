// Package cli tries the released binary and the manual as a new user would.
package cli

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var checkout = os.DirFS("../..")

// page is a Markdown file, with its fenced blocks taken out of its prose.
type page struct {
	path, prose string
	blocks      []block
}

type block struct{ language, text string }

var fence = regexp.MustCompile("(?ms)^( *)```(\\w*)\n(.*?)^ *```$")

// manual returns the README and every page under docs.
func manual(t *testing.T) (pages []page) {
	for _, name := range append([]string{"README.md"}, filesIn(t, "docs", ".md")...) {
		text := read(t, name)
		p := page{path: name, prose: fence.ReplaceAllString(text, "")}
		for _, found := range fence.FindAllStringSubmatch(text, -1) {
			indent, language, lines := found[1], found[2], found[3]
			p.blocks = append(p.blocks, block{language, strings.ReplaceAll("\n"+lines, "\n"+indent, "\n")[1:]})
		}
		pages = append(pages, p)
	}
	return pages
}

func (p page) blocksIn(language string) (texts []string) {
	for _, b := range p.blocks {
		if b.language == language {
			texts = append(texts, b.text)
		}
	}
	return texts
}

func filesIn(t *testing.T, folder, suffix string) (names []string) {
	require.NoError(t, fs.WalkDir(checkout, folder, func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path.Base(name), suffix) {
			names = append(names, name)
		}
		return err
	}))
	return names
}

func read(t *testing.T, name string) string {
	text, err := fs.ReadFile(checkout, name)
	require.NoError(t, err)
	return string(text)
}
