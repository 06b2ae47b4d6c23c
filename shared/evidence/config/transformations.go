package evidenceconfig

import (
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/translator"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// Transformations are the settings of the engines that make documents.
type Transformations struct {
	// How long one chain may run: 10s by default, and 14s at most.
	Deadline time.Duration `yaml:"deadline"`
	// The memory that one stylesheet may use: 128 MiB by default.
	Memory config.Size `yaml:"memory"`
	// The largest output of one step: 16 MiB by default.
	Output config.Size `yaml:"output"`
	// How many chains one instance runs at once: 2 by default.
	Parallel int `yaml:"parallel"`
	// The command that starts Saxon, for XSLT 2.0 and 3.0, with the Java launcher first and absolute paths, such as
	// `[java, -cp, /usr/share/java/Saxon-HE.jar, net.sf.saxon.Transform]`. The function's own image has no Java.
	Saxon []string `yaml:"saxon"`
	// The key that seals PDFs. Without it, a step that asks for a seal fails.
	Seal *Seal `yaml:"seal"`
	// The translation service. Without it, a stylesheet that asks for a translation fails.
	Translator *Translator `yaml:"translator"`
	// The repository with which administrators may synchronise transformations.
	Git *Git `yaml:"git"`
}

// Git is a repository that is served over HTTPS.
type Git struct {
	// Its address. Required.
	URL string `yaml:"url"`
	// The branch: `main` by default.
	Branch string `yaml:"branch"`
	// Who may push to it.
	Username string `yaml:"username"`
	// A file with their password or access token, among the partners' secrets.
	Password config.Path `yaml:"password"`
}

// Seal is our electronic seal.
type Seal struct {
	// Its certificate. Required.
	Certificate config.Certificate `yaml:"certificate"`
	// The authorities between that and a root, to put in each seal.
	Issuers config.Authorities `yaml:"issuers"`
	// The file of its RSA key, among the partners' secrets. Required.
	Key config.Path `yaml:"key"`
}

// Translator is a service that keeps the [translation contract](transformations.md#translation).
type Translator struct {
	// The address to which texts are posted. Required.
	URL string `yaml:"url"`
	// A file with the bearer token to send.
	Token config.Path `yaml:"token"`
}

func (t *Transformations) check(k config.Checker) {
	k.Require(t.Deadline <= 14*time.Second, "deadline", "must be 14s or less, to end before the request that waits for it")
	k.Require(cmp.Or(t.Memory, transform.DefaultMemory) >= 32*config.MiB, "memory", "must be 32 MiB or more")
	k.Require(cmp.Or(t.Output, transform.DefaultOutput) >= 64*config.KiB, "output", "must be 64 KiB or more")
	k.AtLeast("parallel", cmp.Or(t.Parallel, transform.DefaultParallel), 1)
	k.Require(len(t.Saxon) != 1, "saxon", "must be a list of words: the Java launcher, then its arguments")
	if t.Seal != nil {
		certificate := t.Seal.Certificate
		k.Require(certificate.Certificate != nil, "seal.certificate", "is required, and must be an X.509 certificate")
		k.Require(certificate.Key == nil || certificate.Key.N.BitLen() >= keys.MinOwnBits,
			"seal.certificate", fmt.Sprintf("our own keys must have %d bits or more", keys.MinOwnBits))
		k.Require(t.Seal.Key != "", "seal.key", "is required")
	}
	if t.Translator != nil {
		k.URL("translator.url", t.Translator.URL)
	}
	if t.Git != nil {
		k.URL("git.url", t.Git.URL)
	}
}

// Settings reads the seal's key and the translator's token, and returns what engine.New takes.
func (t *Transformations) Settings(via *http.Client) (transform.Settings, error) {
	s := transform.Settings{Deadline: t.Deadline, Memory: int64(t.Memory), Output: int64(t.Output), Parallel: t.Parallel, Saxon: t.Saxon}
	var faults []error
	if t.Seal != nil {
		key, err := config.ReadOwnKey("evidence.transformations.seal.key", t.Seal.Key, t.Seal.Certificate.Key)
		faults = append(faults, err)
		s.Seal = &transform.Seal{Key: key, Chain: append([]*x509.Certificate{t.Seal.Certificate.Certificate}, t.Seal.Issuers.Certificates()...)}
	}
	if t.Translator != nil {
		token, err := t.Translator.Token.Secret()
		if err != nil {
			faults = append(faults, fmt.Errorf("evidence.transformations.translator.token: %w", err))
		}
		s.Translator = translator.Client{URL: t.Translator.URL, Token: token, HTTP: via}
	}
	return s, errors.Join(faults...)
}
