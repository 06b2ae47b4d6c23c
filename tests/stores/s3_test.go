package stores

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	"github.com/vartai-gateway/vartai/tests/rig"
)

var document = []byte("<Birth>VARDENIS PAVYZDAITIS</Birth>")

func always() bool { return true }

// shelf is a store under a prefix of its own, with a clock, and a plain client that sees what the
// server holds.
type shelf struct {
	*s3store.Files
	t      *testing.T
	store  *s3store.Store
	sealer keys.Sealer
	now    time.Time

	raw            *s3.Client
	bucket, prefix string
}

func newShelf(t *testing.T, address string) *shelf {
	u, err := url.Parse(address)
	require.NoError(t, err)
	s := &shelf{t: t, sealer: sealer(t, "a"), now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC), bucket: u.Path[1:], prefix: rand.Text() + "/"}
	s.store = openS3(t, address+"/"+s.prefix)
	s.Files = s.store.Files(s.sealer, s.clock)
	s.raw = rig.S3Client(u)
	return s
}

func openS3(t *testing.T, address string) *s3store.Store {
	store, err := s3store.Open(address)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, store.Close()) })
	return store
}

func (s *shelf) clock() time.Time { return s.now }

func (s *shelf) put(lifetime time.Duration) string {
	key, err := s.Put(s.t.Context(), document, s.now.Add(lifetime))
	require.NoError(s.t, err)
	return key
}

func (s *shelf) failure(key string) error {
	_, err := s.Get(s.t.Context(), key)
	return err
}

func (s *shelf) readRaw(key string) []byte {
	object, err := s.raw.GetObject(s.t.Context(), &s3.GetObjectInput{Bucket: &s.bucket, Key: new(s.prefix + key)})
	require.NoError(s.t, err)
	defer object.Body.Close()
	content, err := io.ReadAll(object.Body)
	require.NoError(s.t, err)
	return content
}

func (s *shelf) writeRaw(key string, content []byte) {
	_, err := s.raw.PutObject(s.t.Context(), &s3.PutObjectInput{Bucket: &s.bucket, Key: new(s.prefix + key), Body: bytes.NewReader(content)})
	require.NoError(s.t, err)
}

func (s *shelf) listRaw() (keys []string) {
	page, err := s.raw.ListObjectsV2(s.t.Context(), &s3.ListObjectsV2Input{Bucket: &s.bucket, Prefix: &s.prefix})
	require.NoError(s.t, err)
	for _, object := range page.Contents {
		keys = append(keys, strings.TrimPrefix(*object.Key, s.prefix))
	}
	return keys
}

func requireOutage(t *testing.T, address string) {
	t.Helper()
	store := openS3(t, address)
	files, key := store.Files(sealer(t, "a"), time.Now), "v1/99990101T000000Z/A"
	_, putErr := files.Put(t.Context(), document, time.Now().Add(time.Hour))
	_, getErr := files.Get(t.Context(), key)
	_, sweepErr := files.Sweep(t.Context(), always)
	for call, err := range map[string]error{
		"ping": store.Ping(t.Context()), "put": putErr, "get": getErr, "delete": files.Delete(t.Context(), key), "sweep": sweepErr,
	} {
		require.ErrorIs(t, err, fault.Unavailable, call)
		require.NotErrorIs(t, err, s3store.ErrGone, call)
		require.NotContains(t, err.Error(), "secret", call)
	}
}

