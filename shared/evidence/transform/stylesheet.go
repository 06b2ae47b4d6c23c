package transform

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

const maxStylesheet = 1 << 20

var (
	errLargeStylesheet = errors.New("past the limit of 1 MiB")

	declaredEncoding = regexp.MustCompile(`^(<\?xml\s[^>]*?encoding\s*=\s*["'])([^"']*)`)
)

// ReadStylesheet returns the text of a file, however an editor saved it.
func ReadStylesheet(file []byte) (string, error) {
	if len(file) > 2*maxStylesheet { // UTF-16 takes twice the room
		return "", errLargeStylesheet
	}
	raw, marked, err := charset.Unmark(file)
	if err != nil {
		return "", err
	}
	text, err := charset.Charset{}.Decode(raw)
	// Editors convert a file to UTF-8 and leave its declaration, so that counts only for bytes that are not UTF-8.
	if declared := declaredEncoding.FindSubmatch(raw); err != nil && declared != nil && !marked {
		var legacy charset.Charset
		if legacy, err = charset.Lookup(string(declared[2])); err == nil {
			text, err = legacy.Decode(raw)
		}
	}
	if err != nil {
		return "", fmt.Errorf("%w: save the file as UTF-8, or name its encoding in the XML declaration", err)
	}
	return asUTF8(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text))), nil
}

// asUTF8 makes a stylesheet's declaration tell the truth about text that is already decoded.
func asUTF8(text string) string {
	return declaredEncoding.ReplaceAllString(strings.TrimLeft(text, "\uFEFF \t\r\n"), "${1}UTF-8")
}

// Stylesheet is one that the guard has passed.
type Stylesheet struct {
	// Text is exactly what the guard read. An engine must be given no other.
	Text string
	// Version is 1.0, 2.0 or 3.0.
	Version string
}

// Guard passes a stylesheet only if it has no way to reach a file or the network.
func Guard(text string) (Stylesheet, error) {
	sheet, faults := inspect(text)
	if len(faults) > 0 {
		return Stylesheet{}, errors.New(strings.Join(faults, "\n"))
	}
	return sheet, nil
}
