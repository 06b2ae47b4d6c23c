//go:build cluster

package cluster

import (
	"fmt"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/pressly/goose/v3/lock"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/demo"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// small is all that differs from the production example: its forty replicas would not fit on one small node.
const small = `scale = { default = { min = 1, max = 1 } }
resources = { cpu = "10m", memory = "128Mi" }
evidence_resources = { default = { memory = "256Mi", concurrency = 4 } }`

// lastRelease is unpacked and built by infra/tools/install.
const lastRelease = "7555c04"

func production(t *testing.T, c *cluster, s *stores, measured *figures) {
	// The last release's example names a collector and a subscriber that the manual never asked for.
	old := newRelease(t, rig.Cache("release-"+lastRelease), "production", "vartai", small+"\nsubscriptions = {}\ntelemetry = {}")
	// Its module also lacks this annotation, without which Knative cuts off one of its replies in some thousands on a node as busy as this.
	rig.Run(t, "sed", "-i", `/restart-token/a "features.knative.dev/http-full-duplex" = "Enabled"`, old.Root+"/terraform/functions.tf")
	today := newRelease(t, rig.Root(), "production", "vartai", small)
	i := newInstallation(t, c, "vartai")

	require.True(t, c.step(t, "install "+lastRelease, func(t *testing.T) {
		c.kubectl(t, "create namespace vartai")
		i.makeSecrets(t, redisURL(":first", 0))
		i.roll(t, old)
	}))
	c.step(t, "upgrade under load, with a migration slower than the progress deadline", func(t *testing.T) { i.upgrade(t, today) })
	c.step(t, "every journey", i.everyJourney)
	c.step(t, "doctor", i.doctor)
	c.step(t, "a warm sign-in", func(t *testing.T) { i.measureWarm(t, measured) })
	c.step(t, "a killed pod", i.killPod)
	c.step(t, "Redis down", func(t *testing.T) { i.outage(t, "Redis", &s.redis, redisPort, needsRedis, needsDatabase, measured) })
	c.step(t, "PostgreSQL down", func(t *testing.T) {
		i.outage(t, "PostgreSQL", &s.postgres, postgresPort, needsDatabase, needsRedis, measured)
	})
	c.step(t, "a changed config and new keys, under load", func(t *testing.T) { i.addKeys(t, today) })
	c.step(t, "the new keys in use, under load", func(t *testing.T) { i.useKeys(t, today) })
	c.step(t, "a rotated Secret, and another broker with TLS and OIDC, under load", func(t *testing.T) { i.rotateSecret(t, today) })
	c.step(t, "rollback under load", func(t *testing.T) {
		c.eventing.strict.Store(false)
		// That release cannot change a Broker's class, so it is given the present one.
		require.NoError(t, os.WriteFile(old.Dir+"/broker_override.tf", []byte(`module "vartai" { broker = {} }`), 0o600))
		i.underLoad(t, func() { i.roll(t, old) })
		require.Equal(t, http.StatusNotFound, i.platform(t).Get(topology.AddressPath).Status, "a route that the last release lacks")
	})
	c.step(t, "destroy", func(t *testing.T) { i.destroy(t, old) })
}

func (i *installation) upgrade(t *testing.T, to release) {
	const deadline = 30 * time.Second
	i.configureServing(t, "deployment", fmt.Sprintf(`"progress-deadline": %q`, deadline))
	database := connect(t, i.database)
	must(database.Exec(t.Context(), "SELECT pg_advisory_lock($1)", lock.DefaultLockID))
	i.underLoad(t, func() {
		require.NotContains(t, i.tofu(t, to, "apply", "-auto-approve"), "No rule of network.egress")
		time.Sleep(3 * deadline)
		require.Contains(t, i.behind(i.namespace), topology.SignIn.Name, "it must wait for the migration")
		must(database.Exec(t.Context(), "SELECT pg_advisory_unlock_all()"))
		i.awaitRollout(t)
	})
	require.NoError(t, i.platform(t).SQL().Ping(t.Context()))
	i.tofu(t, to, "plan", "-detailed-exitcode")
	i.configureServing(t, "deployment", `"progress-deadline": "600s"`)
}

func (i *installation) everyJourney(t *testing.T) {
	p := i.platform(t)
	fleet.Seed(t, p.SQL(), i.Manifest)
	for journey := range demo.Journeys {
		out, err := vartai(t, "demo", journey, "--url", publicURL, "--data", i.dir)
		require.NoError(t, err, out)
	}
	boss := i.People[0]
	must(vartai(t, "admin", "create", "--database", p.Database, "--personal-code", boss.PersonalCode, "--first-name", boss.FirstName, "--last-name", boss.LastName, "--email", "boss@vartai.example"))
	b := p.Browser().Open(publicURL + "/admin/sign-in?language=en")
	require.Contains(t, b.Press("do", b.Buttons("do")[0]).Press("provider", i.Bank.ID).Press("person", boss.Login).Press("", "").TextOf("who"), boss.LastName)
	// A function that is not public has no way in, whatever host is asked for.
	request := must(http.NewRequestWithContext(t.Context(), http.MethodGet, publicURL+topology.LivenessPath, nil))
	request.Host = "sign-in.vartai.svc.cluster.local"
	response, err := p.Transport.RoundTrip(request)
	require.NoError(t, err)
	defer response.Body.Close()
	require.Equal(t, http.StatusNotFound, response.StatusCode)
}

func (i *installation) doctor(t *testing.T) {
	out, err := vartai(t, "doctor", publicURL)
	require.NoError(t, err, out)
	require.NotContains(t, out, "not in the config")
	t.Log("\n" + out)

	const warning = "no client address"
	require.NotContains(t, i.logOf(t, topology.Gateway), warning)
	i.ingress.forgetful.Store(true)
	defer i.ingress.forgetful.Store(false)
	out, err = vartai(t, "doctor", publicURL)
	require.Error(t, err)
	require.Contains(t, out, "a forged X-Forwarded-For is believed")
	require.Contains(t, i.logOf(t, topology.Gateway), warning)
}

func (i *installation) logOf(t *testing.T, f topology.Function) string {
	pod := i.podsOf(i.namespace)[f.Name][0].Metadata
	return string(rig.Read(t, fmt.Sprintf("/var/log/pods/%s_%s_%s/%s/0.log", pod.Namespace, pod.Name, pod.UID, f.Name)))
}

// addKeys and useKeys are the steps of "Rotate keys" in docs/operate.md.
func (i *installation) addKeys(t *testing.T, r release) {
	i.keySecrets(t, "2026", "2027")
	i.configure(t, "2026.key}]", `2026.key}, {id: "2027", certificate: 2027.crt, key: /etc/vartai/signing/2027.key}]`)
	i.configure(t, "2026-sealing.key}]", "2026-sealing.key}, "+newSealingKey+"]")
	i.configure(t, "en: Sandbox Bank}", "en: Renamed Bank}")
	i.underLoad(t, func() { i.roll(t, r) })
	p := i.platform(t)
	require.Contains(t, p.Browser().Login(i.ticket(t)).Text(), "Renamed Bank")
}

const newSealingKey = `{id: "2027", key: /etc/vartai/sealing/2027-sealing.key}`

func (i *installation) useKeys(t *testing.T, r release) {
	p, sealedBefore := i.platform(t), i.ticket(t)
	i.configure(t, ", "+newSealingKey, "")
	i.configure(t, "sealing: [", "sealing: ["+newSealingKey+", ")
	for _, pid := range []string{i.Trusted.PID, i.OpenID.ClientID} {
		i.configure(t, "- pid: "+pid+"\n", "- pid: "+pid+"\n    signing_key: \"2027\"\n")
	}
	i.underLoad(t, func() { i.roll(t, r) })
	require.NotEmpty(t, p.Browser().Login(sealedBefore).Buttons("provider"))
	for key, trusted := range map[string]bool{"2026": false, "2027": true} {
		service := must(client.New(client.Config{
			URL: publicURL, PID: i.Trusted.PID, Key: must(i.Trusted.Signer()), PlatformCertificates: [][]byte{p.Get(topology.CertificatePath + "?key=" + key).Body},
		}))
		_, err := service.Start(t.Context(), client.Request{})
		require.Equal(t, trusted, err == nil, "%s: %v", key, err)
	}
}

func (i *installation) ticket(t *testing.T) string {
	return must(must(i.Client(publicURL, &http.Client{Transport: newCaller()})).Start(t.Context(), client.Request{Subject: sandbox.Wanted}))
}

func (i *installation) rotateSecret(t *testing.T, r release) {
	changeRedisPasswords(t, i.network, "first", ">second")
	i.addressSecret(t, "vartai-redis", redisURL(":second", 0))
	i.vars["restart_token"], i.vars["broker"] = "second", "{ tls = true, oidc = true }"
	i.underLoad(t, func() { i.roll(t, r) })
	changeRedisPasswords(t, i.network, "second", "<first")
	rig.Run(t, "redis-cli", "--tls", "--cacert", i.certificate, "-h", storesIP, "-a", "second", "CLIENT", "KILL", "USER", "default")

	i.eventing.strict.Store(true)
	for _, journey := range []string{"sign-in", "pay", "provide"} {
		require.NoError(t, i.play(t.Context(), journey))
	}
	require.Positive(t, i.eventing.authenticated.Load())
}
