package rig

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
)

// migrated is an SQLite file with the schema and no data. Copying it is far quicker than migrating.
var migrated = sync.OnceValue(func() []byte {
	dir := must(os.MkdirTemp("", "vartai-schema-"))
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "schema.db")
	must(migrate.Up(context.Background(), "sqlite:"+file))
	return must(os.ReadFile(file))
})

// seedDatabase puts a migrated database at a sqlite: address, unless the test has brought its own.
func seedDatabase(t testing.TB, address string) {
	file := strings.TrimPrefix(address, "sqlite:")
	if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) {
		require.NoError(t, os.WriteFile(file, migrated(), 0o600))
	}
}
