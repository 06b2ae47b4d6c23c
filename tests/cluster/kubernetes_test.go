//go:build cluster

package cluster

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// kubernetes is one node with its control plane, all of it the real programs.
type kubernetes struct {
	*network
	token, kubeconfig string
	api               *http.Client
}

const apiURL = "https://" + nodeIP + ":6443"

func startKubernetes(t *testing.T, n *network) *kubernetes {
	k := &kubernetes{network: n, token: rand.Text(), api: &http.Client{Transport: &http.Transport{ForceAttemptHTTP2: true}}}
	k.kubeconfig = n.write(t, "kubeconfig", fmt.Sprintf(`{apiVersion: v1, kind: Config, current-context: c, contexts: [{name: c, context: {cluster: c, user: u}}],
  clusters: [{name: c, cluster: {server: %q, certificate-authority: %q}}], users: [{name: u, user: {token: %s}}]}`, apiURL, n.certificate, k.token))
	accounts := n.write(t, "accounts.key", string(rig.Pair("other").Key))

	k.run(t, "etcd", "--data-dir=/run/etcd")
	k.run(t, "containerd", "--config="+n.write(t, "containerd.toml", fmt.Sprintf(containerdConfig, n.dir, rig.Cache("bin/cni"))))
	k.run(t, "kube-apiserver", "--etcd-servers=http://127.0.0.1:2379", "--advertise-address="+nodeIP, "--service-cluster-ip-range="+serviceCIDR,
		"--tls-cert-file="+n.certificate, "--tls-private-key-file="+n.key, "--kubelet-preferred-address-types=InternalIP", "--enable-priority-and-fairness=false",
		"--token-auth-file="+n.write(t, "tokens.csv", k.token+",admin,1,system:masters\n"), "--authorization-mode=RBAC",
		"--service-account-issuer=https://kubernetes.default.svc", "--service-account-key-file="+accounts, "--service-account-signing-key-file="+accounts)
	await(t, 2*time.Minute, func() error { _, err := k.call(t.Context(), http.MethodGet, "/readyz", ""); return err })

	n.write(t, "cni/10.conflist", fmt.Sprintf(cniConfig, podRange))
	k.run(t, "kube-controller-manager", "--kubeconfig="+k.kubeconfig, "--leader-elect=false", "--secure-port=0", "--root-ca-file="+n.certificate,
		"--service-account-private-key-file="+accounts, "--kube-api-qps=100", "--kube-api-burst=200")
	k.run(t, "kube-scheduler", "--kubeconfig="+k.kubeconfig, "--leader-elect=false", "--secure-port=0")
	k.run(t, "kubelet", "--kubeconfig="+k.kubeconfig, "--root-dir="+n.dir+"/kubelet", "--node-ip="+nodeIP, "--config="+n.write(t, "kubelet.yaml", kubeletConfig))
	k.run(t, "kube-proxy", "--kubeconfig="+k.kubeconfig, "--proxy-mode=iptables", "--cluster-cidr="+podRange, "--oom-score-adj=0", "--iptables-min-sync-period=0",
		"--conntrack-max-per-core=0", "--conntrack-tcp-timeout-established=0", "--conntrack-tcp-timeout-close-wait=0")
	k.run(t, rig.Cache("coredns/bin/coredns"), "-conf", n.write(t, "Corefile", fmt.Sprintf(corefile, nodeIP, k.kubeconfig)))
	await(t, 2*time.Minute, func() error { return k.try(t, "", "wait", "node/node", "--for=condition=Ready") })
	return k
}

const containerdConfig = `version = 2
root = "%[1]s/containerd"
[plugins."io.containerd.grpc.v1.cri"]
  sandbox_image = "registry.example/public/pause:latest"
  restrict_oom_score_adj = true
  cni = {bin_dir = %[2]q, conf_dir = "%[1]s/cni"}
`

const cniConfig = `{"cniVersion": "1.0.0", "name": "pods", "plugins": [{"type": "bridge", "bridge": "cni0", "isGateway": true, "hairpinMode": true,
  "ipam": {"type": "host-local", "subnet": %q, "routes": [{"dst": "0.0.0.0/0"}]}}]}`

