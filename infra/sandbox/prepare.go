package sandbox

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"text/template"
	"time"

	"github.com/vartai-gateway/vartai/shared/keys"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/wire/viisp"
)

// ConfigName is the generated config file in the data folder.
const ConfigName = "sandbox.yaml"

// Sites are the origins at which a browser finds the platform and its peers. One server answers
// them all; they differ when a test needs real cross-site requests.
type Sites struct {
	Platform, Service, Bank string
}

//go:embed sandbox.yaml.tmpl
var configTemplate string

// Prepare writes the config and the manifest into dir. It makes any key that is missing and
// keeps the others, so that an integrator sets their client up once.
func Prepare(dir string, sites Sites) (Manifest, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return Manifest{}, err
	}
	if err := MakeKeys(dir); err != nil {
		return Manifest{}, err
	}
	m := newManifest(dir, sites)
	var config bytes.Buffer
	if err := template.Must(template.New("").Parse(configTemplate)).Execute(&config, m); err != nil {
		return Manifest{}, err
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
		SOAPURL:             sites.Platform + viisp.SOAPPath,
		LoginURL:            sites.Platform + viisp.LoginPath,
		PlatformCertificate: keyFiles(dir, "platform").Certificate,
		Service: ServiceEntry{
			PID:         "VSID000000000001",
			URL:         sites.Service + servicePath,
			PostbackURL: sites.Service + postbackPath,
			KeyFiles:    keyFiles(dir, "service"),
		},
		Bank: BankEntry{
			ID:          bankID,
			Code:        "99999",
			LoginURL:    sites.Bank + bankPath + "?system=VARTAI",
			CallbackURL: sites.Platform + topology.Fill(topology.CallbackPath, bankID),
			KeyFiles:    keyFiles(dir, "bank"),
		},
		People: People,
	}
}

func keyFiles(dir, party string) KeyFiles {
	return KeyFiles{filepath.Join(dir, party+".key"), filepath.Join(dir, party+".crt")}
}

// MakeKeys makes the keys that dir lacks.
func MakeKeys(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	for _, party := range []string{"platform", "service", "bank"} {
		files := keyFiles(dir, party)
		if !missing(files.Key) && !missing(files.Certificate) {
			continue
		}
		pair, err := keys.NewPair("Vartai sandbox "+party, keys.MinOwnBits, time.Now(), time.Now().AddDate(10, 0, 0))
		if err != nil {
			return err
		}
		if err := errors.Join(os.WriteFile(files.Key, pair.Key, 0o600), os.WriteFile(files.Certificate, pair.Certificate, 0o600)); err != nil {
			return err
		}
	}
	if sealing := filepath.Join(dir, "sealing.key"); missing(sealing) {
		return os.WriteFile(sealing, keys.NewSecret(), 0o600)
	}
	return nil
}

func missing(file string) bool {
	_, err := os.Stat(file)
	return errors.Is(err, fs.ErrNotExist)
}
