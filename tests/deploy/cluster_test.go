//go:build deploy

package deploy

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/images"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// manifest has the fields that the cluster acts on, of every kind.
type manifest struct {
	Kind     string
	Metadata struct{ Name string }
	Data     map[string]string
	Spec     struct {
		Template   struct{ Spec pod }
		Filter     struct{ Attributes map[string]string }
		Subscriber destination
		Delivery   struct {
			Sink destination `yaml:"deadLetterSink"`
		}
		Data      string
		Overrides struct{ Extensions map[string]string } `yaml:"ceOverrides"`
	}
}

type destination struct {
	Ref struct{ Name string }
	URI string
}

type pod struct {
	Containers []struct {
		Env []struct {
			Name, Value string
			From        struct {
				Secret struct{ Name, Key string } `yaml:"secretKeyRef"`
			} `yaml:"valueFrom"`
		}
		Mounts []struct {
			Name string
			Path string `yaml:"mountPath"`
		} `yaml:"volumeMounts"`
	}
	Volumes []volume
}

type volume struct {
	Name      string
	ConfigMap struct {
		Name  string
		Items []struct{ Key, Path string }
	} `yaml:"configMap"`
	Secret struct {
		Name string `yaml:"secretName"`
	}
}

// cluster plays Kubernetes and Knative for the production example: it runs each pod as a process
// in its image's file system, with what the manifests give it, and moves addresses to loopback.
type cluster struct {
	*rig.Platform
	t         *testing.T
	files     map[string]map[string]string // ConfigMaps and Secrets, by name
	moved     map[string]string            // addresses in the manifests, and where they are here
	pods      map[string]pod
	replicas  map[string][]*replica
	pings     map[string]broker.Ping
	broker    *broker.Broker
	collector *collector

	service    http.ServeMux
	server     *httptest.Server // of service
	serviceURL string
	sandbox    sandbox.Manifest // of the evidence functions' peers

	brokerDown atomic.Bool
	delivered  chan http.Header // to the example's own subscription
}

type replica struct {
	rig.Process
	address string
}

// isListening has no time-out, or a slow replica would be passed over for a dead one.
func (r *replica) isListening() bool {
	conn, err := new(net.Dialer).DialContext(context.Background(), "tcp", r.address)
	return err == nil && conn.Close() == nil
}

