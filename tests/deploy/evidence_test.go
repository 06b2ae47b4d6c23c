//go:build deploy

package deploy

import (
	"fmt"
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/infra/sandbox/inbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/peers"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

var applicant = sandbox.People[1]

// preparePeers points the installation at the sandbox's Domibus, registers and Common Services, served beside the service.
func (c *cluster) preparePeers(w *workspace) sandbox.Manifest {
	m, err := peers.Prepare(rig.DataDir(c.t, rig.Options{}), sandbox.Sites{Platform: c.serviceURL, Service: c.serviceURL, Bank: c.serviceURL})
	require.NoError(c.t, err)
	m.Evidence.PushURL = "https://" + domain + topology.DomibusPushPath
	own := m.Evidence.Gateway
	c.files["vartai-partners"]["domibus"] = own.Password
	w.edit("settings/config.yaml", `"https://domibus.example/services/wsplugin"`, fmt.Sprintf(
		`%q, username: %s, password: %[3]s, push_username: domibus, push_password: %[3]s`, own.URL, own.Username, "/etc/vartai/partners/domibus"))
	w.edit("settings/config.yaml", "https://registers.example", c.serviceURL)
	w.edit("settings/config.yaml", "\nevidence:", fmt.Sprintf(
		"\nregisters: {url: %q}\nlifetimes: {partner_call: 15s}\nevidence:\n  common_services: %s", m.RegistersURL, fleet.CommonServices(m.CommonServices, "directory.crt")))
	w.write("settings/directory.crt", string(rig.Read(c.t, m.CommonServices.Authority.Certificate)))
	return m
}

// states plays the other member states and the registers.
type states struct {
	*cluster
	peers peers.Peers
	store *allstores.Stores
	// secrets are what no log or trace may hold.
	secrets []string
}

func (c *cluster) startStates(t *testing.T) *states {
	inbox, err := inbox.Start(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() { _ = inbox.Close() })
	peers, err := peers.New(c.sandbox, inbox, &http.Client{Transport: c.Transport}, time.Now)
	require.NoError(t, err)
	t.Cleanup(peers.Network.Close)
	c.service.Handle(sandbox.StartPath, peers)
	c.Evidence = c.sandbox.Evidence
	store := c.For(t).SQL()
	fleet.Seed(t, store, c.sandbox)
	return &states{c, peers, store, []string{applicant.PersonalCode, applicant.LastName, strings.ToUpper(applicant.LastName), applicant.Birthday()}}
}

// settle is drain, with the events that were left to the relay: a function waits only a second for the broker.
func (s *states) settle(t *testing.T) {
	for deadline := time.Now().Add(2 * time.Minute); ; s.tick("housekeeping-relay") {
		s.drain()
		waiting, err := s.store.OldestNotice(t.Context())
		require.NoError(t, err)
		if waiting.IsZero() {
			return
		}
		require.True(t, time.Now().Before(deadline), "an event was never published")
	}
}

// drain waits until no event and no push is under way. Each kind can cause the other.
func (s *states) drain() {
	for before := -1; before != s.broker.Accepted(); {
		before = s.broker.Accepted()
		s.broker.Wait()
		s.peers.Network.Wait()
	}
}

func (s *states) lastAnswer(t *testing.T, conversation string) abroad.Answer {
	s.settle(t)
	log := s.peers.Network.Log()
	require.NotEmpty(t, log)
	require.Equal(t, conversation, log[len(log)-1].Conversation)
	answer, err := abroad.Unpack(log[len(log)-1].Message)
	require.NoError(t, err)
	return answer
}

// ask takes a request for a PDF as far as the preview's first page, and returns how to finish it.
// Finishing needs every one of fleet.Providers.
func (s *states) ask(t *testing.T) (finish func()) {
	p := s.For(t)
	c := p.Conversation("birth", applicant)
	c.Request.Subject.Natural.EIDAS, c.Request.Distribution.Format = "", "application/pdf"
	s.peers.Gateway.InjectMessage(c.Pack(c.Request))
	link := s.lastAnswer(t, c.ID).Exception.PreviewLocation
	require.Contains(t, link, p.URL)
	s.secrets = append(s.secrets, path.Base(link))
	b := p.Browser().Open(link)

	return func() {
		b.Press("action", "start").Fill("action", "code", "personal_code", applicant.PersonalCode)
		s.settle(t)
		require.NotEmpty(t, b.Open(link).TextOf("documents"), b.Text())
		shown := b.Original("View").Source
		require.True(t, strings.HasPrefix(shown, "%PDF-"))
		b.Press("decision", "allow")

		// The event about the second request is lost, so evidence-timeout must find it.
		second := abroad.Again(c.Request, link, time.Now())
		s.brokerDown.Store(true)
		s.peers.Gateway.InjectMessage(c.Pack(second))
		s.drain()
		s.brokerDown.Store(false)
		s.tick("evidence-timeout-expire")
		unhandled, err := s.store.DueMessages(t.Context(), true, time.Now().Add(time.Hour), 1)
		require.NoError(t, err)
		require.Empty(t, unhandled)

		answer := s.lastAnswer(t, c.ID)
		require.Equal(t, second.ID, answer.RequestID)
		require.Len(t, answer.Documents, 1)
		require.True(t, shown == string(answer.Documents[0].Data), "what was sent is not what was shown")
	}
}

func (s *states) provideWithReplicasKilled(t *testing.T) {
	for _, function := range fleet.Providers {
		for _, r := range s.replicas[function.Name] {
			finish := s.ask(t)
			r.Kill()
			finish()
			r.Start()
		}
	}
}
