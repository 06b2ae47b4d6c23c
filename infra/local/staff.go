package local

import (
	"context"
	"errors"
	"time"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff"
)

// seedAdministrators adds those that are missing. An empty catalogue has no place for an external one.
func seedAdministrators(ctx context.Context, store *allstores.Stores, entry sandbox.AdminEntry, now time.Time) error {
	_, err := evidencestore.Find[catalogue.Institution](ctx, store.EvidenceStore, entry.External.Institution)
	if err == nil {
		err = seedAdministrator(ctx, store, entry.External, now)
	} else if errors.Is(err, sqlstore.ErrMissing) {
		err = nil
	}
	return errors.Join(err, seedAdministrator(ctx, store, entry.Internal, now))
}

func seedAdministrator(ctx context.Context, store *allstores.Stores, who sandbox.Administrator, now time.Time) error {
	if _, err := store.AdministratorByCode(ctx, who.PersonalCode); !errors.Is(err, sqlstore.ErrMissing) {
		return err
	}
	a, err := staff.Administrator{
		ID: who.Login, PersonalCode: signin.PersonalCode(who.PersonalCode), FirstName: who.FirstName, LastName: who.LastName,
		Email: who.Email, Institution: who.Institution, ChangedAt: now, ChangedBy: seeder,
	}.WithPassword(who.Password)
	if err != nil {
		return err
	}
	a.Rights = a.Kind().Rights()
	return store.SeedAdministrator(ctx, a)
}
