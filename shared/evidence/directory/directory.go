// Package directory tells functions what evidence the member states have and who provides it. It is
// the client of the EU's Common Services, behind a cache.
package directory

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/codelist"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
)

// Directory answers from the cache, or else from the Common Services. Each of its errors is
// evidence.ErrDirectoryDown, except commonservices.ErrBadAnswer.
type Directory struct {
	settings  *evidenceconfig.CommonServices
	client    commonservices.Client
	discovery commonservices.Discovery
	// trusts says where a code list may be fetched from.
	trusts func(address string) bool

	redis  *redisstore.Store
	sealer keys.Sealer
	now    func() time.Time
	log    *slog.Logger
}

// New returns the directory. Without evidence.common_services, every call fails.
func New(app *host.App, redis *redisstore.Store) *Directory {
	d := &Directory{redis: redis, sealer: app.Sealer(), now: app.Now, log: app.Log}
	node := evidenceconfig.Of(app.Config).Evidence
	if node == nil || node.CommonServices == nil {
		return d
	}
	s := node.CommonServices
	d.settings = s
	d.trusts = func(address string) bool {
		if app.Config.Sandbox { // which calls nothing outside
			return node.IsDataService(address)
		}
		return edm.InRepository(address)
	}
	d.discovery = commonservices.Discovery{
		Environment: s.Environment, Resolver: s.Resolver, Timeout: app.Config.Lifetimes.PartnerCall, AllowHTTP: app.Config.Sandbox,
	}
	d.client = commonservices.Client{
		Locate: d.locate, Version: s.AcceptVersion, HTTP: app.PartnerClient(),
		Verifier: commonservices.Verifier{
			Authorities: s.Authorities.Certificates(), Signers: s.Signers, AllowUnsigned: s.AllowUnsigned, Now: app.Now,
		},
	}
	return d
}

// Requirements returns what a procedure needs in a country, with the procedures that use each.
// An empty argument means any.
func (d *Directory) Requirements(ctx context.Context, procedureCode, country string) ([]commonservices.Requirement, error) {
	found, err := cached(ctx, d, []string{"requirements", procedureCode, country}, func() ([]commonservices.Requirement, bool, error) {
		found, err := d.client.Requirements(ctx, procedureCode, country)
		return found, len(found) > 0, err
	})
	return found, classify(err)
}

// EvidenceTypes returns what meets a requirement in a country, or in all if that is empty.
func (d *Directory) EvidenceTypes(ctx context.Context, requirementID, country string) ([]commonservices.EvidenceType, error) {
	found, err := cached(ctx, d, []string{"types", requirementID, country}, func() ([]commonservices.EvidenceType, bool, error) {
		found, err := d.client.EvidenceTypes(ctx, requirementID, country)
		return found, len(found) > 0, err
	})
	return found, classify(err)
}

// DataServices returns who provides a type of evidence, or what the person must be asked first.
func (d *Directory) DataServices(ctx context.Context, q commonservices.Query) (commonservices.Result, error) {
	a := q.Answers
	question := []string{"services", q.Classification, q.Country, a.TypeID, a.ContextID, a.NUTS, a.LAU, fmt.Sprintf("%q", a.Classifications)}
	found, err := cached(ctx, d, question, func() (commonservices.Result, bool, error) {
		found, err := d.client.DataServices(ctx, q)
		// What a person has typed is not kept, even as a hash.
		return found, len(found.Services) > 0 && len(a.Classifications) == 0, err
	})
	return found, classify(err)
}

// CodeList returns the values of a list that one of the directory's questions names. It has none
// if the list cannot be had, which is logged.
func (d *Directory) CodeList(ctx context.Context, address string) map[string]lang.Text {
	if d.settings == nil || !d.trusts(address) {
		return nil
	}
	values, err := cached(ctx, d, []string{"code list", address}, func() (map[string]lang.Text, bool, error) {
		values, err := codelist.Fetch(ctx, d.client.HTTP, address)
		return values, true, err
	})
	if err != nil {
		d.log.WarnContext(ctx, "a code list could not be fetched", "list", address, "error", err)
	}
	return values
}

func (d *Directory) locate(ctx context.Context, registry commonservices.Registry) (string, error) {
	if set := d.setAddresses()[registry]; set != "" {
		return set, nil
	}
	return cached(ctx, d, addressOf(registry), func() (string, bool, error) {
		address, err := d.discovery.Locate(ctx, registry)
		return address, true, err
	})
}

func (d *Directory) setAddresses() map[commonservices.Registry]string {
	return map[commonservices.Registry]string{
		commonservices.Broker: d.settings.EvidenceBroker, commonservices.Directory: d.settings.DataServiceDirectory,
	}
}

func addressOf(registry commonservices.Registry) []string {
	return []string{"address", string(registry)}
}

// Rediscover asks DNS for the addresses that the config does not set, and replaces the kept ones.
// One that it cannot find stays as it was.
func (d *Directory) Rediscover(ctx context.Context) (failures error) {
	if d.settings == nil {
		return classify(errNotConfigured)
	}
	for registry, set := range d.setAddresses() {
		if set != "" {
			continue
		}
		address, err := d.discovery.Locate(ctx, registry)
		if err == nil {
			err = notesOf[string](d).Put(ctx, d.noteName(addressOf(registry)), address, d.now().Add(d.settings.Cache))
		}
		failures = errors.Join(failures, err)
	}
	return classify(failures)
}

var errNotConfigured = errors.New("evidence.common_services is not configured")

func notesOf[T any](d *Directory) *redisstore.Notes[T] {
	return redisstore.NewNotes[T](d.redis, d.sealer, "directory", d.now)
}

func (d *Directory) noteName(question []string) string {
	s := d.settings
	return fmt.Sprintf("%q %q", []string{s.AcceptVersion, s.Environment, s.EvidenceBroker, s.DataServiceDirectory}, question)
}

func classify(err error) error {
	if err == nil || errors.Is(err, commonservices.ErrBadAnswer) {
		return err
	}
	return evidence.ErrDirectoryDown.Because(err)
}

// cached returns the kept answer to a question, or else asks, and keeps the answer if ask says so.
// A cache that is down only costs time.
func cached[T any](
	ctx context.Context, d *Directory, question []string, ask func() (answer T, keep bool, err error),
) (answer T, err error) {
	s := d.settings
	if s == nil {
		return answer, errNotConfigured
	}
	notes, name := notesOf[T](d), d.noteName(question)
	kept, cacheErr := notes.Get(ctx, name)
	if kept != nil {
		return *kept, nil
	}
	answer, keep, err := ask()
	if err == nil && keep {
		cacheErr = notes.Put(ctx, name, answer, d.now().Add(s.Cache))
	}
	if cacheErr != nil {
		d.log.WarnContext(ctx, "the directory's cache failed", "error", cacheErr)
	}
	return answer, err
}
