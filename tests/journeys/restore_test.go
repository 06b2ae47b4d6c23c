package journeys

import (
	"crypto"
	"crypto/rsa"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// system is a trusted system that answers as the test tells it to.
type system struct {
	*rig.Platform
	answer atomic.Value
}

func startSystem(t *testing.T) *system {
	s := &system{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_, err := xmlsig.Verify(rig.Reply{Body: body}.Message(t), xmlsig.Policy{Keys: []*rsa.PublicKey{&rig.Key("platform").PublicKey}})
		assert.NoError(t, err)
		_, _ = w.Write(s.answer.Load().([]byte))
	}))
	t.Cleanup(server.Close)
	trusted := "restore_url: '" + server.URL + "', targets: [citizen, business]"
	s.Platform = start(t, "services:"+extraService("SYSTEM", trusted)+extraService("RIVAL", trusted)+
		extraService("HIGH", "min_assurance: high")+extraService("CITIZENS", "catalogue_id: '7'")+
		extraService("READER", "session_source_data: true, targets: [citizen, provider]"))
	return s
}

func packetAbout(id string, more ...signin.Value) viisp.DataResponse {
	return viisp.DataResponse{Packet: signin.Packet{Means: signin.IdentityCard, Subject: append(more, signin.Value{Item: "id", Text: id})}}
}

// collect has the system collect a sign-in of Žydrūnas, and prepares the right answer.
func (s *system) collect(role string) (ticket, id string) {
	b := actAs(throughBank(enter(s.Platform, s.Browser(), "SYSTEM"), "zydrunas", ""), role).Press("decision", "allow")
	ticket, id = b.Form("", "").Fields.Get("ticket"), collected(s.Platform, b, "SYSTEM")["id"]
	s.answer.Store(rig.Signed(packetAbout(id).Element(), "service", crypto.SHA1))
	return ticket, id
}

func (s *system) restore(ticket string, more url.Values) *rig.Browser {
	fields := url.Values{"pid": {"SYSTEM"}, "ticket": {ticket}}
	maps.Copy(fields, more)
	return s.Browser().Submit(browse.Form{Action: s.URL + "/portal/j_spring_security_external_check?language=en", Fields: fields})
}

func TestRestoreLeadsWhereTheSystemSays(t *testing.T) {
	s := startSystem(t)
	for field, value := range map[string]string{"externalServicePid": "CITIZENS", "externalServiceId": "7"} {
		ticket, id := s.collect("self")
		back := s.restore(ticket, url.Values{field: {value}, "externalCorrelation": {"<ž>"}, "internalServicePid": {"ignored"}}).Press("decision", "allow").Form("", "")
		require.Equal(t, "<ž>", back.Fields.Get("externalCorrelation"))
		who, err := s.ClientOf("CITIZENS", "service").Collect(t.Context(), back.Fields.Get("ticket"))
		require.NoError(t, err)
		require.Equal(t, []string{id, "<ž>", "auth.lt.bank"}, []string{who.Subject["id"], who.CustomData, who.Provider}, "the means is ours, not the packet's")
	}
	for page, path := range map[string]string{"": "/portal/", "profile": "/portal/profile"} {
		ticket, _ := s.collect("self")
		b := s.restore(ticket, url.Values{"internalServicePid": {page}})
		require.Equal(t, path, b.URL.Path)
		require.Equal(t, "Žydrūnas Pavyzdaitis", b.TextOf("who"))
	}
}

