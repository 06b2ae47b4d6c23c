package keys

import (
	"crypto/rsa"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
)

const (
	maxFileMiB = 4
	// passwordSuffix turns a keystore's path into that of the file with its password.
	passwordSuffix = ".password"
)

// File holds keys or certificates in any form, a PKCS #12 keystore included. A keystore says
// itself how much work it takes to open, so what a peer sends goes to ParsePinned instead.
type File struct {
	Content []byte
	// Password opens a keystore.
	Password string
}

// ReadFile reads a file and, if it is a keystore, the password that is beside it.
func ReadFile(path string) (File, error) {
	content, err := readSmall(path)
	if err != nil || keystoreIn(content) == nil {
		return File{Content: content}, err
	}
	password, err := readSmall(path + passwordSuffix)
	if errors.Is(err, fs.ErrNotExist) {
		return File{Content: content}, nil
	} else if err != nil {
		return File{}, err
	}
	if password, _, err = charset.Unmark(password); err != nil {
		return File{}, fmt.Errorf("%s%s: %w", path, passwordSuffix, err)
	}
	// A password may start or end with a space.
	return File{content, strings.TrimRight(string(password), "\r\n")}, nil
}

func readSmall(path string) ([]byte, error) {
	file, err := os.Open(path) //nolint:gosec // the operator names the file
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxFileMiB<<20+1))
	if len(content) > maxFileMiB<<20 {
		return nil, fmt.Errorf("%s is past the limit of %d MiB", path, maxFileMiB)
	}
	return content, err
}

// ReadPinned is ReadFile and Pinned. Its errors name the file.
func ReadPinned(path string) (Pinned, error) { return read(path, File.Pinned) }

// ReadPrivate is ReadFile and Private. Its errors name the file.
func ReadPrivate(path string) (*rsa.PrivateKey, error) { return read(path, File.Private) }

func read[T Pinned | *rsa.PrivateKey](path string, parse func(File) (T, error)) (value T, err error) {
	file, err := ReadFile(path)
	if err != nil {
		return value, err
	}
	if value, err = parse(file); err != nil {
		return value, fmt.Errorf("%s: %w", path, err)
	}
	return value, nil
}

// Pinned is ParsePinned. Of a keystore it takes the key's certificate, or else the only one.
func (f File) Pinned() (Pinned, error) {
	der := keystoreIn(f.Content)
	if der == nil {
		return ParsePinned(f.Content)
	}
	store, err := openKeystore(der, f.Password)
	if err != nil {
		return Pinned{}, err
	}
	own, err := store.own()
	if err != nil {
		return Pinned{}, err
	}
	return ParsePinned(own.Raw)
}

// Private is ParsePrivate, or a keystore's one key.
func (f File) Private() (*rsa.PrivateKey, error) {
	der := keystoreIn(f.Content)
	if der == nil {
		return ParsePrivate(f.Content)
	}
	store, err := openKeystore(der, f.Password)
	if err != nil {
		return nil, err
	}
	if store.key == nil {
		return nil, errors.New("the keystore holds no private key")
	}
	key, ok := store.key.(*rsa.PrivateKey)
	if !ok {
		return nil, errNotRSA
	}
	return key, nil
}

// Bundle returns the DER of every certificate, one after another. It leaves out that of a keystore's own key.
func (f File) Bundle() (bundle []byte, err error) {
	if der := keystoreIn(f.Content); der != nil {
		store, err := openKeystore(der, f.Password)
		for _, certificate := range store.certificates {
			if !store.owns(certificate) {
				bundle = append(bundle, certificate.Raw...)
			}
		}
		return bundle, err
	}
	blocks, err := unwrap(f.Content)
	for _, b := range blocks {
		switch {
		case b.broken:
			return nil, errors.New("holds broken PEM")
		case b.kind != "" && b.kind != "CERTIFICATE":
			return nil, fmt.Errorf("expected CERTIFICATE, found %s", b.kind)
		}
		bundle = append(bundle, b.der...)
	}
	return bundle, err
}
