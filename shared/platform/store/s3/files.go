package s3store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// ErrGone is the error for a file that has expired or was deleted.
var ErrGone = errors.New("the file has expired or was deleted")

// maxObject bounds the memory that a server's answer can claim. It is far above any message limit.
const maxObject = 512 << 20

// Files are sealed objects that expire.
type Files struct {
	store  *Store
	sealer keys.Sealer
	now    func() time.Time
}

// Files returns the store's files.
func (s *Store) Files(sealer keys.Sealer, now func() time.Time) *Files { return &Files{s, sealer, now} }

// Put stores data under a new key. The expiry is rounded down to a second.
func (f *Files) Put(ctx context.Context, data []byte, expires time.Time) (key string, err error) {
	if key, err = newKey(expires); err != nil {
		return "", err
	}
	sealed := f.sealer.Seal(data, key)
	if len(sealed) > maxObject {
		return "", fmt.Errorf("s3: a file must be under %d MiB", maxObject>>20)
	}
	if err := f.store.put(ctx, key, sealed); err != nil {
		return "", unavailable(err)
	}
	return key, nil
}

// Get returns a file's data. One that has expired is ErrGone even before it is swept. One that
// does not open is neither ErrGone nor an outage.
func (f *Files) Get(ctx context.Context, key string) ([]byte, error) {
	expires, err := expiryOf(key)
	if err != nil {
		return nil, err
	}
	if f.isPast(expires) {
		return nil, ErrGone
	}
	sealed, err := f.store.get(ctx, key)
	if _, missing := errors.AsType[*types.NoSuchKey](err); missing {
		return nil, ErrGone
	} else if err != nil {
		return nil, unavailable(err)
	}
	data, err := f.sealer.OpenInPlace(sealed, key)
	if err != nil {
		return nil, fmt.Errorf("s3: %s: %w", key, err)
	}
	return data, nil
}

func (f *Files) isPast(expires time.Time) bool { return !f.now().Before(expires) }

func (s *Store) put(ctx context.Context, key string, content []byte) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	_, err := s.client.PutObject(ctx, &s3.PutObjectInput{Bucket: &s.bucket, Key: new(s.prefix + key), Body: bytes.NewReader(content)})
	return err
}

func (s *Store) get(ctx context.Context, key string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	object, err := s.client.GetObject(ctx, &s3.GetObjectInput{Bucket: &s.bucket, Key: new(s.prefix + key)})
	if err != nil {
		return nil, err
	}
	defer object.Body.Close()
	size := aws.ToInt64(object.ContentLength)
	if size <= 0 || size > maxObject {
		return nil, fmt.Errorf("%s has a Content-Length of %d, which no file has", key, size)
	}
	content := make([]byte, size)
	_, err = io.ReadFull(object.Body, content)
	return content, err
}
