package config

import (
	"crypto"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

// Path is a file's name. In a config file it is relative to that file.
type Path string

// DecodeIn implements yamlfile.Located.
func (p *Path) DecodeIn(dir, text string) error {
	*p = Path(resolve(dir, text))
	return nil
}

// Secret reads a file that holds one password or token. No path gives no secret.
func (p Path) Secret() (string, error) {
	if p == "" {
		return "", nil
	}
	file, err := os.ReadFile(string(p))
	if err != nil {
		return "", err
	}
	text, _, err := charset.Unmark(file)
	return strings.TrimSpace(string(text)), err
}

func resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// Size is a number of bytes.
type Size int64

// The units of Size.
const (
	KiB Size = 1 << 10
	MiB Size = 1 << 20
)

// UnmarshalText reads 4096, 256KiB or 50 MiB.
func (s *Size) UnmarshalText(text []byte) error {
	digits, unit := strings.ToLower(string(text)), Size(1)
	if rest, ok := strings.CutSuffix(digits, "kib"); ok {
		digits, unit = rest, KiB
	} else if rest, ok := strings.CutSuffix(digits, "mib"); ok {
		digits, unit = rest, MiB
	}
	n, err := strconv.ParseInt(strings.TrimSpace(digits), 10, 32)
	if err != nil {
		return fmt.Errorf("%q is not a size such as 4096, 256KiB or 50MiB", text)
	}
	*s = Size(n) * unit
	return nil
}

func (s Size) String() string {
	switch {
	case s%MiB == 0:
		return fmt.Sprintf("%d MiB", s/MiB)
	case s%KiB == 0:
		return fmt.Sprintf("%d KiB", s/KiB)
	}
	return fmt.Sprintf("%d bytes", int64(s))
}

// Hash is a hash function, or zero for none.
type Hash crypto.Hash

// UnmarshalText reads sha256 or SHA-256.
func (h *Hash) UnmarshalText(text []byte) error {
	plain := func(name string) string { return strings.ReplaceAll(strings.ToLower(name), "-", "") }
	for _, known := range []crypto.Hash{crypto.SHA1, crypto.SHA256, crypto.SHA384, crypto.SHA512} {
		if plain(known.String()) == plain(string(text)) {
			*h = Hash(known)
			return nil
		}
	}
	return fmt.Errorf("%q is not one of sha1, sha256, sha384, sha512", text)
}
