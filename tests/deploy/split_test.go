//go:build deploy

package deploy

import (
	"bufio"
	"crypto"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// begin takes a new person as far as the bank, and returns how to finish their sign-in.
func (c *cluster) begin(t *testing.T) (finish func() (ticket, id string)) {
	p := c.For(t)
	ticket, packet := p.Ticket(), p.Packet()
	b := p.Browser().Login(ticket)
	b.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	require.Equal(t, "https://bank.example/login", b.Press("provider", "bank").Header.Get("Location"))
	b.Client.CheckRedirect = nil
	return func() (string, string) {
		b.Submit(p.BankForm(packet)).Press("decision", "allow")
		who := p.Collect(ticket)
		require.Equal(t, packet.PersonCode, who.Subject["lt-personal-code"])
		return ticket, who.Subject["id"]
	}
}

func (c *cluster) filed(t *testing.T, id string) int {
	records, err := c.For(t).SQL().AuditRecords(t.Context(), sqlstore.AuditFilter{Subject: id}, 100)
	require.NoError(t, err)
	return len(records)
}

// The subtests share one cluster, and the last ones stop it.
func TestSplitDeployment(t *testing.T) {
	c := startCluster(t)

	t.Run("sign-in passes while each replica in turn is killed and restarted", func(t *testing.T) {
		for _, f := range topology.Functions {
			for _, r := range c.replicas[f.Name] {
				before := c.begin(t)
				r.Kill()
				_, id := before()
				during := c.begin(t)
				c.tick("housekeeping-relay")
				require.Equal(t, 3, c.filed(t, id))
				r.Start()
				during()
			}
		}
	})

	t.Run("a trusted system restores a session", func(t *testing.T) {
		p := c.For(t)
		ticket, id := c.begin(t)()
		c.service.Handle("/restore", p.Client().RestoreHandler(func(string) *client.Identity {
			return &client.Identity{Provider: "auth.lt.bank", Subject: map[string]string{"id": id}}
		}))
		order := browse.Form{Action: p.URL + topology.RestorePath, Fields: url.Values{"pid": {"P1"}, "ticket": {ticket}, "externalServicePid": {"P1"}}}
		require.Equal(t, id, p.Browser().Submit(order).Items()["id"])
		require.Equal(t, "ticket_spent", p.Browser().Submit(order).Problem())
	})

	t.Run("OpenID Connect passes while each of its replicas is killed and restarted", c.passOpenIDWithReplicasKilled)

	fees := c.startFees(t)
	t.Run("a payment passes while each replica on its way is killed and restarted", fees.passWithReplicasKilled)
	t.Run("a payment's result reaches the service while the broker is down", fees.outlastTheBroker)
	t.Run("a payment's result goes only to the contract's hosts", fees.keepToAllowedHosts)

	states := c.startStates(t)
	t.Run("a PDF is previewed and provided while each evidence replica in turn is killed and restarted", states.provideWithReplicasKilled)
	t.Run("a portal gets a document from abroad while each requesting replica in turn is killed and restarted", states.requestWithReplicasKilled)

	t.Run("strict mode", func(t *testing.T) {
		p := c.For(t)
		reply := p.Post("", nil, rig.Signed(viisp.DataRequest{PID: "P1"}.Element(), "other", crypto.SHA256))
		f, _ := reply.Fault(t)
		require.Equal(t, "invalid_signature: The signature could not be verified for this pid. (request "+reply.Header.Get("X-Request-Id")+")", f.Text)
		require.NotEmpty(t, reply.Header.Get("Strict-Transport-Security"))

		b := p.Browser().Login(p.Ticket())
		require.Equal(t, []string{"bank"}, b.Buttons("provider"))
		require.NotContains(t, b.Source, "Sandbox")
		require.Regexp(t, `__Host-vartai-browser=\w+; Path=/; HttpOnly; Secure; SameSite=None`, b.Header["Set-Cookie"])
		for _, path := range []string{"/events", "/events/dead", "/metrics", "/sandbox/", "/portal/callback/auth.login.pass", "/portal/callback/..%2F..%2Fevents"} {
			require.Equal(t, http.StatusNotFound, p.Post(path, nil, nil).Status, path)
		}
	})

	var ticket, trace string
	t.Run("a broker that is down holds up no audit record and loses no notice", func(t *testing.T) {
		c.tick("housekeeping-relay")
		for len(c.delivered) > 0 {
			<-c.delivered
		}
		var id string
		ticket, id = c.begin(t)()
		c.brokerDown.Store(true)
		c.tick("housekeeping-relay")
		require.Equal(t, 3, c.filed(t, id))
		require.Empty(t, c.delivered)

		c.brokerDown.Store(false)
		require.Eventually(t, func() bool { c.tick("housekeeping-relay"); return len(c.delivered) > 0 }, 2*time.Minute, time.Second)
		trace = strings.Split((<-c.delivered).Get("Ce-Traceparent"), "-")[1]
	})

	t.Run("a function with wrong settings lists them all and stops", func(t *testing.T) {
		cmd := c.replicas["housekeeping"][0].Command()
		cmd.Env = []string{"VARTAI_CONFIG=/etc/vartai/config/bank.crt", "VARTAI_DATABASE_URL=sqlite:/db", "K_SINK=broker", "OTEL_EXPORTER_OTLP_ENDPOINT=collector"}
		out, err := cmd.CombinedOutput()
		require.Error(t, err)
		var line struct{ Faults []string }
		require.NoError(t, json.Unmarshal(out, &line), "%s", out)
		for _, want := range []string{"bank.crt: must be a mapping", "keys.sealing", "VARTAI_REDIS_URL is not set", "SQLite is the sandbox's", "K_SINK", "OTEL_EXPORTER"} {
			require.Contains(t, strings.Join(line.Faults, "\n"), want)
		}
	})

	t.Run("a store whose certificate is not trusted is not used", func(t *testing.T) {
		address := rig.FreeAddress(t)
		process := &rig.Process{T: t, Ready: rig.Answers("http://" + address + "/health/liveness")}
		cmd := c.replicas["provider-callback"][0].Command()
		cmd.Env = append(cmd.Env, "SSL_CERT_DIR=/nothing", "LISTEN_ADDRESS="+address)
		process.Command = func() *exec.Cmd { return cmd }
		process.Start()
		require.Error(t, rig.Answers("http://"+address+"/health/readiness")())
		require.NoError(t, process.Stop())
		require.Regexp(t, `redis: [^"]*unknown authority.*sql: .*unknown authority`, process.Log.String())
	})

	t.Run("a request in flight outlasts SIGTERM", func(t *testing.T) {
		c.tick("housekeeping-watch")
		gateway := c.replicas["gateway"][0]
		body := rig.Signed(viisp.AuthenticationRequest{PID: "P1"}.Element(), "service", crypto.SHA256)
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", gateway.address)
		require.NoError(t, err)
		defer conn.Close()
		status := func(in *bufio.Reader) int {
			response, err := http.ReadResponse(in, nil)
			require.NoError(t, err)
			defer response.Body.Close()
			return response.StatusCode
		}
		in := bufio.NewReader(conn)
		fmt.Fprintf(conn, "POST %s HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", topology.SOAPPath, len(body))
		require.Equal(t, http.StatusContinue, status(in))

		stopped := make(chan error)
		go func() { stopped <- gateway.Stop() }()
		require.Eventually(t, func() bool { return gateway.Ready() != nil }, time.Minute, 10*time.Millisecond)
		fmt.Fprintf(conn, "%s", body)
		require.Equal(t, http.StatusOK, status(in))
		require.NoError(t, <-stopped)
	})

	var logs string
	for _, replicas := range c.replicas {
		for _, r := range replicas {
			require.NoError(t, r.Stop(), "%s", &r.Log)
			logs += r.Log.String()
		}
	}
	c.collector.mu.Lock()
	defer c.collector.mu.Unlock()

	t.Run("one trace runs from the gateway to the notice", func(t *testing.T) {
		require.Equal(t, []string{
			"data-pickup POST " + topology.SOAPPath, "gateway POST " + topology.SOAPPath, "housekeeping publish lt.vartai.sign-in.collected.v1",
		}, slices.Compact(slices.Sorted(slices.Values(c.collector.traces[trace]))))
		require.Contains(t, logs, `"trace_id":"`+trace+`"`)
	})

	t.Run("logs are JSON, and neither they nor telemetry hold a ticket, a page's secret, a portal's key or token, a name or a personal code", func(t *testing.T) {
		for line := range strings.Lines(logs) {
			require.True(t, json.Valid([]byte(line)), line)
		}
		require.Contains(t, logs, "key check failed", "the cause that the caller was not told")
		for _, secret := range slices.Concat(fees.pageKeys, states.secrets, []string{ticket, clientSecret, "PAVYZDAITIS"}) {
			require.False(t, strings.Contains(logs+c.collector.raw.String(), secret), secret)
		}
	})

	t.Run("the alerts and the dashboard use only what is reported", func(t *testing.T) {
		queries := string(rig.Read(t, rig.Root("terraform/monitoring/alerts.yaml"))) + string(rig.Read(t, rig.Root("terraform/monitoring/dashboard.json")))
		names := regexp.MustCompile(`vartai_\w+`).FindAllString(queries, -1)
		for _, labels := range regexp.MustCompile(`by \(([^)]*)\)`).FindAllStringSubmatch(queries, -1) {
			names = append(names, strings.Split(labels[1], ", ")...)
		}
		require.NotEmpty(t, names)
		for _, name := range names {
			require.True(t, name == "le" || c.collector.series[name], name)
		}
	})
}
