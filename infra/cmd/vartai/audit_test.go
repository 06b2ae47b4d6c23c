package main

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAuditVerify(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	data := filepath.Dir(p.PlatformCertificate)
	record := audit.Record{Subject: "p"}.Stamped(t.Context(), time.Now())
	require.NoError(t, p.SQL().FileAudit(t.Context(), []audit.Record{record}))
	require.Contains(t, vartai(t, 0, "audit", "verify", "--data", data), "Not yet covered: 1")
	p.Runtime.Tick(topology.Housekeeping, topology.Chain)
	require.Contains(t, vartai(t, 0, "audit", "verify", "--data", data, "--certificate", p.PlatformCertificate), "sound up to 1:")
	require.Contains(t, vartai(t, 1, "audit", "verify", "--data", data, "--head", "2:ab"), "missing from the end")

	_, err := p.SQL().DB.ExecContext(t.Context(), `UPDATE audit_records SET subject = 'q'`)
	require.NoError(t, err)
	require.Contains(t, vartai(t, 1, "audit", "verify", "--data", data), record.ID)
}
