// Package migrate brings a database's schema up to date. It is apart from the store so that
// no function links it.
package migrate

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

//go:embed migrations/*.sql
var files embed.FS

// Up applies the migrations that the database at address lacks, and returns their names.
// Several processes may run it at once.
func Up(ctx context.Context, address string) ([]string, error) {
	store, err := sqlstore.Open(strings.TrimSpace(address)) // a Secret made from a file ends in a line break
	if err != nil {
		return nil, fmt.Errorf("the database address: %w", err)
	}
	defer store.Close()
	provider, err := newProvider(store)
	if err != nil {
		return nil, err
	}
	results, err := provider.Up(ctx)
	if err != nil {
		return nil, fmt.Errorf("migrating: %w", err)
	}
	applied := make([]string, len(results))
	for i, result := range results {
		applied[i] = result.Source.Path
	}
	return applied, nil
}

func newProvider(store *sqlstore.Store) (*goose.Provider, error) {
	migrations, err := fs.Sub(files, "migrations")
	if err != nil {
		return nil, err
	}
	// A migration that cannot be written for both databases has a file for each.
	others, err := fs.Glob(migrations, map[bool]string{true: "*.postgres.sql", false: "*.sqlite.sql"}[store.SQLite])
	if err != nil {
		return nil, err
	}
	if store.SQLite {
		return goose.NewProvider(goose.DialectSQLite3, store.DB, migrations, goose.WithExcludeNames(others))
	}
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 600))
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(goose.DialectPostgres, store.DB, migrations, goose.WithExcludeNames(others), goose.WithSessionLocker(locker))
}
