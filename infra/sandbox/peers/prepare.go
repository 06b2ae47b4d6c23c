package peers

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"golang.org/x/sync/errgroup"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/bank"
	"github.com/vartai-gateway/vartai/infra/sandbox/cardissuer"
	"github.com/vartai-gateway/vartai/infra/sandbox/connector"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/infra/sandbox/exampleservice"
	"github.com/vartai-gateway/vartai/infra/sandbox/inbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/ltidservice"
	"github.com/vartai-gateway/vartai/infra/sandbox/stateregisters"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

func newAdminEntry(sites sandbox.Sites) sandbox.AdminEntry {
	return sandbox.AdminEntry{
		URL:      sites.Platform + topology.AdminPath,
		Internal: sandbox.Administrator{Person: sandbox.People[1], Email: "ula@vartai.example"},
		External: sandbox.Administrator{Person: sandbox.People[2], Email: "egle@agentura.example", Institution: sandbox.ExampleAgency},
	}
}

// The config is these parts, joined in the order of their names.
//
//go:embed config/*.yaml.tmpl
var configParts embed.FS

// Prepare writes the config and the manifest into dir. It makes any key that is missing and
// keeps the others, so that an integrator sets their client up once.
func Prepare(dir string, sites sandbox.Sites) (sandbox.Manifest, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return sandbox.Manifest{}, err
	}
	m, err := prepareParties(dir, sites)
	if err != nil {
		return sandbox.Manifest{}, err
	}
	parts := template.Must(template.ParseFS(configParts, "config/*")).Templates()
	slices.SortFunc(parts, func(a, b *template.Template) int { return strings.Compare(a.Name(), b.Name()) })
	var config bytes.Buffer
	for _, part := range parts {
		if err := part.Execute(&config, m); err != nil {
			return sandbox.Manifest{}, err
		}
	}
	manifest, err := json.MarshalIndent(m, "", "  ")
	return m, errors.Join(err,
		os.WriteFile(filepath.Join(dir, sandbox.ConfigName), config.Bytes(), 0o600),
		os.WriteFile(filepath.Join(dir, sandbox.ManifestName), append(manifest, '\n'), 0o600))
}

func newManifest(dir string, sites sandbox.Sites) sandbox.Manifest {
	const bankID = "sandbox"
	return sandbox.Manifest{
		URL:                 sites.Platform,
		StartURL:            sites.Platform + sandbox.StartPath,
		SOAPURL:             sites.Platform + topology.SOAPPath,
		LoginURL:            sites.Platform + topology.LoginPath,
		PlatformCertificate: sandbox.KeyFilesOf(dir, "platform").Certificate,
		Service: sandbox.ServiceEntry{
			PID:         "VSID000000000001",
			URL:         sites.Service + exampleservice.ServicePath,
			PostbackURL: sites.Service + exampleservice.ServicePath + "back",
			KeyFiles:    sandbox.KeyFilesOf(dir, "service"),
		},
		Trusted: sandbox.ServiceEntry{
			PID:         "VSID000000000002",
			URL:         sites.Service + exampleservice.TrustedPath,
			PostbackURL: sites.Service + exampleservice.TrustedPath + "back",
			RestoreURL:  sites.Service + exampleservice.TrustedPath + "soap",
			KeyFiles:    sandbox.KeyFilesOf(dir, "service"),
		},
		RegistersURL: sites.Platform + stateregisters.RegistersPath,
		InboxURL:     sites.Platform + inbox.InboxPath,
		MailServer:   sites.Mail,
		Bank: sandbox.BankEntry{
			ID:          bankID,
			Code:        "99999",
			LoginURL:    sites.Bank + bank.BankPath + "?system=VARTAI",
			CallbackURL: sites.Platform + topology.Fill(topology.CallbackPath, bankID),
			KeyFiles:    sandbox.KeyFilesOf(dir, "bank"),
		},
		Payments: exampleservice.NewPaymentsEntry(dir, sites),
		Admin:    newAdminEntry(sites),
		People:   sandbox.People,
	}
}

func prepareParties(dir string, sites sandbox.Sites) (sandbox.Manifest, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return sandbox.Manifest{}, err
	}
	m := newManifest(dir, sites)
	// Making an RSA key takes a while, so the parties make theirs side by side.
	var work errgroup.Group
	for _, party := range []string{"platform", "service", "bank"} {
		work.Go(func() error { _, err := sandbox.EnsurePair(dir, party); return err })
	}
	work.Go(func() error { return sandbox.EnsureFile(filepath.Join(dir, "sealing.key"), keys.NewSecret()) })
	work.Go(func() (err error) { m.OpenID, err = exampleservice.PrepareOpenID(dir, sites); return err })
	work.Go(func() (err error) { m.Banks, err = bank.Prepare(dir, sites); return err })
	work.Go(func() (err error) { m.LTID, err = ltidservice.Prepare(dir, sites); return err })
	work.Go(func() (err error) { m.Cards, err = cardissuer.Prepare(dir, sites); return err })
	work.Go(func() (err error) { m.EIDAS, err = connector.Prepare(dir, sites); return err })
	work.Go(func() (err error) { m.Documents, err = dataservices.PrepareDocuments(dir, sites); return err })
	work.Go(func() (err error) { m.Evidence, err = edelivery.Prepare(dir, sites); return err })
	work.Go(func() (err error) { m.CommonServices, err = eudirectory.Prepare(dir, sites); return err })
	work.Go(func() (err error) { m.Portal, m.OtherPortal, err = sandbox.PreparePortals(dir, sites); return err })
	err := work.Wait()
	return m, err
}
