package ltid

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

// NewClient reads our private key, and returns a client for the licence.
func NewClient(settings *signinconfig.LTID, via *http.Client) (*Client, error) {
	key, err := keys.ReadPrivate(string(settings.Key))
	if err != nil {
		return nil, fmt.Errorf("lt_id.key: %w", err)
	}
	if key.N.BitLen() < keys.MinOwnBits {
		return nil, fmt.Errorf("lt_id.key: our own keys must have %d bits or more", keys.MinOwnBits)
	}
	client := &Client{
		URL: settings.URL, Binding: REST{}, HTTP: via, License: settings.License, Key: key, ServiceKeys: settings.ServiceKeys.Keys(),
	}
	if settings.Binding == signinconfig.SOAP {
		client.Binding = SOAP{Namespace: cmp.Or(settings.SOAPNamespace, DefaultNamespace), ActionPrefix: settings.SOAPActionPrefix}
	}
	return client, nil
}

// Prompt returns a new control code, and the text that shows it on a person's device.
func Prompt(settings *signinconfig.LTID, l lang.Language) (code, display string) {
	var random [8]byte
	rand.Read(random[:])
	code = fmt.Sprintf("%04d", binary.BigEndian.Uint64(random[:])%10_000)
	return code, fmt.Sprintf("%s. %s: %s", settings.DisplayName, lang.Text{LT: "Kontrolinis kodas", EN: "Control code"}.In(l), code)
}
