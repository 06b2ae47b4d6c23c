//go:build cluster

package cluster

import (
	"errors"
	"net/http"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// Pages that only the store can say do not exist.
var (
	needsRedis    = topology.LoginPath + "?ticket=none"
	needsDatabase = topology.Fill(topology.PaymentPath, "none")
)

// killPod ends sign-in's only replica with no warning, while someone is at the bank.
func (i *installation) killPod(t *testing.T) {
	p, ticket := i.platform(t), i.ticket(t)
	b := p.Browser().Login(ticket).Press("provider", i.Bank.ID)
	pod := i.podsOf(i.namespace)[topology.SignIn.Name][0].Metadata
	processes := must(filepath.Glob("/sys/fs/cgroup/pids/kubepods/burstable/pod" + pod.UID + "/*/cgroup.procs"))
	require.NotEmpty(t, processes)
	for _, file := range processes {
		for pid := range strings.FieldsSeq(string(rig.Read(t, file))) {
			_ = syscall.Kill(must(strconv.Atoi(pid)), syscall.SIGKILL) // it may have ended with the one before
		}
	}
	i.kubectl(t, "-n "+i.namespace+" delete pod "+pod.Name+" --force --grace-period=0")
	await(t, time.Minute, func() error { return i.play(t.Context(), "sign-in") })
	b.Press("person", i.People[0].Login).Press("", "").Press("decision", "allow")
	who := must(must(i.Client(publicURL, p.HTTP())).Collect(t.Context(), ticket))
	require.Equal(t, i.People[0].PersonalCode, who.Subject["lt-personal-code"])
}

// outage has a store fall silent, and then be gone, for twice as long as the three failed probes that make a pod unready.
func (i *installation) outage(t *testing.T, name string, store *rig.Process, port, needsIt, needsOther string, measured *figures) {
	const (
		// One period of the probe, and two pings' time-outs.
		noticed = 16 * time.Second
		half    = 25 * time.Second
	)
	restarts, via := i.restarts(), newCaller()
	check := func(lasting time.Duration) {
		for end := time.Now().Add(lasting); time.Now().Before(end) && !t.Failed(); time.Sleep(time.Second) {
			status, took := timed(t.Context(), via, publicURL+needsIt)
			assert.Equal(t, http.StatusServiceUnavailable, status)
			assert.Less(t, took, 2*time.Second)
			measured.SlowestRefusal = max(measured.SlowestRefusal, took.Milliseconds())
			for _, path := range []string{topology.CertificatePath, topology.DiscoveryPath, needsOther} {
				status, took = timed(t.Context(), via, publicURL+path)
				assert.Contains(t, []int{http.StatusOK, http.StatusBadRequest, http.StatusNotFound, http.StatusGone}, status, path)
				assert.Less(t, took, 2*time.Second, path)
			}
		}
	}
	end := silence(t, port)
	time.Sleep(noticed)
	check(half)
	require.NoError(t, store.Stop())
	end()
	check(half)
	out, _ := vartai(t, "doctor", publicURL)
	assert.Regexp(t, `(?s)MEND +`+name+`.*to mend: 1\.`, out)

	// A replica that starts meanwhile serves too.
	pod := i.podsOf(i.namespace)[topology.TicketIssue.Name][0].Metadata.Name
	i.kubectl(t, "-n "+i.namespace+" delete pod "+pod+" --wait=false")
	await(t, time.Minute, func() error {
		if pods := i.podsOf(i.namespace)[topology.TicketIssue.Name]; len(pods) != 1 || pods[0].Metadata.Name == pod || !isReady(pods[0].Status.Conditions) {
			return errors.New("no new replica is ready")
		}
		return nil
	})
	check(2 * time.Second)

	store.Start()
	await(t, time.Minute, func() error { return errors.Join(i.play(t.Context(), "sign-in"), i.play(t.Context(), "pay")) })
	require.Equal(t, restarts, i.restarts())
}

func (i *installation) restarts() (n int) {
	for _, pods := range i.podsOf(i.namespace) {
		for _, p := range pods {
			for _, container := range p.Status.ContainerStatuses {
				n += container.RestartCount
			}
		}
	}
	return n
}
