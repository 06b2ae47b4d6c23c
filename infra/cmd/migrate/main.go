// Command migrate is `vartai migrate` for the migration Job's image, without the sandbox.
package main

import (
	"context"
	"log/slog"
	"os"

	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

func main() {
	log := slog.New(slog.NewJSONHandler(os.Stderr, nil))
	applied, err := migrate.Up(context.Background(), os.Getenv(string(topology.Database)))
	if err != nil {
		log.Error("not migrated", "variable", topology.Database, "cause", err)
		os.Exit(1)
	}
	log.Info("the schema is up to date", "applied", applied)
}
