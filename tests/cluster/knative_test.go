//go:build cluster

package cluster

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// cluster is Kubernetes with Knative Serving, and our stand-ins for its ingress and for Eventing.
type cluster struct {
	*kubernetes
	ingress  *ingress
	eventing *eventing
	pods     mirror[none, podStatus]
	services mirror[none, serviceStatus]
}

type condition struct{ Type, Status, Message string }

type podStatus struct {
	Phase             string
	Conditions        []condition
	ContainerStatuses []struct {
		Name         string
		RestartCount int
	}
}

type serviceStatus struct {
	ObservedGeneration        int
	LatestCreatedRevisionName string
	Conditions                []condition
	Traffic                   []struct{ RevisionName string }
}

func isReady(conditions []condition) bool {
	return slices.ContainsFunc(conditions, func(c condition) bool { return c.Type == "Ready" && c.Status == "True" })
}

func startCluster(t *testing.T) *cluster {
	n := startNetwork(t)
	startRegistry(t, n)
	pushBinary(t, "pause", rig.Build(t, "./tests/cluster/testdata/pause"))
	c := &cluster{kubernetes: startKubernetes(t, n)}
	c.installServing(t)
	c.ingress, c.eventing = startIngress(t, c.kubernetes), startEventing(t, c.kubernetes)
	c.pods.follow(t, c.kubernetes, "/api/v1/pods", nil)
	c.services.follow(t, c.kubernetes, "/apis/serving.knative.dev/v1/services", nil)
	return c
}

// installServing applies Serving's own manifests, with its programs built from the same module.
func (c *cluster) installServing(t *testing.T) {
	read := func(module string, patterns ...string) (stream string) {
		dir := strings.TrimSpace(rig.Run(t, "go", "-C", rig.Root("infra/tools/kube"), "list", "-m", "-f", "{{.Dir}}", "knative.dev/"+module))
		for _, pattern := range patterns {
			for _, file := range must(filepath.Glob(filepath.Join(dir, "config", pattern))) {
				if !strings.HasSuffix(file, "-hpa.yaml") { // there is no metrics server
					stream += string(rig.Read(t, file)) + "\n---\n"
				}
			}
		}
		return stream
	}
	c.apply(t, read("serving", "core/100-*.yaml", "core/300-resources/*.yaml")+read("networking", "*.yaml")+read("caching", "*.yaml"))
	core := read("serving", "core/200-*.yaml", "core/200-roles/*.yaml", "core/configmaps/*.yaml", "core/deployments/*.yaml", "core/webhooks/*.yaml")
	for _, program := range []string{"controller", "webhook", "autoscaler", "activator", "queue"} {
		core = strings.ReplaceAll(core, "ko://knative.dev/serving/cmd/"+program, pushBinary(t, program, rig.Cache("bin", program)))
	}
	c.apply(t, core)
	c.kubectl(t, "-n knative-serving wait deployment --all --for=condition=Available --timeout=3m")
	// The sidecars of sixty pods must fit on two cores. The rest only shortens the waits.
	c.configureServing(t, "deployment", `"queue-sidecar-cpu-request": "1m"`)
	c.configureServing(t, "autoscaler", `"stable-window": "20s", "scale-to-zero-grace-period": "6s"`)
}

func (c *cluster) configureServing(t *testing.T, config, entries string) {
	await(t, time.Minute, func() error { // its webhook may not be reachable yet
		_, err := c.call(t.Context(), http.MethodPatch, "/api/v1/namespaces/knative-serving/configmaps/config-"+config, `{"data": {`+entries+`}}`)
		return err
	})
}

// podsOf returns a namespace's pods by Knative Service, without those that are ending.
func (c *cluster) podsOf(namespace string) map[string][]object[none, podStatus] {
	found := map[string][]object[none, podStatus]{}
	for _, p := range c.pods.all() {
		if service := p.Metadata.Labels["serving.knative.dev/service"]; service != "" && p.Metadata.Namespace == namespace && p.Metadata.DeletionTimestamp == "" {
			found[service] = append(found[service], p)
		}
	}
	return found
}

// behind lists a namespace's Services that do not yet send all requests to their latest revision.
func (c *cluster) behind(namespace string) (late map[string][]condition) {
	late = map[string][]condition{}
	for _, s := range c.services.all() {
		if status := s.Status; s.Metadata.Namespace == namespace && (status.ObservedGeneration != s.Metadata.Generation || !isReady(status.Conditions) ||
			len(status.Traffic) != 1 || status.Traffic[0].RevisionName != status.LatestCreatedRevisionName) {
			late[s.Metadata.Name] = status.Conditions
		}
	}
	return late
}

// describe logs what a failed step's reader will want, before the namespaces and their logs are gone.
func (c *cluster) describe(t *testing.T) {
	for _, p := range c.pods.all() {
		if !isReady(p.Status.Conditions) && p.Status.Phase != "Succeeded" && p.Metadata.DeletionTimestamp == "" {
			t.Logf("%s is not ready: %+v", p.Metadata.Name, p.Status)
		}
	}
	trouble := regexp.MustCompile(`(?m)^.*("level":"ERROR","msg":"(request|stopped)"|ReverseProxy|error reverse proxying|panic[: ]).*$`)
	for _, file := range must(filepath.Glob("/var/log/pods/*/*/*.log")) {
		text, _ := os.ReadFile(file) // its pod may have just gone
		lines := trouble.FindAllString(string(text), -1)
		for _, line := range lines[max(0, len(lines)-2):] {
			t.Logf("%s: %.700s", strings.TrimPrefix(file, "/var/log/pods/"), line)
		}
	}
}
