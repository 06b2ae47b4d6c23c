package exchange

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
)

// Keep stores a file for as long as documents are kept.
func (mgr *Manager) Keep(ctx context.Context, data []byte) (evidence.File, error) {
	current, err := mgr.Settings.Current(ctx)
	if err != nil {
		return evidence.File{}, err
	}
	return mgr.KeepFor(ctx, data, current.File)
}

// keepBody stores a request or a reply, without its documents, for the log that Article 17 of Regulation 2022/1463 asks for.
func (mgr *Manager) keepBody(ctx context.Context, data []byte) (evidence.File, error) {
	current, err := mgr.Settings.Current(ctx)
	if err != nil {
		return evidence.File{}, err
	}
	return mgr.KeepFor(ctx, data, max(current.File, mgr.Config.Lifetimes.MessageLog))
}

// KeepFor stores a file for a time.
func (mgr *Manager) KeepFor(ctx context.Context, data []byte, lifetime time.Duration) (evidence.File, error) {
	key, err := mgr.Files.Put(ctx, data, mgr.Now().Add(lifetime))
	sum := sha256.Sum256(data)
	return evidence.File{Key: key, Size: int64(len(data)), SHA256: hex.EncodeToString(sum[:])}, err
}

// Document returns a file that someone has asked to see.
func (mgr *Manager) Document(ctx context.Context, file evidence.File) ([]byte, error) {
	data, err := mgr.Files.Get(ctx, file.Key)
	if errors.Is(err, s3store.ErrGone) {
		return nil, evidence.ErrDocumentUnknown
	}
	return data, err
}
