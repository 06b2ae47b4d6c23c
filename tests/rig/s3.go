package rig

import (
	"context"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/stretchr/testify/require"
)

// S3 starts versitygw with one empty bucket. Its data survives a restart.
func S3(t testing.TB) *Server {
	t.Helper()
	return startS3(t, "http")
}

// S3WithTLS is S3 at an address that works only if LoopbackTLS is trusted.
func S3WithTLS(t testing.TB) *Server {
	t.Helper()
	return startS3(t, "https", "--cert", Write(t, "tls.crt", LoopbackTLS().Certificate), "--key", Write(t, "tls.key", LoopbackTLS().Key))
}

func startS3(t testing.TB, scheme string, args ...string) *Server {
	t.Helper()
	const accessKey, secret, bucket = "vartai", "test-secret", "vartai"
	address, objects, metadata := FreeAddress(t), t.TempDir(), t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(objects, bucket), 0o700))
	// With a sidecar folder it needs no extended attributes, which not every file system has.
	args = slices.Concat(args, []string{"--access", accessKey, "--secret", secret, "--port", address, "--quiet", "posix", "--sidecar", metadata, objects})

	s := &Server{Address: address, URL: scheme + "://" + accessKey + ":" + secret + "@" + address + "/" + bucket}
	s.T, s.Command = t, func() *exec.Cmd { return exec.Command(Cache("bin/versitygw"), args...) } //nolint:noctx // Process ends it
	s.Ready = func() error {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
		if err != nil {
			return err
		}
		return conn.Close()
	}
	s.Start()
	return s
}

type staticKey aws.Credentials

func (k staticKey) Retrieve(context.Context) (aws.Credentials, error) { return aws.Credentials(k), nil }

// S3Client returns a plain client of a store on HTTP, which sees what the server holds.
func S3Client(u *url.URL) *s3.Client {
	secret, _ := u.User.Password()
	return s3.New(s3.Options{
		BaseEndpoint: new("http://" + u.Host), UsePathStyle: true, Region: "us-east-1", Credentials: staticKey{AccessKeyID: u.User.Username(), SecretAccessKey: secret},
		ResponseChecksumValidation: aws.ResponseChecksumValidationWhenRequired,
	})
}

// Objects returns the first thousand objects in a bucket.
func Objects(t testing.TB, address string) (objects [][]byte) {
	t.Helper()
	u := must(url.Parse(address))
	client, bucket := S3Client(u), u.Path[1:]
	page, err := client.ListObjectsV2(t.Context(), &s3.ListObjectsV2Input{Bucket: &bucket})
	require.NoError(t, err)
	for _, listed := range page.Contents {
		object, err := client.GetObject(t.Context(), &s3.GetObjectInput{Bucket: &bucket, Key: listed.Key})
		require.NoError(t, err)
		objects = append(objects, must(io.ReadAll(object.Body)))
		require.NoError(t, object.Body.Close())
	}
	return objects
}
