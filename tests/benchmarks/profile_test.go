//go:build full && linux

package benchmarks

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/pprof/profile"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// causes are known by the start of a function's name. A sample goes to the innermost frame that has one.
var causes = map[string][]string{
	"rsa":          {"crypto/rsa."},
	"system_calls": {"syscall.", "internal/runtime/syscall/"},
	"scheduler":    {"runtime.mcall", "runtime.gcBgMarkWorker", "runtime.bgsweep", "runtime.mstart", "runtime.morestack"},
	"http":         {"net/http.", "net/http/", "net/textproto."},
	"xml":          {"encoding/xml.", "github.com/beevik/", "github.com/russellhaering/", ownCode + "shared/platform/xml/xml"},
	"json":         {"encoding/json."},
	"pages":        {"html/template.", "text/template."},
	"store_client": {"github.com/redis/", "github.com/jackc/", "database/sql."},
	"sealing":      {ownCode + "shared/platform/keys."},
	"log":          {"log/slog."},
	"rest":         {ownCode},
}

const ownCode = "github.com/vartai-gateway/vartai/"

func causeOf(sample *profile.Sample) string {
	for _, location := range sample.Location {
		for _, line := range location.Line {
			cause, longest := "", 0
			for name, prefixes := range causes {
				for _, prefix := range prefixes {
					if len(prefix) > longest && strings.HasPrefix(line.Function.Name, prefix) {
						cause, longest = name, len(prefix)
					}
				}
			}
			if cause != "" {
				return cause
			}
		}
	}
	return "rest"
}

// reportProfile gives each cause's share of a CPU profile, in per cent.
func reportProfile(b *testing.B, name, file string) {
	parsed, err := profile.ParseData(rig.Read(b, file))
	require.NoError(b, err)
	samples, total := map[string]float64{}, 0.0
	for _, sample := range parsed.Sample {
		samples[causeOf(sample)] += float64(sample.Value[0])
		total += float64(sample.Value[0])
	}
	for _, cause := range slices.Sorted(maps.Keys(causes)) {
		report(b, name+"_profile_"+cause+"_percent", 100*samples[cause]/total)
	}
}
