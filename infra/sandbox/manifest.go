package sandbox

import (
	"crypto"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"

	"github.com/vartai-gateway/vartai/shared/client"
)

// ManifestName is the manifest's file in the data folder.
const ManifestName = "sandbox.json"

// Manifest is sandbox.json: the addresses and credentials of a sandbox. Files are absolute paths.
type Manifest struct {
	URL                 string `json:"url"`
	StartURL            string `json:"start_url"`
	SOAPURL             string `json:"soap_url"`
	LoginURL            string `json:"login_url"`
	PlatformCertificate string `json:"platform_certificate"`
	RegistersURL        string `json:"registers_url"`
	InboxURL            string `json:"inbox_url"`
	MailServer          string `json:"mail_server"`

	Service   ServiceEntry   `json:"service"`
	Trusted   ServiceEntry   `json:"trusted_system"`
	OpenID    OpenIDEntry    `json:"openid"`
	Bank      BankEntry      `json:"bank"`
	Banks     BanksEntry     `json:"banks"`
	LTID      LTIDEntry      `json:"lt_id"`
	Cards     CardsEntry     `json:"cards"`
	EIDAS     EIDASEntry     `json:"eidas"`
	Payments  PaymentsEntry  `json:"payments"`
	Documents DocumentsEntry `json:"documents"`
	Evidence  EvidenceEntry  `json:"evidence"`

	CommonServices CommonServicesEntry `json:"common_services"`
	Portal         PortalEntry         `json:"portal"`
	OtherPortal    PortalEntry         `json:"other_portal"`

	Admin AdminEntry `json:"admin"`

	People []Person `json:"people"`
}

// ServiceEntry describes a simulated service.
type ServiceEntry struct {
	PID         string `json:"pid"`
	URL         string `json:"url"`
	PostbackURL string `json:"postback_url"`
	RestoreURL  string `json:"restore_url,omitempty"`
	KeyFiles
}

// BankEntry describes the simulated bank.
type BankEntry struct {
	ID          string `json:"id"`
	Code        string `json:"code"`
	LoginURL    string `json:"login_url"`
	CallbackURL string `json:"callback_url"`
	KeyFiles
}

// KeyFiles are a party's private key and certificate.
type KeyFiles struct {
	Key         string `json:"key"`
	Certificate string `json:"certificate"`
}

// Signer reads the private key.
func (k KeyFiles) Signer() (crypto.Signer, error) {
	file, err := os.ReadFile(k.Key)
	if err != nil {
		return nil, err
	}
	return client.ParseKey(file)
}

// ReadManifest reads the manifest in a sandbox's data folder.
func ReadManifest(dir string) (Manifest, error) {
	var m Manifest
	file, err := os.ReadFile(filepath.Join(dir, ManifestName)) //nolint:gosec // the user names the folder
	if err == nil {
		err = json.Unmarshal(file, &m)
	}
	if err != nil {
		return m, fmt.Errorf("--data must be the data folder of a running `vartai dev`: %w", err)
	}
	return m, nil
}

// Client returns a client that calls the platform at url as the example service.
func (m Manifest) Client(url string, via *http.Client) (*client.Client, error) {
	return m.ClientOf(m.Service, url, via)
}

// ClientOf is Client for any simulated service.
func (m Manifest) ClientOf(service ServiceEntry, url string, via *http.Client) (*client.Client, error) {
	key, err := service.Signer()
	if err != nil {
		return nil, err
	}
	platform, err := os.ReadFile(m.PlatformCertificate)
	if err != nil {
		return nil, err
	}
	return client.New(client.Config{URL: url, PID: service.PID, Key: key, PlatformCertificates: [][]byte{platform}, HTTPClient: via})
}

// ConfigName is the generated config file in the data folder.
const ConfigName = "sandbox.yaml"

// Sites are the origins at which a browser finds the platform and its peers. One server answers
// them all; they differ when a test needs real cross-site requests.
type Sites struct {
	Platform, Service string
	// Bank is the site of every identity provider.
	Bank string
	// Mail is the SMTP server's host and port.
	Mail string
}
