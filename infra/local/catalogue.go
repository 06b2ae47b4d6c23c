package local

import (
	"context"
	"errors"
	"path"
	"slices"
	"strings"
	"time"

	shipped "github.com/vartai-gateway/vartai/catalogue"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
)

// The authors of the sandbox's own changes. An entry that it only moved is still the user's.
const (
	seeder = "sandbox"
	mover  = "sandbox, at a new address"
)

// seedCatalogue keeps the shipped entries up to date, but for those that the user has changed.
func (r *Runtime) seedCatalogue(ctx context.Context, database string, opts Options) error {
	base := r.Manifest.URL + dataservices.DataServicesPath
	store, err := allstores.Open(database)
	if err != nil {
		return err
	}
	defer store.Close()
	if !opts.EmptyCatalogue {
		seed, err := shipped.ForSandbox(base)
		if err != nil {
			return err
		}
		seed = catalogue.Of(append(seed.Entries(), r.Manifest.PortalCatalogue().Entries()...)...)
		if e := r.Config.Evidence; e != nil && e.Transformations.Seal != nil {
			sealPDFs(seed.Transformations)
		}
		_, err = store.EditCatalogue(ctx, untouched(seed), seeder, opts.Now())
		if faults, ok := errors.AsType[catalogue.Faults](err); ok {
			opts.Log.Warn("the shipped catalogue was not brought up to date, since it does not fit your changes", "faults", faults.Error())
		} else if err != nil {
			return err
		}
	}
	_, err = store.EditCatalogue(ctx, movedTo(base), mover, opts.Now())
	return errors.Join(err, seedSecrets(ctx, store, r.Manifest, opts.Now()), seedAdministrators(ctx, store, r.Manifest.Admin, opts.Now()))
}

// seedSecrets makes the manifest true, even if `vartai portal` has replaced one since the last start.
func seedSecrets(ctx context.Context, store *allstores.Stores, m sandbox.Manifest, now time.Time) error {
	return errors.Join(
		store.SetPortalKey(ctx, m.Portal.Username, m.Portal.APIKey, now),
		store.SetPortalKey(ctx, m.OtherPortal.Username, m.OtherPortal.APIKey, now),
		store.SetSERLink(ctx, m.Portal.Username, m.Portal.ProcedureID, path.Base(m.Portal.SERURL)))
}

func sealPDFs(all []catalogue.Transformation) {
	for _, t := range all {
		if t.Output() == transform.PDF {
			t.Steps[len(t.Steps)-1].Seal = true
		}
	}
}

func untouched(seed catalogue.Catalogue) func(evidencestore.Revisions) catalogue.Catalogue {
	return func(current evidencestore.Revisions) catalogue.Catalogue {
		return catalogue.Of(slices.DeleteFunc(seed.Entries(), func(entry catalogue.Entry) bool {
			return slices.ContainsFunc(current, func(r evidencestore.Revision) bool { return r.By != seeder && r.Entry.Key() == entry.Key() })
		})...)
	}
}

// movedTo points the services that were a sandbox's at this one, whose port may be new.
func movedTo(base string) func(evidencestore.Revisions) catalogue.Catalogue {
	return func(current evidencestore.Revisions) (moved catalogue.Catalogue) {
		for _, service := range current.Catalogue().DataServices {
			if _, path, ok := strings.Cut(service.URL, dataservices.DataServicesPath+"/"); ok {
				service.URL = base + "/" + path
				moved.DataServices = append(moved.DataServices, service)
			}
		}
		return moved
	}
}
