package statement

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

func isZip(raw []byte) bool {
	return bytes.HasPrefix(raw, []byte("PK\x03\x04")) || bytes.HasPrefix(raw, []byte("PK\x05\x06"))
}

func (r *reading) zip(raw []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under the names
		return fmt.Errorf("the zip is damaged: %w", err)
	}
	if len(archive.File) > maxAccounts {
		return fmt.Errorf("the zip is past the limit of %d files", maxAccounts)
	}
	room := r.MaxUnpacked
	for _, member := range archive.File {
		switch name := member.Name; {
		case name == "[Content_Types].xml" || name == "content.xml":
			return errWorkbook
		case member.FileInfo().IsDir() || strings.HasPrefix(path.Base(name), "."):
			continue
		case member.Flags&1 != 0:
			return errors.New("the zip has a password: unpack it first")
		}
		content, err := unpack(member, room)
		if room -= len(content); room < 0 {
			return fmt.Errorf("the zip unpacks past the limit of %d MiB", r.MaxUnpacked>>20)
		}
		switch {
		case err != nil:
		case isZip(content) || otherFormat(content) != nil || !Is(content):
			r.warn("Archyvo failas %.80q nėra išrašas, todėl praleistas.", "%.80q in the zip is not a statement, so it is left out.", member.Name)
		default:
			err = r.file(content)
		}
		if err != nil {
			return fmt.Errorf("%.80q in the zip: %w", member.Name, err)
		}
	}
	return nil
}

// unpack reads at most one byte more than room.
func unpack(member *zip.File, room int) ([]byte, error) {
	content, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(io.LimitReader(content, int64(room)+1))
}