func startCluster(t *testing.T) *cluster {
	needRoot(t)
	redis, database, postgres := rig.StoresWithTLS(t)
	c := &cluster{
		t: t, moved: map[string]string{}, pods: map[string]pod{}, replicas: map[string][]*replica{}, pings: map[string]broker.Ping{},
		collector: &collector{}, delivered: make(chan http.Header, 10_000),
		files: map[string]map[string]string{
			"vartai-partners": {"bank.key": string(rig.Pair("other").Key), "client.secret": clientSecret + "\n"},
			"vartai-redis":    {"url": redis}, "vartai-database": {"url": database}, "vartai-s3": {"url": rig.S3WithTLS(t).URL},
			"vartai-signing-keys": {"a.key": string(rig.Pair("platform").Key)}, "vartai-sealing-keys": {"a.key": string(keys.NewSecret())},
		},
	}
	c.serve("http://collector.monitoring.svc.cluster.local:4318", c.collector.ServeHTTP)
	c.serve("http://intake.security.svc.cluster.local", func(_ http.ResponseWriter, r *http.Request) { c.delivered <- r.Header })
	c.serve("http://kafka-broker-ingress.knative-eventing.svc.cluster.local/vartai/vartai", func(w http.ResponseWriter, r *http.Request) {
		if c.brokerDown.Load() {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		c.broker.ServeHTTP(w, r)
	})
	w := newWorkspace(t, "examples/production")
	c.server = fleet.NewServer(t, &c.service)
	c.server.StartTLS()
	c.serviceURL = c.server.URL
	w.edit("settings/config.yaml", "postback_url:", "restore_url: '"+c.serviceURL+"/restore', postback_url:")
	w.edit("settings/config.yaml", "https://service.example/logout", c.serviceURL+"/logout")
	w.edit("settings/config.yaml", "[service.example]", "['"+strings.TrimPrefix(c.serviceURL, "https://")+"']")
	w.edit("terraform/examples/production/main.tf", "var.collector }", "var.collector, trace_ratio = 1 }")
	c.sandbox = c.preparePeers(w)
	c.apply(w.render())

	ingress := httptest.NewTLSServer(c.route("gateway"))
	t.Cleanup(ingress.Close)
	c.Platform = &rig.Platform{T: t, Transport: fleet.WithPeers(rig.DialOnly(ingress), c.server), Database: postgres.URL, Manifest: sandbox.Manifest{
		URL: "https://" + domain, LoginURL: "https://" + domain + topology.LoginPath, Service: sandbox.ServiceEntry{PID: "P1"},
		OpenID: sandbox.OpenIDEntry{ClientID: "P1", ClientSecret: clientSecret, RedirectURI: "https://service.example/back"},
		Bank:   sandbox.BankEntry{ID: "bank", Code: "071800", CallbackURL: "https://" + domain + "/portal/callback/bank"},
	}}
	return c
}

func (c *cluster) serve(address string, handler http.HandlerFunc) {
	server := httptest.NewServer(handler)
	c.t.Cleanup(server.Close)
	c.moved[address] = server.URL
}

func inCluster(service string) string { return "http://" + service + ".vartai.svc.cluster.local" }

func (c *cluster) resolve(d destination) string {
	if d.Ref.Name == "" {
		return c.moved[d.URI]
	}
	return c.moved[inCluster(d.Ref.Name)] + d.URI
}

func (c *cluster) apply(stream string) {
	byKind := map[string][]manifest{}
	for documents := yaml.NewDecoder(strings.NewReader(stream)); ; {
		var m manifest
		err := documents.Decode(&m)
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(c.t, err)
		byKind[m.Kind] = append(byKind[m.Kind], m)
	}
	c.files[byKind["ConfigMap"][0].Metadata.Name] = byKind["ConfigMap"][0].Data
	for _, m := range byKind["Service"] {
		name := m.Metadata.Name
		c.pods[name], c.replicas[name] = m.Spec.Template.Spec, []*replica{{address: rig.FreeAddress(c.t)}, {address: rig.FreeAddress(c.t)}}
		c.serve(inCluster(name), c.route(name).ServeHTTP)
	}
	config := broker.Config{Transport: http.DefaultTransport, Delivery: broker.Delivery{Retry: 1, BackoffDelay: 10 * time.Millisecond}}
	for _, m := range byKind["Trigger"] {
		config.Triggers = append(config.Triggers, broker.Trigger{Filter: m.Spec.Filter.Attributes, Subscriber: c.resolve(m.Spec.Subscriber)})
		config.Delivery.DeadLetterSink = c.resolve(m.Spec.Delivery.Sink)
	}
	c.broker = broker.New(config)
	for _, m := range byKind["PingSource"] {
		c.pings[m.Metadata.Name] = broker.Ping{Name: m.Metadata.Name, Data: m.Spec.Data, Extensions: m.Spec.Overrides.Extensions}
	}

	job := byKind["Job"][0].Spec.Template.Spec
	out, err := c.command(c.mount("migrate", job), job, "").CombinedOutput()
	require.NoError(c.t, err, "%s", out)
	for name, replicas := range c.replicas {
		root := c.mount(name, c.pods[name])
		for _, r := range replicas {
			r.T, r.Ready = c.t, rig.Answers("http://"+r.address+"/health/readiness")
			r.Command = func() *exec.Cmd { return c.command(root, c.pods[name], r.address) }
			r.Start()
		}
	}
}

// mount unpacks an image and puts the pod's volumes in it.
func (c *cluster) mount(program string, p pod) string {
	root := unpack(c.t, program)
	require.NoError(c.t, os.Chmod(root, 0o755))
	mountProc(c.t, root)
	for _, mount := range p.Containers[0].Mounts {
		v := p.Volumes[slices.IndexFunc(p.Volumes, func(v volume) bool { return v.Name == mount.Name })]
		files, ok := c.files[v.ConfigMap.Name+v.Secret.Name]
		require.True(c.t, ok, "%s mounts something that does not exist", program)
		if items := v.ConfigMap.Items; items != nil {
			files = map[string]string{items[0].Path: files[items[0].Key]}
		}
		require.NoError(c.t, os.MkdirAll(filepath.Join(root, mount.Path), 0o755))
		for name, content := range files {
			require.NoError(c.t, os.WriteFile(filepath.Join(root, mount.Path, name), []byte(content), 0o644))
		}
	}
	return root
}

func (c *cluster) command(root string, p pod, address string) *exec.Cmd {
	cmd := &exec.Cmd{Path: images.Entrypoint, Dir: "/", Env: []string{}, SysProcAttr: &syscall.SysProcAttr{
		Chroot: root, Credential: &syscall.Credential{Uid: images.UserID, Gid: images.UserID},
	}}
	for _, variable := range p.Containers[0].Env {
		value := variable.Value + c.files[variable.From.Secret.Name][variable.From.Secret.Key]
		if variable.Name == "LISTEN_ADDRESS" {
			value = address
		} else if strings.HasPrefix(variable.Value, "http") {
			require.Contains(c.t, c.moved, value, "nothing here stands in for %s", variable.Name)
			value = c.moved[value]
		}
		cmd.Env = append(cmd.Env, variable.Name+"="+value)
	}
	return cmd
}

// route takes a Service's replicas in turn. Like Knative, it passes over one that is not up, and
// repeats no request.
func (c *cluster) route(service string) http.Handler {
	var turn atomic.Int64
	return &httputil.ReverseProxy{Transport: &http.Transport{DisableKeepAlives: true}, Rewrite: func(r *httputil.ProxyRequest) {
		n, replicas := int(turn.Add(1)), c.replicas[service]
		if !replicas[n%2].isListening() {
			n++
		}
		// The server closes a request's body once the reply begins. If the transport has yet to make its last
		// read of that body, the read fails, and it drops the connection in mid-reply. The gateway buffers too.
		if r.Out.Body != nil {
			body, _ := io.ReadAll(r.Out.Body) // a short one fails by its Content-Length
			r.Out.Body = io.NopCloser(bytes.NewReader(body))
		}
		r.SetXForwarded()
		r.Out.URL.Scheme, r.Out.URL.Host = "http", replicas[n%2].address
	}}
}

// tick sends a PingSource's event, and waits for all that follows.
func (c *cluster) tick(name string) {
	require.Contains(c.t, c.pings, name)
	c.broker.Accept(c.pings[name].Event())
	c.broker.Wait()
}
