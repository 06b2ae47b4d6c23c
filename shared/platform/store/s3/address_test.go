package s3store

import (
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestAddresses(t *testing.T) {
	for text, want := range map[string]address{
		"https://k:s@s3.example/files":                             {"https://s3.example", "us-east-1", "files", "", "k", "s"},
		"https://k:a%2Fb+c@s3.example:9000/files/a/b/?region=lt-1": {"https://s3.example:9000", "lt-1", "files", "a/b/", "k", "a/b+c"},
		"http://k:s@[::1]:7070/files/a":                            {"http://[::1]:7070", "us-east-1", "files", "a/", "k", "s"},
		"http://k:s@s3.example/files?tls=off":                      {"http://s3.example", "us-east-1", "files", "", "k", "s"},
	} {
		got, err := parseAddress(text)
		require.NoError(t, err, text)
		require.Equal(t, want, got)
	}
}

func TestWrongAddressesNameTheCauseAndNotTheSecret(t *testing.T) {
	for text, want := range map[string]string{
		"s3://k:hush@files":                        "must be https://",
		"https://k:hush/hush@s3.example/files":     "percent-encoded",
		"https://k:12/hush@s3.example/files":       "percent-encoded",
		"https://k:hush%zz@s3.example/files":       "percent-encoded",
		"https://s3.example/files":                 "needs ACCESS_KEY:SECRET@",
		"https://k:hush@s3.example":                "needs a bucket",
		"https://k:hush@s3.example/files/../other": "prefix",
		"https://k:hush@s3.example/files?hush":     "only options",
		"https://k:hush@s3.example/files?region=/": "region",
		"http://k:hush@s3.example/files":           "tls=off",
	} {
		_, err := parseAddress(text)
		require.ErrorContains(t, err, want, text)
		require.NotContains(t, err.Error(), "hush")
	}
}

func TestWrongKeysAndExpiriesReachNoServer(t *testing.T) {
	files := (*Store)(nil).Files(nil, time.Now)
	for _, key := range []string{"", "v2/20300101T000000Z/A", "v1/20301301T000000Z/A", "v1/20300101T000000Z/../A"} {
		_, err := files.Get(t.Context(), key)
		require.ErrorIs(t, err, errKey, key)
		require.ErrorIs(t, files.Delete(t.Context(), key), errKey, key)
	}
	for _, expires := range []time.Time{{}, time.Date(10_000, 1, 1, 0, 0, 0, 0, time.UTC)} {
		_, err := files.Put(t.Context(), nil, expires)
		require.ErrorContains(t, err, "needs an expiry")
	}
}

func FuzzAddress(f *testing.F) {
	f.Add("https://k:s@s3.example:9000/files/a?region=lt-1")
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := parseAddress(text); err == nil {
			require.NotContains(t, a.endpoint, "@")
			require.Equal(t, "/"+a.bucket+"/"+a.prefix, new(url.URL{Path: "/"}).JoinPath(a.bucket+"/"+a.prefix).EscapedPath())
		}
	})
}
