package housekeeping

import (
	"context"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
)

// chain links the records that were filed since the last tick.
func (f *function) chain(ctx context.Context) error {
	return f.inBatches(ctx, func() (int, audit.Checkpoint, error) { return f.sql.LinkAudit(ctx, f.signer, f.now()) })
}

func (f *function) anonymiseAudit(ctx context.Context) error {
	current, err := f.settings.Current(ctx)
	if err != nil {
		return err
	}
	return f.inBatches(ctx, func() (int, audit.Checkpoint, error) {
		return f.sql.AnonymiseAudit(ctx, f.signer, current.AuditIdentity, f.now())
	})
}

// inBatches logs each checkpoint. Only a copy outside the database shows that the trail's end was cut off.
func (f *function) inBatches(ctx context.Context, batch func() (int, audit.Checkpoint, error)) error {
	for more := sweep.Within(sweep.Budget); more(); {
		n, c, err := batch()
		if n > 0 {
			f.log.InfoContext(ctx, "audit checkpoint", "number", c.Number, "head", c.String(), "signer", c.Signer)
		}
		if err != nil || n < sqlstore.ChainBatch {
			return err
		}
	}
	return nil
}
