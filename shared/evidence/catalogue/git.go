package catalogue

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
)

// GitCopy says whether a transformation is kept in Git too.
type GitCopy struct {
	On bool `json:"on"`
	// Checksum is that of what the catalogue and the repository last agreed on.
	Checksum string `json:"checksum,omitempty"`
}

// InGit reports whether it is kept in Git too.
func (t Transformation) InGit() bool { return t.Git != nil && t.Git.On }

// InFiles leaves out what only the store knows.
func (t Transformation) InFiles() Transformation {
	t.Version, t.Note, t.Git = 0, "", nil
	return t
}

// Checksum covers all that a file holds of it. That of the zero value is empty.
func (t Transformation) Checksum() string {
	if t.ID == "" {
		return ""
	}
	if t = t.InFiles(); len(t.Steps) == 0 {
		t.Steps = nil
	}
	document, _ := json.Marshal(t) // it is all strings and flags
	return fmt.Sprintf("%x", sha256.Sum256(document))
}