func s3Suite(t *testing.T, address string) {
	ctx := t.Context()

	t.Run("a file comes back as it was put", func(t *testing.T) {
		s := newShelf(t, address)
		require.NoError(t, s.store.Ping(ctx))
		for _, size := range []int{0, 1, 3 << 20} {
			data := make([]byte, size)
			rand.Read(data)
			before := slices.Clone(data)
			key, err := s.Put(ctx, data, s.now.Add(time.Hour))
			require.NoError(t, err)
			got, err := s.Get(ctx, key)
			require.NoError(t, err)
			require.True(t, bytes.Equal(before, got) && bytes.Equal(before, data), "%d bytes", size)
		}
	})

	t.Run("nothing is stored in clear", func(t *testing.T) {
		s := newShelf(t, address)
		first, second := s.readRaw(s.put(time.Hour)), s.readRaw(s.put(time.Hour))
		require.Greater(t, len(first), len(document))
		require.NotContains(t, string(first), "PAVYZDAITIS")
		require.NotEqual(t, first, second)
	})

	t.Run("a file is gone at its expiry, before any sweep, in any time zone", func(t *testing.T) {
		s := newShelf(t, address)
		s.now = s.now.In(time.FixedZone("", 3*60*60))
		key := s.put(time.Hour)
		s.now = s.now.Add(time.Hour - time.Nanosecond)
		require.NoError(t, s.failure(key))
		s.now = s.now.Add(time.Nanosecond)
		require.ErrorIs(t, s.failure(key), s3store.ErrGone)
		require.Equal(t, []string{key}, s.listRaw())
	})

	t.Run("deleting can be repeated", func(t *testing.T) {
		s := newShelf(t, address)
		first, second, kept := s.put(time.Hour), s.put(2*time.Hour), s.put(time.Hour)
		require.NoError(t, s.Delete(ctx))
		require.NoError(t, s.Delete(ctx, first))
		require.NoError(t, s.Delete(ctx, first, second))
		require.ErrorIs(t, s.failure(first), s3store.ErrGone)
		require.Equal(t, []string{kept}, s.listRaw())
	})

	t.Run("a file that was changed or given a later expiry does not open", func(t *testing.T) {
		s := newShelf(t, address)
		key := s.put(time.Hour)
		sealed := s.readRaw(key)
		flipped := slices.Clone(sealed)
		flipped[len(flipped)-20] ^= 1
		for _, c := range []struct {
			key     string
			content []byte
		}{{key, flipped}, {key, sealed[:len(sealed)-1]}, {key, document}, {strings.Replace(key, "2030", "2031", 1), sealed}} {
			s.writeRaw(c.key, c.content)
			err := s.failure(c.key)
			require.ErrorContains(t, err, "sealed")
			require.NotErrorIs(t, err, s3store.ErrGone)
			require.NotErrorIs(t, err, fault.Unavailable)
		}
	})

	t.Run("a file outlives a change of sealing key", func(t *testing.T) {
		s := newShelf(t, address)
		key, next := s.put(time.Hour), sealer(t, "b")
		got, err := s.store.Files(append(next, s.sealer...), s.clock).Get(ctx, key)
		require.NoError(t, err)
		require.Equal(t, document, got)
		_, err = s.store.Files(next, s.clock).Get(ctx, key)
		require.ErrorContains(t, err, `key "a"`)
	})

	t.Run("a sweep removes more than a page, and only our own expired files", func(t *testing.T) {
		const expired = 1010
		s, neighbour := newShelf(t, address), newShelf(t, address)
		var group errgroup.Group
		group.SetLimit(4)
		for i := range expired {
			group.Go(func() error {
				_, err := s.Put(ctx, document, s.now.Add(-time.Duration(i%7)*time.Hour))
				return err
			})
		}
		require.NoError(t, group.Wait())
		live, theirs := s.put(time.Second), neighbour.put(-time.Hour)
		s.writeRaw("v1/0-notes.txt", document)

		removed, err := s.Sweep(ctx, func() bool { return false })
		require.NoError(t, err)
		require.Zero(t, removed)
		removed, err = s.Sweep(ctx, always)
		require.NoError(t, err)
		require.Equal(t, expired, removed)
		require.Equal(t, []string{"v1/0-notes.txt", live}, s.listRaw())
		require.Equal(t, []string{theirs}, neighbour.listRaw())
	})

	t.Run("a missing bucket is an outage", func(t *testing.T) { requireOutage(t, address+"-missing") })
	t.Run("a wrong access key is an outage", func(t *testing.T) { requireOutage(t, strings.Replace(address, "//", "//wrong", 1)) })
}

// scripted serves what no real server does on demand, and returns its address.
func scripted(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return "http://key:secret@" + server.Listener.Addr().String() + "/vartai"
}

func TestS3SweepPassesRefusedKeysAndStopsAtTheFirstLiveOne(t *testing.T) {
	const stuck, old, missing, live = "v1/20010101T000000Z/A", "v1/20020101T000000Z/A", "v1/20030101T000000Z/A", "v1/99990101T000000Z/A"
	pages := map[string][]string{"": {stuck}, "+": {old, missing, live}}
	var listings atomic.Int32
	address := scripted(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			listings.Add(1)
			token := r.URL.Query().Get("continuation-token")
			fmt.Fprintf(w, "<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>%s+</NextContinuationToken>"+
				"<Contents><Key>%s</Key></Contents></ListBucketResult>", token, strings.Join(pages[token], "</Key></Contents><Contents><Key>"))
			return
		}
		key, code := missing, "NoSuchKey"
		if body, _ := io.ReadAll(r.Body); strings.Contains(string(body), stuck) {
			key, code = stuck, "AccessDenied"
		}
		fmt.Fprintf(w, "<DeleteResult><Error><Key>%s</Key><Code>%s</Code></Error></DeleteResult>", key, code)
	})
	removed, err := openS3(t, address).Files(nil, time.Now).Sweep(t.Context(), func() bool { return listings.Load() < 5 })
	require.ErrorIs(t, err, fault.Unavailable)
	require.ErrorContains(t, err, stuck+": AccessDenied")
	require.Equal(t, 2, removed)
	require.EqualValues(t, 2, listings.Load())
}

func TestS3FollowsNoRedirect(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") }))
	defer elsewhere.Close()
	requireOutage(t, scripted(t, http.RedirectHandler(elsewhere.URL, http.StatusTemporaryRedirect).ServeHTTP))
}

func TestS3AnswerOfTheWrongLengthIsAnOutage(t *testing.T) {
	for _, length := range []string{"100", "1000000000000"} {
		address := scripted(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", length)
			fmt.Fprint(w, "short")
		})
		_, err := openS3(t, address).Files(nil, time.Now).Get(t.Context(), "v1/99990101T000000Z/A")
		require.ErrorIs(t, err, fault.Unavailable, length)
	}
}
