package s3store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	smithyhttp "github.com/aws/smithy-go/transport/http"
)

// batchSize is the most keys that S3 deletes in one call.
const batchSize = 1000

// Delete removes files before their time. One that is already gone is no error.
func (f *Files) Delete(ctx context.Context, keys ...string) error {
	for _, key := range keys {
		if _, err := expiryOf(key); err != nil {
			return err
		}
	}
	_, err := f.store.delete(ctx, keys)
	return err
}

// Sweep removes expired files, oldest first, a page at a time while more allows. It needs no record
// of them, so it also finds those whose writer died. One that the server will not delete is
// reported, and holds up no other.
//
// In a bucket with versioning a deleted file stays as an old version, which only the bucket's own
// lifecycle rules remove.
func (f *Files) Sweep(ctx context.Context, more func() bool) (removed int, err error) {
	var failures []error
	pages := s3.NewListObjectsV2Paginator(f.store.client, &s3.ListObjectsV2Input{
		Bucket: &f.store.bucket, Prefix: new(f.store.prefix + format),
	})
	for reachedLive := false; !reachedLive && pages.HasMorePages() && more(); {
		listed, err := f.store.nextPage(ctx, pages)
		if err != nil {
			return removed, errors.Join(append(failures, err)...)
		}
		var expired []string
		expired, reachedLive = f.expiredAmong(listed)
		n, err := f.store.delete(ctx, expired)
		removed, failures = removed+n, append(failures, err)
	}
	return removed, errors.Join(failures...)
}

// expiredAmong returns the keys before the first live one. It passes over objects that are not ours.
func (f *Files) expiredAmong(listed []string) (expired []string, reachedLive bool) {
	for _, key := range listed {
		expires, err := expiryOf(key)
		if err != nil {
			continue
		}
		if !f.isPast(expires) {
			return expired, true
		}
		expired = append(expired, key)
	}
	return expired, false
}

func (s *Store) nextPage(ctx context.Context, pages *s3.ListObjectsV2Paginator) (keys []string, err error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	page, err := pages.NextPage(ctx)
	if err != nil {
		return nil, unavailable(err)
	}
	for _, object := range page.Contents {
		keys = append(keys, strings.TrimPrefix(aws.ToString(object.Key), s.prefix))
	}
	return keys, nil
}

func (s *Store) delete(ctx context.Context, keys []string) (removed int, err error) {
	var refused []types.Error
	for batch := range slices.Chunk(keys, batchSize) {
		kept, err := s.deleteBatch(ctx, batch)
		if err != nil {
			return removed, unavailable(err)
		}
		removed, refused = removed+len(batch)-len(kept), append(refused, kept...)
	}
	if len(refused) > 0 {
		first := refused[0]
		return removed, unavailable(fmt.Errorf("%d of %d files were not deleted, first %s: %s",
			len(refused), len(keys), aws.ToString(first.Key), aws.ToString(first.Code)))
	}
	return removed, nil
}

// deleteBatch returns the keys that the server refused, which it lists in an answer of status 200.
func (s *Store) deleteBatch(ctx context.Context, keys []string) (refused []types.Error, err error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	objects := make([]types.ObjectIdentifier, len(keys))
	for i, key := range keys {
		objects[i].Key = new(s.prefix + key)
	}
	// Older servers want Content-MD5 here, which the SDK no longer sends by itself.
	answer, err := s.client.DeleteObjects(ctx, &s3.DeleteObjectsInput{
		Bucket: &s.bucket, Delete: &types.Delete{Objects: objects, Quiet: new(true)},
	},
		s3.WithAPIOptions(smithyhttp.AddContentChecksumMiddleware))
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(answer.Errors, func(e types.Error) bool { return aws.ToString(e.Code) == "NoSuchKey" }), nil
}
