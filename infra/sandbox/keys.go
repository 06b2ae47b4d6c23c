package sandbox

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// KeyFilesOf returns where a party's key and certificate are kept.
func KeyFilesOf(dir, party string) KeyFiles {
	return KeyFiles{filepath.Join(dir, party+".key"), filepath.Join(dir, party+".crt")}
}

// EnsurePair makes a party's RSA key and certificate, unless dir has them.
func EnsurePair(dir, party string) (KeyFiles, error) {
	files := KeyFilesOf(dir, party)
	if !Missing(files.Key) && !Missing(files.Certificate) {
		return files, nil
	}
	pair, err := keys.NewPair("Vartai sandbox "+party, keys.MinOwnBits, time.Now(), time.Now().AddDate(10, 0, 0))
	if err != nil {
		return files, err
	}
	return files, errors.Join(os.WriteFile(files.Key, pair.Key, 0o600), os.WriteFile(files.Certificate, pair.Certificate, 0o600))
}

// EnsureFile writes a file, unless it is there.
func EnsureFile(path string, content []byte) error {
	if !Missing(path) {
		return nil
	}
	return os.WriteFile(path, content, 0o600)
}

// Missing reports whether a file has yet to be made.
func Missing(file string) bool {
	_, err := os.Stat(file)
	return errors.Is(err, fs.ErrNotExist)
}
