//go:build cluster

package cluster

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/inbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/peers"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// installation is what a platform team has in hand as it follows docs/deploy.md. Its partners are the sandbox's.
type installation struct {
	*cluster
	sandbox.Manifest
	namespace, database string
	// dir is the sandbox's folder. It is also the config folder, of which Terraform reads no key.
	dir   string
	state string
	// vars are given to each apply.
	vars map[string]string
}

const publicURL = "https://" + domain

var (
	sandboxOnly = regexp.MustCompile(`, auth\.login\.pass|simulated_reader: .*|(?m)^test_accounts:\n(  .*\n)*|, assurance: low`)
	// tooNew are the settings that the last release would refuse.
	tooNew     = regexp.MustCompile(`(?m)^ +company_fields:.*\n`)
	secretFile = regexp.MustCompile(`[\w-]+\.(key|secret|password)\b`)
	ownKeys    = regexp.MustCompile(`(?m)^keys:\n(  .*\n)*`)
)

// vartai runs the command line, as `make build` left it.
func vartai(t *testing.T, args ...string) (string, error) {
	out, err := exec.CommandContext(t.Context(), rig.Root("bin/vartai"), args...).CombinedOutput()
	return string(out), err
}

// newInstallation makes the keys, the database and the config, and starts the partners.
func newInstallation(t *testing.T, c *cluster, namespace string) *installation {
	i := &installation{cluster: c, namespace: namespace, database: strings.ReplaceAll(namespace, "-", "_"), dir: t.TempDir(), state: t.TempDir() + "/state"}
	must(connect(t, "postgres").Exec(t.Context(), "CREATE DATABASE "+i.database))
	for _, name := range []string{"2026", "2027"} {
		must(vartai(t, "keygen", "--name", name, "--out", i.dir))
	}
	for _, kind := range []string{".key", ".crt"} { // so that the sandbox's services trust that key
		require.NoError(t, os.Link(i.dir+"/2026"+kind, i.dir+"/platform"+kind))
	}
	i.Manifest = must(peers.Prepare(i.dir, sandbox.Sites{Platform: publicURL, Service: publicURL, Bank: publicURL, Mail: "mail.example:587"}))
	inbox := must(inbox.Start(t.Context()))
	peers := must(peers.New(i.Manifest, inbox, &http.Client{Transport: newCaller()}, time.Now))
	c.ingress.peers.Store(&peers)
	t.Cleanup(func() { peers.Network.Close(); _ = inbox.Close() })

	config := sandboxOnly.ReplaceAllString(string(rig.Read(t, filepath.Join(i.dir, sandbox.ConfigName))), "")
	config = secretFile.ReplaceAllString(ownKeys.ReplaceAllString(tooNew.ReplaceAllString(config, ""), ""), "/etc/vartai/partners/$0")
	config = strings.Replace(config, "    receiver:", "    allowed_hosts: ["+domain+"]\n    receiver:", 1)
	example := string(rig.Read(t, rig.Root("terraform/examples/production/config.yaml")))
	config += regexp.MustCompile(`(?m)^trusted_proxies:.*\n`).FindString(example) + ownKeys.FindString(example)
	require.NoError(t, os.WriteFile(i.dir+"/config.yaml", []byte(config), 0o600))
	require.NoError(t, os.Link(c.certificate, i.dir+"/stores-ca.pem"))
	i.vars = map[string]string{"kubeconfig": c.kubeconfig, "domain": domain, "config_dir": i.dir, "evidence": "true"}
	return i
}

func (i *installation) configure(t *testing.T, old, with string) {
	config := string(rig.Read(t, i.dir+"/config.yaml"))
	require.Contains(t, config, old)
	require.NoError(t, os.WriteFile(i.dir+"/config.yaml", []byte(strings.Replace(config, old, with, 1)), 0o600))
}

// secret makes a Secret with the manual's arguments, in the place of any that has the name.
func (i *installation) secret(t *testing.T, kind, name, arguments string) {
	t.Helper()
	i.apply(t, rig.Run(t, "kubectl", strings.Fields("--kubeconfig "+i.kubeconfig+" -n "+i.namespace+" create secret "+kind+" "+name+" --dry-run=client -o yaml "+arguments)...))
}

func (i *installation) addressSecret(t *testing.T, name, address string) {
	i.secret(t, "generic", name, "--from-file=url="+i.write(t, "url.txt", address+"\n"))
}