func TestRestoreRefusalsSpendNothing(t *testing.T) {
	s := startSystem(t)
	_, companyID := s.collect(companyRole)
	ticket, id := s.collect("self")
	right := s.answer.Load().([]byte)
	for name, c := range map[string]struct {
		form url.Values
		code string
	}{
		"an unknown system":       {url.Values{"pid": {"NOBODY"}}, "restore_refused"},
		"an untrusted one":        {url.Values{"pid": {examplePID}}, "restore_refused"},
		"another system's ticket": {url.Values{"pid": {"RIVAL"}}, "ticket_unknown"},
		"no ticket of ours":       {url.Values{"ticket": {"x"}}, "ticket_unknown"},
		"an unknown service":      {url.Values{"externalServicePid": {"NOBODY"}}, "bad_request"},
		"an unknown page":         {url.Values{"internalServicePid": {"//evil.example"}}, "bad_request"},
		"a long correlation":      {url.Values{"externalCorrelation": {strings.Repeat("ž", 4001)}}, "bad_request"},
		"a binary correlation":    {url.Values{"externalCorrelation": {"\x00"}}, "bad_request"},
	} {
		require.Equal(t, c.code, s.restore(ticket, c.form).Problem(), name)
	}
	signed := func(m viisp.DataResponse) []byte { return rig.Signed(m.Element(), "service", crypto.SHA256) }
	for name, c := range map[string]struct {
		answer []byte
		code   string
	}{
		"unsigned":              {soap.Wrap(packetAbout(id).Element()), "restore_refused"},
		"wrongly signed":        {rig.Signed(packetAbout(id).Element(), "other", crypto.SHA256), "restore_refused"},
		"without an id":         {signed(packetAbout("")), "restore_refused"},
		"about someone else":    {signed(packetAbout(companyID)), "restore_refused"},
		"with another's code":   {signed(packetAbout(id, signin.Value{Item: "lt-personal-code", Text: sandbox.People[1].PersonalCode})), "restore_refused"},
		"a fault":               {soap.Wrap(soap.Fault{Code: "soap:Client"}.Element()), "restore_refused"},
		"nonsense":              {[]byte("<html>"), "system_unavailable"},
		"larger than the limit": {append([]byte(strings.Repeat(" ", 300<<10)), right...), "system_unavailable"},
	} {
		s.answer.Store(c.answer)
		b := s.restore(ticket, nil)
		require.Equal(t, c.code, b.Problem(), name)
		require.Empty(t, b.Open(s.URL+"/portal/").TextOf("who"))
	}

	s.answer.Store(right)
	s.Advance(23 * time.Hour)
	require.NotEmpty(t, s.restore(ticket, nil).TextOf("who"))
	require.Equal(t, "ticket_spent", s.restore(ticket, nil).Problem())

	uncollected := throughBank(enter(s.Platform, s.Browser(), "SYSTEM"), "zydrunas", "").Press("decision", "allow").Form("", "").Fields.Get("ticket")
	require.Equal(t, "ticket_not_ready", s.restore(uncollected, nil).Problem())
	old, _ := s.collect("self")
	s.Advance(24*time.Hour + time.Second)
	require.Equal(t, "ticket_unknown", s.restore(old, nil).Problem())
}

func TestARestoredSessionHasNoMoreThanTheOriginal(t *testing.T) {
	s := startSystem(t)
	ticket, id := s.collect(companyRole)
	b := s.restore(ticket, url.Values{"externalServicePid": {examplePID}})
	require.Empty(t, b.Link("Change role"))
	require.Equal(t, id, allowed(s.Platform, b, examplePID)["id"])
	require.True(t, needsSignIn(enter(s.Platform, b, "CITIZENS")))
	require.Equal(t, "role_refused", b.Open(s.URL+"/portal/consents").Problem())
	require.Equal(t, "session_restored", b.Open(s.URL+"/portal/mandates").Press("action", "grant").Problem())
	require.Equal(t, "session_restored", b.Open(s.URL+"/portal/profile").Press("action", "save").Problem())

	ticket, _ = s.collect("self")
	s.Advance(23 * time.Hour)
	b = s.restore(ticket, nil)
	require.True(t, needsSignIn(enter(s.Platform, b, "HIGH")))
	require.Empty(t, b.Open(s.URL + "/portal/mandates").Buttons("action")[1:], "he cannot grant as the company's head")
	forced := enter(s.Platform, b, examplePID).Form("decision", "allow")
	forced.Action, forced.Fields = strings.Replace(forced.Action, "decision", "role", 1), url.Values{"role": {companyRole}}
	require.Equal(t, "role_refused", b.Submit(forced).Problem())

	remember := enter(s.Platform, b, "SYSTEM").Form("decision", "allow")
	remember.Fields.Set("remember", "yes")
	again := b.Submit(remember).Form("", "").Fields.Get("ticket")
	collected(s.Platform, b, "SYSTEM")
	require.Empty(t, b.Open(s.URL+"/portal/consents").Buttons("withdraw"))
	s.Advance(2 * time.Hour)
	require.Equal(t, "ticket_unknown", s.restore(again, nil).Problem(), "restoring again does not extend the sign-in")
}

func TestATrustedSystemInTrouble(t *testing.T) {
	p := start(t, "lifetimes: {partner_call: 1s}")
	b := throughBank(p.Browser().Open(p.Trusted.URL).Press("", ""), "ula", "").Press("decision", "allow").Press("", "")
	order := b.Press("action", "leave").Form("", "")
	for _, trouble := range []sandbox.Trouble{sandbox.Down, sandbox.Slow, sandbox.Nonsense} {
		p.Trouble("trusted-system", trouble)
		require.Equal(t, "system_unavailable", b.Submit(order).Problem())
	}
	p.Trouble("trusted-system", "")
	require.Equal(t, "Ūla", b.Submit(order).Items()["firstName"])
}
