//go:build full

package cli

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// scene is what the prose around a block has the reader bring, do or see.
type scene struct {
	before, after func(*reader)
	during        func(*reader, *rig.Log)
}

// scenes are found by a part of their block.
var scenes = map[string]scene{
	"vartai check statement.csv": {before: func(r *reader) {
		require.NoError(r.T, os.WriteFile("statement.csv", []byte("Sąskaitos Nr.;Data;Paskirtis;Suma\nLT029999900000000001;2026-07-01;Rinkliava;12,50\n"), 0o600))
	}},
	"vartai payments reconcile export.csv": {before: func(r *reader) {
		_, stamp := r.PayFee("order", "Rinkliava", "pay")
		r.env = append(r.env, "VARTAI_DATABASE_URL="+r.Database)
		require.NoError(r.T, os.WriteFile("export.csv", []byte("Diena;Kas;Tekstas;Kiek\n2026-07-01;ULA;Nr. "+stamp+";12,50\n"), 0o600))
	}},
	"/initiate": {after: func(r *reader) {
		lines := strings.Fields(r.printed)
		require.Contains(r.T, lines[0], `"nameEn":"Estonia"`)
		r.Manner("document")
		r.Browser().Open(lines[len(lines)-1]+"?language=en").Press("action", "start").Pick("country", "Estonia").Pick("format", "XML").
			Press("action", "ask").Settled().Press("decision", "allow").Settled()
	}},
	"-o original.xml": {after: func(r *reader) {
		require.Equal(r.T, "success\n", r.printed)
		require.Contains(r.T, string(rig.Read(r.T, "original.xml")), "Kadri Näidis")
		require.Regexp(r.T, "^%PDF-", string(rig.Read(r.T, "transformed.pdf")))
	}},
	"/sandbox/data-services/": {after: func(r *reader) { require.Contains(r.T, r.printed, `"title"`) }},
	"NutsCodes.gc": {before: func(r *reader) {
		r.write("NutsCodes.gc", rig.Read(r.T, rig.Root("tests/cli/testdata/nuts.gc")))
	}},
	"vartai audit verify": {before: func(r *reader) {
		r.write("2026.crt", rig.Pair("platform").Certificate)
		r.write("2025.crt", rig.Pair("other").Certificate)
		r.Allowed()
		r.Runtime.Tick(topology.Housekeeping, topology.Relay)
		r.Runtime.Tick(topology.Housekeeping, topology.Chain)
		r.env = append(r.env, "HEAD="+regexp.MustCompile(`"head":"(.*?)"`).FindStringSubmatch(r.Log.String())[1])
	}},
	"vartai unlink": {
		before: func(r *reader) { r.Browser().Login(r.Ticket()).SignInAs(r.People[0]) },
		after:  func(r *reader) { require.Contains(r.T, r.printed, "two people's") },
	},
	"vartai ltid init": {before: func(r *reader) {
		r.write("config.yaml", fmt.Appendf(nil, "lt_id:\n  url: %s\n  binding: rest\n  license: %s\n  key: ltid.key\n  issuers: [%q]\n",
			r.LTID.RESTURL, r.LTID.NewLicense, r.LTID.Issuer.Certificate))
	}},
	"vartai ltid test": {before: func(r *reader) {
		r.write("config.yaml", append(rig.Read(r.T, "config.yaml"), "  service_keys: [ltid-service.crt]\n"...))
	}},
	"vartai ltid sign": {
		before: func(r *reader) { r.write("a.pdf", []byte("first")); r.write("b.pdf", []byte("second")) },
		during: func(r *reader, printed *rig.Log) {
			require.Eventually(r.T, func() bool { return strings.Contains(printed.String(), "Control code") }, time.Minute, 10*time.Millisecond, printed)
			r.Browser().Open(r.LTID.DeviceURL).Press("decision", "confirm")
		},
	},
}

func (r *reader) write(name string, content []byte) {
	require.NoError(r.T, os.WriteFile(name, content, 0o600))
}
