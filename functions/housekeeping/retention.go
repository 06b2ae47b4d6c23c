package housekeeping

import (
	"context"
	"errors"

	"github.com/vartai-gateway/vartai/shared/platform/sweep"
)

// retain deletes the files that have expired, and anonymises old exchanges and audit records.
func (f *function) retain(ctx context.Context) error {
	if f.exchanges == nil {
		return f.anonymiseAudit(ctx)
	}
	_, err := f.exchanges.Files.Sweep(ctx, sweep.Within(sweep.Budget))
	return errors.Join(err, f.exchanges.Provisions.Anonymise(ctx), f.exchanges.Retrievals.Anonymise(ctx), f.anonymiseAudit(ctx))
}
