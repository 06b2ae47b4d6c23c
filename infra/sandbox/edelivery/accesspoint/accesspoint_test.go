package accesspoint_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

var (
	lt = ebms.Party{ID: "AP_LT", Type: "urn:example:LT"}
	fr = ebms.Party{ID: "AP_FR", Type: "urn:example:FR"}
)

type backend struct {
	domibus.Client
	gateway *accesspoint.Gateway
	pushes  chan domibus.Push
}

func start(t *testing.T) (n *accesspoint.Network, home, abroad backend) {
	n = accesspoint.New(time.Now)
	t.Cleanup(n.Close)
	join := func(party ebms.Party) backend {
		b := backend{pushes: make(chan domibus.Push, 10)}
		b.gateway = n.Gateway(accesspoint.Options{Party: party, Username: "user", Password: party.ID, Push: func(_ context.Context, p domibus.Push) { b.pushes <- p }})
		server := httptest.NewServer(b.gateway)
		t.Cleanup(server.Close)
		b.Client = domibus.Client{URL: server.URL, Username: "user", Password: party.ID}
		return b
	}
	return n, join(lt), join(fr)
}

func message(to ebms.Party) ebms.Message {
	return ebms.Message{
		Header: ebms.Header{
			MessageID: "1<&>@example", Time: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC), Conversation: "c", Action: ebms.Response,
			From: lt, To: to, Sender: ebms.Party{ID: "ž", Type: `"t"`}, Recipient: ebms.Party{ID: "urn:r"}, Exchange: "e", Specification: "s",
		},
		Parts: []ebms.Part{{ID: "cid:a", MediaType: ebms.BodyType, Data: []byte("<a/>")}, {ID: "cid:b", MediaType: "application/pdf", Data: make([]byte, 100_000)}},
	}
}

func (b backend) expect(t *testing.T, id string, status domibus.Status, cause string) {
	t.Helper()
	gotStatus, err := b.Status(t.Context(), id)
	require.NoError(t, err)
	require.Equal(t, status, gotStatus)
	gotCause, err := b.Cause(t.Context(), id)
	require.NoError(t, err)
	code, _, _ := strings.Cut(gotCause, ":")
	require.Equal(t, cause, code)
}

func (b backend) pending(t *testing.T) []string {
	ids, err := b.Pending(t.Context())
	require.NoError(t, err)
	return ids
}

func TestAMessageArrivesOnceAndStaysUntilMarked(t *testing.T) {
	n, home, abroad := start(t)
	m := message(fr)
	ids := []string{m.MessageID}
	home.expect(t, m.MessageID, "NOT_FOUND", "")
	for range 2 {
		require.NoError(t, home.Submit(t.Context(), m))
		got, err := abroad.Retrieve(t.Context(), m.MessageID)
		require.NoError(t, err)
		require.Equal(t, m, got)
		require.Equal(t, ids, abroad.pending(t))
	}
	n.Wait()
	require.Len(t, abroad.pushes, 1)
	require.Equal(t, domibus.Push{Kind: domibus.Received, MessageIDs: ids}, <-abroad.pushes)
	require.Equal(t, domibus.Push{Kind: domibus.Sent, MessageIDs: ids}, <-home.pushes)
	require.Equal(t, []accesspoint.Entry{{Message: m, Submissions: 2}}, n.Log())
	home.expect(t, m.MessageID, "ACKNOWLEDGED", "")

	for range 2 {
		require.NoError(t, abroad.MarkDownloaded(t.Context(), m.MessageID))
	}
	require.Empty(t, abroad.pending(t))
	_, err := abroad.Retrieve(t.Context(), m.MessageID)
	require.ErrorIs(t, err, domibus.ErrNotFound)
}

func TestAGatewaySendsToItself(t *testing.T) {
	_, home, _ := start(t)
	m := message(lt)
	require.NoError(t, home.Submit(t.Context(), m))
	require.Equal(t, []string{m.MessageID}, home.pending(t))
	home.expect(t, m.MessageID, "ACKNOWLEDGED", "")
}

func TestAPartyThatIsDown(t *testing.T) {
	for _, c := range []struct {
		then    accesspoint.Condition
		status  domibus.Status
		cause   string
		arrived int
	}{{accesspoint.Reachable, "ACKNOWLEDGED", "EBMS_0005", 1}, {accesspoint.Unreachable, "SEND_FAILURE", "EBMS_0003", 0}} {
		n, home, abroad := start(t)
		m := message(fr)
		n.Set(fr, accesspoint.Down)
		require.NoError(t, home.Submit(t.Context(), m))
		home.expect(t, m.MessageID, "WAITING_FOR_RETRY", "EBMS_0005")
		n.Set(fr, c.then)
		home.expect(t, m.MessageID, c.status, c.cause)
		require.Len(t, abroad.pending(t), c.arrived)
	}
}

func TestRefusals(t *testing.T) {
	n, home, abroad := start(t)
	var fault *domibus.Fault
	require.ErrorAs(t, home.Submit(t.Context(), message(ebms.Party{ID: fr.ID, Type: "other"})), &fault)
	require.True(t, fault.Permanent())
	require.ErrorContains(t, abroad.Submit(t.Context(), message(lt)), "Sender party")
	home.Password = "wrong"
	require.ErrorContains(t, home.Submit(t.Context(), message(fr)), "Check the plugin user and its password")
	require.Empty(t, n.Log())
}

func TestInjectedMessages(t *testing.T) {
	_, home, _ := start(t)
	m := message(lt)
	m.Action = "Dance"
	home.gateway.InjectMessage(m)
	home.gateway.Inject("raw", []byte(`<Envelope xmlns="`+domibus.SOAPNamespace+`"><Body><retrieveMessageResponse xmlns="`+domibus.Namespace+`"/></Body></Envelope>`))
	for id, reason := range map[string]string{m.MessageID: "Dance", "raw": "no ebMS header"} {
		_, err := home.Retrieve(t.Context(), id)
		var unreadable *domibus.Unreadable
		require.ErrorAs(t, err, &unreadable)
		require.Contains(t, unreadable.Reason, reason)
		require.NoError(t, home.MarkDownloaded(t.Context(), id))
	}
	require.Empty(t, home.pending(t))
}

func TestAPushCarriesItsCredentials(t *testing.T) {
	seen := make(chan string, 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		username, password, _ := r.BasicAuth()
		seen <- username + ":" + password
	}))
	defer server.Close()
	n := accesspoint.New(time.Now)
	g := n.Gateway(accesspoint.Options{Party: lt, PushURL: server.URL, PushUsername: "u", PushPassword: "p"})
	g.InjectMessage(message(lt))
	require.Equal(t, "u:p", <-seen)
	n.Close()
	g.Inject("late", nil)
	n.Wait()
	require.Empty(t, seen)
}
