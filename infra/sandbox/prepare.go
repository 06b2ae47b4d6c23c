package sandbox

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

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

// The config is these parts, joined in the order of their names.
//
//go:embed config/*.yaml.tmpl
var configParts embed.FS

// Prepare writes the config and the manifest into dir. It makes any key that is missing and
// keeps the others, so that an integrator sets their client up once.
func Prepare(dir string, sites Sites) (Manifest, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return Manifest{}, err
	}
	m, err := prepareParties(dir, sites)
	if err != nil {
		return Manifest{}, err
	}
	parts := template.Must(template.ParseFS(configParts, "config/*")).Templates()
	slices.SortFunc(parts, func(a, b *template.Template) int { return strings.Compare(a.Name(), b.Name()) })
	var config bytes.Buffer
	for _, part := range parts {
		if err := part.Execute(&config, m); err != nil {
			return Manifest{}, err
		}
	}
	manifest, err := json.MarshalIndent(m, "", "  ")
	return m, errors.Join(err,
		os.WriteFile(filepath.Join(dir, ConfigName), config.Bytes(), 0o600),
		os.WriteFile(filepath.Join(dir, manifestName), append(manifest, '\n'), 0o600))
}

func newManifest(dir string, sites Sites) Manifest {
	const bankID = "sandbox"
	return Manifest{
		URL:                 sites.Platform,
		StartURL:            sites.Platform + StartPath,
		SOAPURL:             sites.Platform + topology.SOAPPath,
		LoginURL:            sites.Platform + topology.LoginPath,
		PlatformCertificate: keyFiles(dir, "platform").Certificate,
		Service: ServiceEntry{
			PID:         "VSID000000000001",
			URL:         sites.Service + servicePath,
			PostbackURL: sites.Service + servicePath + "back",
			KeyFiles:    keyFiles(dir, "service"),
		},
		Trusted: ServiceEntry{
			PID:         "VSID000000000002",
			URL:         sites.Service + trustedPath,
			PostbackURL: sites.Service + trustedPath + "back",
			RestoreURL:  sites.Service + trustedPath + "soap",
			KeyFiles:    keyFiles(dir, "service"),
		},
		RegistersURL: sites.Platform + RegistersPath,
		InboxURL:     sites.Platform + InboxPath,
		MailServer:   sites.Mail,
		Bank: BankEntry{
			ID:          bankID,
			Code:        "99999",
			LoginURL:    sites.Bank + bankPath + "?system=VARTAI",
			CallbackURL: sites.Platform + topology.Fill(topology.CallbackPath, bankID),
			KeyFiles:    keyFiles(dir, "bank"),
		},
		Payments: newPaymentsEntry(dir, sites),
		Admin:    newAdminEntry(sites),
		People:   People,
	}
}

func keyFiles(dir, party string) KeyFiles {
	return KeyFiles{filepath.Join(dir, party+".key"), filepath.Join(dir, party+".crt")}
}

func prepareParties(dir string, sites Sites) (Manifest, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return Manifest{}, err
	}
	m := newManifest(dir, sites)
	// Making an RSA key takes a while, so the parties make theirs side by side.
	var work errgroup.Group
	for _, party := range []string{"platform", "service", "bank"} {
		work.Go(func() error { _, err := ensurePair(dir, party); return err })
	}
	work.Go(func() error { return ensureFile(filepath.Join(dir, "sealing.key"), keys.NewSecret()) })
	work.Go(func() (err error) { m.OpenID, err = prepareOpenID(dir, sites); return err })
	work.Go(func() (err error) { m.Banks, err = prepareBanks(dir, sites); return err })
	work.Go(func() (err error) { m.LTID, err = prepareLTID(dir, sites); return err })
	work.Go(func() (err error) { m.Cards, err = prepareCards(dir, sites); return err })
	work.Go(func() (err error) { m.EIDAS, err = prepareEIDAS(dir, sites); return err })
	work.Go(func() (err error) { m.Documents, err = prepareDocuments(dir, sites); return err })
	work.Go(func() (err error) { m.Evidence, err = prepareEvidence(dir, sites); return err })
	work.Go(func() (err error) { m.CommonServices, err = prepareCommonServices(dir, sites); return err })
	work.Go(func() (err error) { m.Portal, m.OtherPortal, err = preparePortals(dir, sites); return err })
	err := work.Wait()
	return m, err
}

// ensurePair makes a party's RSA key and certificate, unless dir has them.
func ensurePair(dir, party string) (KeyFiles, error) {
	files := keyFiles(dir, party)
	if !missing(files.Key) && !missing(files.Certificate) {
		return files, nil
	}
	pair, err := keys.NewPair("Vartai sandbox "+party, keys.MinOwnBits, time.Now(), time.Now().AddDate(10, 0, 0))
	if err != nil {
		return files, err
	}
	return files, errors.Join(os.WriteFile(files.Key, pair.Key, 0o600), os.WriteFile(files.Certificate, pair.Certificate, 0o600))
}

// ensureFile writes a file, unless it is there.
func ensureFile(path string, content []byte) error {
	if !missing(path) {
		return nil
	}
	return os.WriteFile(path, content, 0o600)
}

func missing(file string) bool {
	_, err := os.Stat(file)
	return errors.Is(err, fs.ErrNotExist)
}
