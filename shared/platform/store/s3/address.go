package s3store

import (
	"cmp"
	"errors"
	"net"
	"net/url"
	"regexp"
	"strings"
)

// address is what a store's URL says.
type address struct {
	endpoint, region  string
	bucket, prefix    string // the prefix is empty or ends in a slash
	accessKey, secret string
}

// defaultRegion is the one that servers without regions expect.
const defaultRegion = "us-east-1"

var (
	bucketName = regexp.MustCompile(`^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$`)
	prefixName = regexp.MustCompile(`^(\w[\w.-]{0,99}/){0,8}$`)
	regionName = regexp.MustCompile(`^[A-Za-z0-9-]{1,63}$`)
)

// parseAddress quotes no part of the text in an error: in a mistyped URL, any part may be the secret.
func parseAddress(text string) (address, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" || u.Fragment != "" {
		return address{}, errors.New("must be https://ACCESS_KEY:SECRET@host/bucket, with any / ? # or % in the secret percent-encoded")
	}
	options, err := parseOptions(u.RawQuery)
	if err != nil {
		return address{}, err
	}
	a := address{endpoint: u.Scheme + "://" + u.Host, region: cmp.Or(options.Get("region"), defaultRegion), accessKey: u.User.Username()}
	a.secret, _ = u.User.Password()
	a.bucket, a.prefix, _ = strings.Cut(strings.Trim(u.Path, "/")+"/", "/")

	switch {
	case a.accessKey == "" || a.secret == "":
		return address{}, errors.New("needs ACCESS_KEY:SECRET@ before the host, with any / ? # or % in the secret percent-encoded")
	case !bucketName.MatchString(a.bucket):
		return address{}, errors.New("needs a bucket after the host: 3 to 63 lower-case letters, digits, dots and hyphens")
	case !prefixName.MatchString(a.prefix):
		return address{}, errors.New(
			"the prefix after the bucket may have up to 8 folders, named with letters, digits, dots, hyphens and underscores")
	case !regionName.MatchString(a.region):
		return address{}, errors.New("the region must be letters, digits and hyphens")
	case u.Scheme == "http" && !isLoopback(u.Hostname()) && options.Get("tls") != "off":
		return address{}, errors.New("must start with https://; to use http beyond loopback, add ?tls=off")
	}
	return a, nil
}

func parseOptions(query string) (url.Values, error) {
	options, err := url.ParseQuery(query)
	known := err == nil
	for name := range options {
		known = known && (name == "region" || name == "tls" && options.Get(name) == "off")
	}
	if !known {
		return nil, errors.New("the only options are region=NAME and tls=off")
	}
	return options, nil
}

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }
