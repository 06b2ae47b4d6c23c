package keys

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

const begin = "-----BEGIN "

// block is one DER value. Its kind is empty unless it came in PEM.
type block struct {
	kind              string
	der               []byte
	broken, encrypted bool
}

// unwrap takes DER, bare base64 or PEM apart. Unlike encoding/pem, it does not mind what pasting
// does to the lines, and it does not pass over a broken block, after which an issuer's would be first.
func unwrap(file []byte) ([]block, error) {
	if bytes.HasPrefix(file, []byte("\xFE\xED\xFE\xED")) {
		return nil, errors.New("it is a JKS keystore: convert it with `keytool -importkeystore -deststoretype pkcs12`")
	}
	text, _, err := charset.Unmark(file)
	if err != nil {
		return nil, err
	}
	parts := strings.Split(string(text), begin)
	if len(parts) == 1 {
		if der, err := fromBase64(parts[0]); err == nil {
			return []block{{der: der}}, nil
		}
		return []block{{der: file}}, nil
	}
	var blocks []block
	for _, part := range parts[1:] {
		kind, rest, _ := strings.Cut(part, "-----")
		body, _, ended := strings.Cut(rest, "-----END ")
		der, err := fromBase64(body)
		blocks = append(blocks, block{
			kind: fmt.Sprintf("%.40s", kind), der: der, broken: err != nil || !ended,
			encrypted: strings.HasPrefix(kind, "ENCRYPTED") || strings.Contains(body, "DEK-Info:"),
		})
	}
	return blocks, nil
}

// escapedBreaks are what is left of line breaks in text that was copied out of JSON or XML.
var escapedBreaks = strings.NewReplacer(`\r`, "", `\n`, "", "&#13;", "", "&#xD;", "")

func fromBase64(text string) ([]byte, error) {
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(escapedBreaks.Replace(text)), ""))
}

// firstDER unwraps file down to DER. In PEM it takes the first block whose type ends in one of kinds.
func firstDER(file []byte, kinds ...string) ([]byte, error) {
	blocks, err := unwrap(file)
	if err != nil {
		return nil, err
	}
	for _, b := range blocks {
		for _, kind := range kinds {
			switch {
			case b.kind != "" && !strings.HasSuffix(b.kind, kind):
			case b.encrypted:
				return nil, errors.New("the key is encrypted: remove its passphrase with `openssl pkey`, or put it in a PKCS #12 keystore")
			case b.broken:
				return nil, fmt.Errorf("expected %s, found broken PEM", kind)
			default:
				return b.der, nil
			}
		}
	}
	return nil, fmt.Errorf("expected %s, found %s", strings.Join(kinds, " or "), blocks[len(blocks)-1].kind)
}

// IsInPlace reports whether a setting holds a certificate itself, and not a file's path.
func IsInPlace(text string) bool {
	_, err := fromBase64(text)
	// The base64 of a key or a certificate starts so, and is longer than this.
	return strings.Contains(text, begin) || err == nil && strings.HasPrefix(text, "MI") && len(text) > 150
}
