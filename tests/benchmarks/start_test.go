//go:build full && linux

package benchmarks

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/images"
	"github.com/vartai-gateway/vartai/shared/platform/store/sql/migrate"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const starts = 31

// coldStart returns the time from exec to the first 200 from the readiness probe, and the
// resident memory after idle more.
func coldStart(b *testing.B, binary string, env []string, idle time.Duration) (took time.Duration, megabytes float64) {
	address := rig.FreeAddress(b)
	cmd := exec.CommandContext(b.Context(), binary)
	cmd.Env = append(slices.Clone(env), "LISTEN_ADDRESS="+address)
	ready, started := rig.Answers("http://"+address+topology.ReadinessPath), time.Now()
	require.NoError(b, cmd.Start())
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	for ready() != nil {
		require.Less(b, time.Since(started), time.Minute)
		time.Sleep(100 * time.Microsecond)
	}
	took = time.Since(started)
	time.Sleep(idle)
	return took, memoryOf(b, cmd.Process.Pid, "VmRSS") / 1e6
}

func imageSize(b *testing.B, program images.Program) (megabytes float64) {
	image, err := program.Build(b.Context(), rig.Root(), runtime.GOARCH, "/")
	require.NoError(b, err)
	manifest, err := image.Manifest()
	require.NoError(b, err)
	for _, layer := range manifest.Layers {
		megabytes += float64(layer.Size) / 1e6
	}
	return megabytes
}

// BenchmarkStart starts each function in strict mode, with telemetry on and real stores to reach.
// It takes turns with an empty server, and compares the medians.
func BenchmarkStart(b *testing.B) {
	database := rig.Postgres(b).URL
	_, err := migrate.Up(b.Context(), database)
	require.NoError(b, err)
	dir := rig.DataDir(b, rig.Options{Files: map[string][]byte{"config.yaml": []byte(`public_url: https://vartai.example
keys: {signing: [{id: a, certificate: platform.crt, key: platform.key}], sealing: [{id: a, key: sealing.key}]}
services: [{pid: P, name: {en: P}, certificates: [service.crt], openid: {redirect_uris: ["https://service.example/"]}}]
admin: {enabled: true}
payment_banks: [{id: b, name: {en: B}, url: "https://bank.example/pay", code: B, client_id: V, key: platform.key, certificates: [bank.crt]}]
payment_contracts: [{pid: F, name: {en: F}, certificates: [service.crt], allowed_hosts: [service.example], receiver: {name: R, iban: LT029999900000000001}}]
evidence:
  access_point: {id: AP_LT_01, type: "urn:oasis:names:tc:ebcore:partyid-type:unregistered:LT"}
  operator: {code: "188600000", name: {en: O}}
  domibus: {url: "https://domibus.example/services/wsplugin"}
  data_service_origins: ["https://registers.example"]`)}})
	const unused = "http://127.0.0.1:9"
	env := []string{
		"VARTAI_CONFIG=" + filepath.Join(dir, "config.yaml"), "VARTAI_REDIS_URL=" + rig.Redis(b).URL, "VARTAI_DATABASE_URL=" + database,
		"VARTAI_S3_URL=" + rig.S3(b).URL, "PATH=" + os.Getenv("PATH"), "K_SINK=" + unused, "OTEL_EXPORTER_OTLP_ENDPOINT=" + unused,
	}
	for _, f := range topology.Functions {
		env = append(env, f.URLVariable()+"="+unused)
	}
	defer http.DefaultClient.CloseIdleConnections()

	empty := rig.Build(b, "./tests/benchmarks/testdata/empty")
	for _, program := range images.Programs()[1:] {
		binary := rig.Build(b, program.Package)
		var own, yardstick []time.Duration
		for range starts {
			took, _ := coldStart(b, binary, env, 0)
			least, _ := coldStart(b, empty, env, 0)
			own, yardstick = append(own, took), append(yardstick, least)
		}
		slices.Sort(own)
		slices.Sort(yardstick)
		_, memory := coldStart(b, binary, env, 2*time.Second)
		name := strings.ReplaceAll(program.Name, "-", "_")
		report(b, name+"_ready_ms", milliseconds(own[starts/2]))
		report(b, name+"_ready_ratio", float64(own[starts/2])/float64(yardstick[starts/2]))
		report(b, name+"_idle_mb", memory)
		report(b, name+"_binary_mb", float64(len(rig.Read(b, binary)))/1e6)
		report(b, name+"_image_mb", imageSize(b, program))
	}
}
