//go:build deploy

// Package deploy checks the images and the Terraform module, and runs what they describe.
// `make deploy-check` builds the tools and runs it.
package deploy

import (
	"encoding/json"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/images"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const domain = "vartai.example"

const strictConfig = `public_url: https://vartai.example
trusted_proxies: [127.0.0.0/8]
keys:
  signing: [{id: a, certificate: platform.crt, key: /etc/vartai/signing/a.key}]
  sealing: [{id: a, key: /etc/vartai/sealing/a.key}]
services:
  - {pid: P1, name: {en: Service}, certificates: [service.crt], postback_url: "https://service.example/back"}
banks:
  - {id: bank, name: {en: Bank}, protocol: bank-01, code: "071800", login_url: "https://bank.example/login", certificates: [bank.crt]}
payment_banks:
  - {id: bank, name: {en: Bank}, url: "https://bank.example/pay", code: BANK, client_id: VARTAI, commission: 0.29,
     key: /etc/vartai/partners/bank.key, certificates: [bank.crt]}
payment_contracts:
  - {pid: PAY1, name: {en: Fees}, certificates: [service.crt], allowed_hosts: [service.example],
     receiver: {name: Treasury, iban: LT029999900000000001}}
`

// evidenceConfig is added for the production example. The test example shows the module without it.
const evidenceConfig = `evidence:
  access_point: {id: AP_LT_01, type: "urn:oasis:names:tc:ebcore:partyid-type:unregistered:LT"}
  operator: {code: "188600000", name: {en: Operator}}
  domibus: {url: "https://domibus.example/services/wsplugin"}
  data_service_origins: ["https://registers.example"]
`

var dist string

func TestMain(m *testing.M) {
	var err error
	if dist, err = os.MkdirTemp("", "vartai-dist-"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dist)
	m.Run()
}

var made sync.Once

// released returns the folder that `make images` would have filled.
func released(t *testing.T) string {
	made.Do(func() {
		require.NoError(t, images.Release{Root: rig.Root(), Out: dist, Arch: runtime.GOARCH, Progress: io.Discard}.Make(t.Context()))
	})
	return dist
}

// workspace is a copy of the module, beside settings for it.
type workspace struct{ *rig.Tofu }

// newWorkspace works in dir, below terraform/, with the examples' variables set.
func newWorkspace(t *testing.T, dir string) *workspace {
	w := &workspace{rig.NewTofu(t, rig.Root(), dir)}
	w.write("settings/config.yaml", strictConfig)
	w.write("settings/stores-ca.pem", string(rig.LoopbackTLS().Certificate))
	for _, name := range []string{"platform", "service", "bank"} {
		w.write("settings/"+name+".crt", string(rig.Pair(name).Certificate))
	}
	// Until a test starts an API server, the kubeconfig names a closed port.
	w.kubeconfig("https://127.0.0.1:9", "", "none")
	w.Env = append(w.Env, "TF_VAR_kubeconfig="+w.Root+"/kubeconfig", "TF_VAR_domain="+domain, "TF_VAR_config_dir="+w.Root+"/settings",
		"TF_VAR_images_file="+filepath.Join(released(t), images.DigestsName))
	if dir == "examples/production" {
		w.write("settings/config.yaml", strings.Replace(strictConfig, "postback_url:", openIDBlock, 1)+evidenceConfig+"\nadmin: {enabled: true}\n")
		w.Env = append(w.Env, "TF_VAR_evidence=true", "TF_VAR_collector=http://collector.monitoring.svc.cluster.local:4318",
			`TF_VAR_subscriptions={siem = {type = "lt.vartai.sign-in.collected.v1", url = "http://intake.security.svc.cluster.local"}}`)
	}
	return w
}

func (w *workspace) write(name, content string) {
	path := filepath.Join(w.Root, name)
	require.NoError(w.T, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(w.T, os.WriteFile(path, []byte(content), 0o600))
}

// edit changes the module, and returns how to undo that.
func (w *workspace) edit(name, old, with string) (undo func()) {
	before := string(rig.Read(w.T, filepath.Join(w.Root, name)))
	require.Contains(w.T, before, old)
	w.write(name, strings.Replace(before, old, with, 1))
	return func() { w.write(name, before) }
}

func (w *workspace) kubeconfig(server, ca, token string) {
	w.write("kubeconfig", `{apiVersion: v1, kind: Config, current-context: c, contexts: [{name: c, context: {cluster: c, user: u}}],
  clusters: [{name: c, cluster: {server: "`+server+`", certificate-authority: "`+ca+`"}}], users: [{name: u, user: {token: `+token+`}}]}`)
}

// render returns the manifests that an example plans.
func (w *workspace) render() string {
	w.Run("plan", "-out=plan")
	var plan struct {
		Values struct {
			Outputs map[string]struct{ Value struct{ Rendered string } }
		} `json:"planned_values"`
	}
	require.NoError(w.T, json.Unmarshal([]byte(w.Run("show", "-json", "plan")), &plan))
	return plan.Values.Outputs["vartai"].Value.Rendered
}

func kncheck(t *testing.T, manifests string) (string, error) {
	cmd := exec.CommandContext(t.Context(), rig.Cache("bin/kncheck"))
	cmd.Stdin = strings.NewReader(manifests)
	out, err := cmd.CombinedOutput()
	return string(out), err
}