func (i *installation) keySecrets(t *testing.T, names ...string) {
	var signing, sealing string
	for _, name := range names {
		signing, sealing = signing+" --from-file="+i.dir+"/"+name+".key", sealing+" --from-file="+i.dir+"/"+name+"-sealing.key"
	}
	i.secret(t, "generic", "vartai-signing-keys", signing)
	i.secret(t, "generic", "vartai-sealing-keys", sealing)
}

func (i *installation) makeSecrets(t *testing.T, redis string) {
	i.keySecrets(t, "2026")
	i.addressSecret(t, "vartai-redis", redis)
	i.addressSecret(t, "vartai-database", databaseURL(i.database))
	i.addressSecret(t, "vartai-s3", s3URL)
	i.secret(t, "tls", "vartai-tls", "--cert="+i.certificate+" --key="+i.key)
	i.secret(t, "docker-registry", "vartai-registry", "--docker-server=registry.example --docker-username="+registryUser+" --docker-password="+registryPassword)
	var files []string
	for _, match := range regexp.MustCompile(`/etc/vartai/partners/([\w.-]+)`).FindAllStringSubmatch(string(rig.Read(t, i.dir+"/config.yaml")), -1) {
		files = append(files, "--from-file="+filepath.Join(i.dir, match[1]))
	}
	i.secret(t, "generic", "vartai-partners", strings.Join(slices.Compact(slices.Sorted(slices.Values(files))), " "))
}

// release is one version's example, with its images in the registry.
type release struct {
	*rig.Tofu
	images string
}

// newRelease takes settings of the module that replace the example's, as Terraform's override files do.
func newRelease(t *testing.T, checkout, example, repository, override string) release {
	r := release{rig.NewTofu(t, checkout, "examples/"+example), pushRelease(t, checkout, repository)}
	require.NoError(t, os.WriteFile(r.Dir+"/override.tf", []byte("module \"vartai\" {\n"+override+"\n}\n"), 0o600))
	return r
}

func (i *installation) tofu(t *testing.T, r release, command ...string) string {
	t.Helper()
	w := *r.Tofu
	w.T, w.Env = t, append(slices.Clone(w.Env), "TF_VAR_images_file="+r.images)
	for name, value := range i.vars {
		w.Env = append(w.Env, "TF_VAR_"+name+"="+value)
	}
	return w.Run(append(command, "-state="+i.state)...)
}

// roll applies, and waits until every function serves from its new revision and the old pods have gone.
func (i *installation) roll(t *testing.T, r release) {
	t.Helper()
	i.tofu(t, r, "apply", "-auto-approve")
	i.awaitRollout(t)
}

func (i *installation) awaitRollout(t *testing.T) {
	t.Helper()
	await(t, 6*time.Minute, func() error {
		if late := i.behind(i.namespace); len(late) > 0 {
			return fmt.Errorf("not rolled out: %v", late)
		}
		for _, p := range i.pods.all() {
			revision := p.Metadata.Labels["serving.knative.dev/revision"]
			if p.Metadata.Namespace == i.namespace && revision != "" && !slices.ContainsFunc(i.services.all(), func(s object[none, serviceStatus]) bool {
				return s.Status.LatestCreatedRevisionName == revision
			}) {
				return fmt.Errorf("%s is still there", p.Metadata.Name)
			}
		}
		return nil
	})
	i.kubectl(t, "-n "+i.namespace+" wait services.serving.knative.dev,domainmappings --all --for=condition=Ready --timeout=1m")
}

// platform is the installation as one caller sees it.
func (i *installation) platform(t *testing.T) *rig.Platform {
	return &rig.Platform{Manifest: i.Manifest, T: t, Transport: newCaller(), Database: databaseURL(i.database)}
}

func (i *installation) destroy(t *testing.T, r release) {
	i.tofu(t, r, "destroy", "-auto-approve")
	await(t, 3*time.Minute, func() error {
		for _, p := range i.pods.all() {
			if p.Metadata.Namespace == i.namespace {
				return fmt.Errorf("%s is still there", p.Metadata.Name)
			}
		}
		return nil
	})
	require.Empty(t, i.services.all())
	require.Empty(t, i.ingress.objects.all())
	require.Empty(t, i.eventing.triggers.all())
	require.Empty(t, i.eventing.pings.all())
}