const kubeletConfig = `apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
cgroupDriver: cgroupfs
oomScoreAdj: 0
failSwapOn: false
resolvConf: ""
clusterDomain: cluster.local
clusterDNS: [` + nodeIP + `]
maxPods: 250
registryPullQPS: 0
imageGCHighThresholdPercent: 100
evictionHard: {memory.available: 100Mi}
localStorageCapacityIsolation: false
authentication: {webhook: {enabled: false}}
authorization: {mode: AlwaysAllow}
`

const corefile = `. {
  bind %s
  hosts {
    fallthrough cluster.local
  }
  kubernetes cluster.local {
    kubeconfig %s c
  }
}`

// run starts a program that lasts as long as the namespaces do, with its log in /var/log.
func (*kubernetes) run(t *testing.T, program string, args ...string) {
	log := must(os.Create("/var/log/" + filepath.Base(program) + ".log"))
	defer log.Close()
	cmd := exec.Command(program, args...) //nolint:noctx // it must outlast the tests' clean-ups
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, cmd.Start())
}

func (k *kubernetes) try(t *testing.T, input string, args ...string) error {
	cmd := exec.CommandContext(t.Context(), "kubectl", append([]string{"--kubeconfig", k.kubeconfig, "--cache-dir", k.dir + "/kubectl"}, args...)...)
	cmd.Stdin = strings.NewReader(input)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("kubectl %v: %w\n%s", args, err, out)
	}
	return nil
}

// kubectl takes its arguments as one line.
func (k *kubernetes) kubectl(t *testing.T, line string) {
	t.Helper()
	require.NoError(t, k.try(t, "", strings.Fields(line)...))
}

func (k *kubernetes) apply(t *testing.T, manifests string) {
	t.Helper()
	require.NoError(t, k.try(t, manifests, "apply", "--server-side", "--force-conflicts", "--validate=false", "-f", "-"))
}

func (k *kubernetes) open(ctx context.Context, method, path, body string) (*http.Response, error) {
	request := must(http.NewRequestWithContext(ctx, method, apiURL+path, strings.NewReader(body)))
	request.Header.Set("Authorization", "Bearer "+k.token)
	request.Header.Set("Content-Type", map[bool]string{true: "application/merge-patch+json", false: "application/json"}[method == http.MethodPatch])
	return k.api.Do(request)
}

func (k *kubernetes) call(ctx context.Context, method, path, body string) ([]byte, error) {
	response, err := k.open(ctx, method, path, body)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	out, err := io.ReadAll(response.Body)
	if response.StatusCode/100 != 2 {
		return nil, fmt.Errorf("%s %s: %s", method, path, out)
	}
	return out, err
}

// object is any Kubernetes object, with those fields of its spec and status that its reader needs.
type object[Spec, Status any] struct {
	Metadata struct {
		Name, Namespace, UID, DeletionTimestamp string
		Generation                              int
		Labels, Annotations                     map[string]string
	}
	Spec   Spec
	Status Status
}

type none = struct{}

// mirror is the objects of one kind, kept up to date.
type mirror[Spec, Status any] struct {
	mu      sync.Mutex
	objects map[string]object[Spec, Status]
}

func (m *mirror[Spec, Status]) all() []object[Spec, Status] {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Values(m.objects))
}

// follow starts a watch that lasts longer than the test may. It calls changed, if set, after each event.
func (m *mirror[Spec, Status]) follow(t *testing.T, k *kubernetes, path string, changed func(object[Spec, Status])) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.objects = map[string]object[Spec, Status]{}
	var response *http.Response
	await(t, time.Minute, func() error { // a new kind is not served at once
		response = must(k.open(t.Context(), http.MethodGet, path+"?watch=1&resourceVersion=0&timeoutSeconds=7200", "")) //nolint:bodyclose // the goroutine does
		if response.StatusCode != http.StatusOK {
			return errors.Join(errors.New(path+": "+response.Status), response.Body.Close())
		}
		return nil
	})
	go func() {
		defer response.Body.Close()
		for events := json.NewDecoder(response.Body); ; {
			var event struct {
				Type   string
				Object object[Spec, Status]
			}
			if err := events.Decode(&event); err != nil {
				if t.Context().Err() == nil {
					t.Errorf("the watch of %s ended: %v", path, err)
				}
				return
			}
			m.mu.Lock()
			if m.objects[event.Object.Metadata.UID] = event.Object; event.Type == "DELETED" {
				delete(m.objects, event.Object.Metadata.UID)
			}
			m.mu.Unlock()
			if changed != nil {
				changed(event.Object)
			}
		}
	}()
}
