package transform

import (
	"context"
	"crypto"
	"crypto/x509"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// The limits that apply where Settings has zero.
const (
	DefaultDeadline = 10 * time.Second
	DefaultMemory   = 128 << 20
	DefaultOutput   = 16 << 20
	DefaultParallel = 2
)

// Settings are an engine's. They stand here so that the config can make them without linking one.
type Settings struct {
	// Deadline is for a whole chain.
	Deadline time.Duration
	// Memory is the most bytes that one stylesheet may use, and Output the most that one step may make.
	Memory, Output int64
	// Parallel is how many chains run at once. Others wait.
	Parallel int
	// Saxon is the command that starts it, with the Java launcher first. It may be empty.
	Saxon []string
	// Seal and Translator may be nil.
	Seal       *Seal
	Translator Translator
}

// Seal is the key that seals PDFs, and its certificate followed by any issuers'.
type Seal struct {
	Key   crypto.Signer
	Chain []*x509.Certificate
}

// Translator returns one translation for each text, in order.
type Translator interface {
	Translate(ctx context.Context, from, to lang.Language, texts []string) ([]string, error)
}
