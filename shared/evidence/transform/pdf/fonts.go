package pdf

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"
	"unicode"

	"github.com/carlos7ags/folio/font"
	folio "github.com/carlos7ags/folio/html"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/gobolditalic"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
)

var fonts = map[string][]byte{
	"regular.ttf": goregular.TTF, "bold.ttf": gobold.TTF, "italic.ttf": goitalic.TTF, "bold-italic.ttf": gobolditalic.TTF,
}

// fontFiles is the only file system that a page can name.
type fontFiles struct{}

type fontFile struct {
	*bytes.Reader
}

func (fontFiles) Open(name string) (fs.File, error) {
	if file, ok := fonts[name]; ok {
		return fontFile{bytes.NewReader(file)}, nil
	}
	return nil, fs.ErrNotExist
}

func (fontFile) Stat() (fs.FileInfo, error) { return nil, errors.ErrUnsupported }
func (fontFile) Close() error               { return nil }

// regular has the same characters as the other three.
var regular = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(goregular.TTF)
	if err != nil {
		panic(err)
	}
	return parsed
})

// embedMargins gives our font to the headers and footers that name another. No style rule reaches them.
func embedMargins(page *folio.PageConfig) error {
	face, err := font.ParseTTF(goregular.TTF)
	if err != nil {
		return err
	}
	embedded := font.NewEmbeddedFont(face)
	for _, margins := range []*folio.PageMargins{{MarginBoxes: page.MarginBoxes}, page.First, page.Left, page.Right} {
		if margins == nil {
			continue
		}
		for name, box := range margins.MarginBoxes {
			if box.Embedded == nil {
				box.Font, box.Embedded = nil, embedded
				margins.MarginBoxes[name] = box
			}
		}
	}
	return nil
}

// printable writes a character that the fonts lack as its code point, such as [U+1EC5].
func printable(text string) string {
	var out strings.Builder
	var scratch sfnt.Buffer
	for _, r := range norm.NFC.String(text) {
		switch glyph, _ := regular().GlyphIndex(&scratch, r); {
		case r == '\u00AD' || r == '\u200B' || r == '\uFEFF': // these only say where a line may break
		case r == '\n' || glyph != 0 && !unicode.IsControl(r):
			out.WriteRune(r)
		case unicode.IsSpace(r):
			out.WriteByte(' ')
		default:
			fmt.Fprintf(&out, "[%U]", r)
		}
	}
	return out.String()
}
