// Package s3store keeps what is large: evidence documents and raw messages, sealed, until they expire.
package s3store

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/ratelimit"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	dialTimeout   = 2 * time.Second
	answerTimeout = 10 * time.Second
	// callTimeout covers every attempt, and the transfer.
	callTimeout = 30 * time.Second
	attempts    = 2
	maxBackoff  = 200 * time.Millisecond
)

// Store is a bucket, or one prefix in it.
type Store struct {
	client         *s3.Client
	connections    *http.Client
	bucket, prefix string
}

// Open prepares a connection. It does not dial. The address is all that it goes by: it reads no
// AWS variable, profile or instance metadata.
//
//	https://access-key:secret@host/bucket
//	https://access-key:secret@s3.eu-north-1.amazonaws.com/bucket/prefix?region=eu-north-1
//	http://access-key:secret@host:9000/bucket?tls=off
func Open(address string) (*Store, error) {
	a, err := parseAddress(address)
	if err != nil {
		return nil, err
	}
	connections := newHTTPClient()
	client := s3.New(s3.Options{
		BaseEndpoint: &a.endpoint, UsePathStyle: true, Region: a.region, HTTPClient: connections,
		Credentials: aws.CredentialsProviderFunc(func(context.Context) (aws.Credentials, error) {
			return aws.Credentials{AccessKeyID: a.accessKey, SecretAccessKey: a.secret}, nil
		}),
		Retryer: retry.NewStandard(func(o *retry.StandardOptions) {
			o.MaxAttempts, o.MaxBackoff, o.RateLimiter = attempts, maxBackoff, ratelimit.None
		}),
		// The seal already shows any damage, and not every server knows the SDK's trailing checksums.
		RequestChecksumCalculation: aws.RequestChecksumCalculationWhenRequired,
		ResponseChecksumValidation: aws.ResponseChecksumValidationWhenRequired,
	})
	return &Store{client, connections, a.bucket, a.prefix}, nil
}

// newHTTPClient follows no redirect, since only the configured address is trusted.
func newHTTPClient() *http.Client {
	return &http.Client{
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			Proxy:                 http.ProxyFromEnvironment,
			DialContext:           (&net.Dialer{Timeout: dialTimeout}).DialContext,
			TLSHandshakeTimeout:   answerTimeout,
			ResponseHeaderTimeout: answerTimeout,
			ExpectContinueTimeout: time.Second,
			IdleConnTimeout:       15 * time.Second,
			MaxIdleConnsPerHost:   8,
		},
	}
}

// Ping checks that the bucket is there and that the credentials open our part of it.
func (s *Store) Ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	_, err := s.client.ListObjectsV2(ctx, &s3.ListObjectsV2Input{Bucket: &s.bucket, Prefix: new(s.prefix + format), MaxKeys: new(int32(1))})
	return unavailable(err)
}

// Close ends the connections.
func (s *Store) Close() error {
	s.connections.CloseIdleConnections()
	return nil
}

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fault.Unavailable.Because(fmt.Errorf("s3: %w", err))
}
