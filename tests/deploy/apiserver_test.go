//go:build deploy

package deploy

import (
	"bytes"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// apiServer is a real kube-apiserver with Knative's CRDs, and no controller.
type apiServer struct {
	t              *testing.T
	url, ca, token string
}

func (s *apiServer) call(method, path string, body []byte) (string, error) {
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, bytes.NewReader(body))
	require.NoError(s.t, err)
	request.Header = http.Header{"Authorization": {"Bearer " + s.token}, "Content-Type": {"application/yaml"}}
	response, err := (&http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	out, err := io.ReadAll(response.Body)
	if response.StatusCode/100 != 2 {
		return "", fmt.Errorf("%s %s: %s", method, path, out)
	}
	return string(out), err
}

func (s *apiServer) count(group, resource, kind string) int {
	list, err := s.call(http.MethodGet, group+"/"+resource+"?labelSelector=app.kubernetes.io/part-of%3Dvartai", nil)
	require.NoError(s.t, err)
	require.Contains(s.t, list, kind+"List")
	return strings.Count(list, `"uid":`)
}

func startAPIServer(t *testing.T) *apiServer {
	dir, etcd, address := t.TempDir(), "http://"+rig.FreeAddress(t), rig.FreeAddress(t)
	peer := "http://" + rig.FreeAddress(t)
	s := &apiServer{t, "https://" + address, filepath.Join(dir, "apiserver.crt"), rand.Text()}
	(&rig.Process{T: t, Ready: rig.Answers(etcd + "/health"), Command: func() *exec.Cmd {
		return exec.CommandContext(t.Context(), rig.Cache("bin/etcd"), "--data-dir", dir+"/etcd", "--listen-client-urls", etcd, "--advertise-client-urls", etcd,
			"--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer, "--initial-cluster", "default="+peer)
	}}).Start()

	key := rig.Write(t, "accounts.key", rig.Pair("other").Key)
	ready := func() error { _, err := s.call(http.MethodGet, "/readyz", nil); return err }
	(&rig.Process{T: t, Ready: ready, Command: func() *exec.Cmd {
		return exec.CommandContext(t.Context(), rig.Cache("bin/kube-apiserver"), "--etcd-servers", etcd, "--cert-dir", dir,
			"--bind-address", "127.0.0.1", "--advertise-address", "127.0.0.1", "--secure-port", rig.Port(address), "--endpoint-reconciler-type", "none",
			"--token-auth-file", rig.Write(t, "tokens.csv", []byte(s.token+",admin,1,system:masters\n")), "--authorization-mode", "RBAC",
			"--service-cluster-ip-range", "10.0.0.0/24", "--service-account-issuer", "https://localhost",
			"--enable-garbage-collector=false", // none runs here, and the Broker's deletion would wait for it
			"--service-account-key-file", key, "--service-account-signing-key-file", key)
	}}).Start()

	inModule := func(module, file string) string {
		return filepath.Join(strings.TrimSpace(rig.Run(t, "go", "-C", rig.Root("infra/tools/kube"), "list", "-m", "-f", "{{.Dir}}", module)), file)
	}
	for _, crd := range []string{
		inModule("knative.dev/serving", "config/core/300-resources/service.yaml"),
		inModule("knative.dev/serving", "config/core/300-resources/domain-mapping.yaml"),
		inModule("knative.dev/networking", "config/domain-claim.yaml"),
		rig.ConformancePath(t, "knative/broker.yaml"), rig.ConformancePath(t, "knative/trigger.yaml"), rig.ConformancePath(t, "knative/pingsource.yaml"),
	} {
		_, err := s.call(http.MethodPost, "/apis/apiextensions.k8s.io/v1/customresourcedefinitions", rig.Read(t, crd))
		require.NoError(t, err)
	}
	return s
}

func TestApplyNoDriftAndDestroy(t *testing.T) {
	s, w := startAPIServer(t), newWorkspace(t, "examples/production")
	w.kubeconfig(s.url, s.ca, s.token)
	_, err := s.call(http.MethodPost, "/api/v1/namespaces", []byte(`{apiVersion: v1, kind: Namespace, metadata: {name: vartai}}`))
	require.NoError(t, err)
	services := func() int { return s.count("/apis/serving.knative.dev/v1", "services", "Service") }

	w.Run("apply", "-auto-approve")
	require.Equal(t, len(topology.Functions), services())
	w.Run("plan", "-detailed-exitcode")
	require.NotContains(t, string(rig.Read(t, filepath.Join(w.Dir, "terraform.tfstate"))), `\"kind\": \"Secret\"`)

	t.Run("a changed config rolls every function, and the old one stays", func(t *testing.T) {
		w.edit("settings/config.yaml", "banks:", "limits: {xml_depth: 32}\nbanks:")
		require.Contains(t, w.Run("apply", "-auto-approve"), fmt.Sprintf("%d changed", len(topology.Functions)))
		require.Equal(t, 2, s.count("/api/v1", "configmaps", "ConfigMap"))
		w.Run("plan", "-detailed-exitcode")
	})
	t.Run("a misspelt field is refused", func(t *testing.T) {
		defer w.edit("terraform/network.tf", "policyTypes", "policyTipes")()
		out, err := w.Try("apply", "-auto-approve")
		require.Error(t, err)
		require.Contains(t, out, "policyTipes")
	})

	w.Run("destroy", "-auto-approve")
	require.Zero(t, services())
	require.Zero(t, s.count("/apis/eventing.knative.dev/v1", "triggers", "Trigger"))
}
