package main

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
)

// ltidCallTimeout is generous: an Init that we gave up on cannot be repeated.
const ltidCallTimeout = time.Minute

// ltidTool is one run of `vartai ltid`.
type ltidTool struct {
	config, keyFormat, hash, dir string
	person                       ltid.Person

	settings *signinconfig.LTID
	client   *ltid.Client
	files    []string
	out      io.Writer
}

var ltidActions = map[string]func(*ltidTool, context.Context) error{
	"init": (*ltidTool).exchangeKeys, "test": (*ltidTool).test, "dates": (*ltidTool).dates,
	"certificate": (*ltidTool).certificate, "sign": (*ltidTool).sign,
}

func defineLTID(flags *flag.FlagSet) action {
	var t ltidTool
	flags.StringVar(&t.config, "config", "", "the config `FILE` with the lt_id section; required")
	flags.StringVar(&t.keyFormat, "key-format", string(ltid.SPKIPEM),
		fmt.Sprintf("init: our public key's `FORMAT`, one of %v", ltid.KeyFormats))
	flags.StringVar(&t.person.PersonCode, "person", "", "certificate, sign: the personal `CODE`")
	flags.StringVar(&t.person.CompanyCode, "company", "", "certificate, sign: a company's `CODE`, to use the seal that the person holds")
	flags.StringVar(&t.hash, "hash", string(ltid.HashedSHA256), fmt.Sprintf("sign: the hash `TYPE`, one of %v", ltid.HashTypes))
	flags.StringVar(&t.dir, "out", ".", "sign: the `DIR` for each file's signature and certificate")

	return func(ctx context.Context, arguments []string, out io.Writer) error {
		name := arguments[0]
		t.files, t.out = arguments[1:], out
		act, known := ltidActions[name]
		switch {
		case !known:
			return fmt.Errorf("%q is not one of init, test, dates, certificate, sign", name)
		case name != "sign" && len(t.files) > 0:
			return fmt.Errorf("%s takes no file", name)
		case (name == "sign" || name == "certificate") && t.person.PersonCode == "":
			return errors.New("give the personal code with --person")
		}
		if err := t.connect(name != "init"); err != nil {
			return err
		}
		err := act(&t, ctx)
		if refusal, ok := errors.AsType[*ltid.Refusal](err); ok && refusal.Message != "" {
			return fmt.Errorf("%w\nThe service says: %q", err, refusal.Message)
		}
		return err
	}
}

// connect needs only the lt_id section, so it works before the rest of an installation exists.
func (t *ltidTool) connect(needServiceKey bool) error {
	if t.config == "" {
		return errors.New("give the config file with --config")
	}
	loaded, err := allconfig.Load(config.Addition, t.config)
	switch t.settings = loaded.LTID; {
	case err != nil:
		return err
	case t.settings == nil:
		return fmt.Errorf("%s has no lt_id section", t.config)
	case !confidential(t.settings.URL):
		return errors.New("lt_id.url must be https, unless it is on this machine")
	case needServiceKey && len(t.settings.ServiceKeys) == 0:
		return errors.New("lt_id.service_keys is empty: fetch the key with `vartai ltid init`")
	}
	t.client, err = ltid.NewClient(t.settings, &http.Client{
		Timeout: ltidCallTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	})
	return err
}

func confidential(address string) bool {
	u, err := url.Parse(address)
	return err == nil && (u.Scheme == "https" || strings.EqualFold(u.Hostname(), "localhost") || net.ParseIP(u.Hostname()).IsLoopback())
}

// exchangeKeys prints a file for lt_id.service_keys. Readers of PEM skip the lines before it.
func (t *ltidTool) exchangeKeys(ctx context.Context) error {
	key, err := t.client.Init(ctx, ltid.KeyFormat(t.keyFormat))
	if err != nil {
		return err
	}
	text, err := ltid.SPKIPEM.Write(key)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(t.out,
		"# LT ID's key %s for the licence %s. It is sent only once: save it, and name the file in lt_id.service_keys.\n%s\n",
		keys.Fingerprint(key), t.settings.License, text)
	return err
}

func (t *ltidTool) test(ctx context.Context) error {
	if err := t.client.Test(ctx); err != nil {
		return err
	}
	fmt.Fprintln(t.out, "LT ID is running. It accepts our licence and MAC, and we accept its MAC.")
	return nil
}

func (t *ltidTool) dates(ctx context.Context) error {
	from, till, err := t.client.LicenseDates(ctx)
	if err != nil {
		return err
	}
	show := func(date time.Time) string {
		if date.Year() <= 1 {
			return "not set"
		}
		return date.Format(time.RFC3339)
	}
	fmt.Fprintf(t.out, "from: %s\ntill: %s\n", show(from), show(till))
	return nil
}

func (t *ltidTool) certificate(ctx context.Context) error {
	certificate, err := t.client.Certificate(ctx, t.person)
	if err != nil {
		return err
	}
	fmt.Fprintf(t.out, "# %q, issued by %q, valid until %s\n%s",
		certificate.Subject.CommonName, certificate.Issuer.CommonName, certificate.NotAfter.Format(time.DateOnly), ltidPEM(certificate))
	return nil
}

func ltidPEM(certificate *x509.Certificate) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw})
}
