package housekeeping

import "context"

func (f *function) hasCommonServices() bool {
	return f.config.Evidence != nil && f.config.Evidence.CommonServices != nil
}

func (f *function) discover(ctx context.Context) error {
	if !f.hasCommonServices() {
		return nil
	}
	return f.directory.Rediscover(ctx)
}

func (f *function) renameProcedures(ctx context.Context) error {
	if !f.hasCommonServices() {
		return nil
	}
	return f.refresher.Procedures(ctx, f.directory)
}
