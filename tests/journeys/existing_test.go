package journeys

import (
	"crypto"
	"maps"
	"net/url"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAStartByThePlatformHasAnEmptyCustomData(t *testing.T) {
	s := startSystem(t)
	ticket, _ := s.collect("self")
	for name, b := range map[string]*rig.Browser{
		"the catalogue": entries["portal"](s.Platform, signedIn(s.Platform, "ula"), "CITIZENS"),
		"an old link":   signedIn(s.Platform, "egle").Open(s.URL + "/portal/external/services/authentication/v1/?service_id=7"),
		"a restore":     s.restore(ticket, url.Values{"externalServicePid": {"CITIZENS"}}),
	} {
		fields := b.Press("decision", "allow").Form("", "").Fields
		require.Equal(t, url.Values{"ticket": {fields.Get("ticket")}, "customData": {""}}, fields, name)
		reply := s.Post("", nil, rig.Signed(viisp.DataRequest{PID: "CITIZENS", Ticket: fields.Get("ticket")}.Element(), "service", crypto.SHA256))
		packet, err := viisp.ReadDataResponse(reply.Message(t))
		require.NoError(t, err)
		require.Equal(t, new(""), packet.CustomData, name)
	}
}

func TestCatalogueItemsNarrowAStartByThePlatform(t *testing.T) {
	const settings = "providers: [auth.login.pass], targets: [citizen, business]"
	p := start(t, "services:"+extraService("ALL", settings)+extraService("ONE", settings+", catalogue_items: [lt-personal-code, email, proxy.lastName]"))
	b := entries["portal"](p, p.Browser(), "ALL").Press("provider", "auth.login.pass").Fill("", "", "login", "zydrunas")
	require.Contains(t, allowed(p, b, "ALL"), "login")
	require.Equal(t, map[string]string{"lt-personal-code": p.People[0].PersonalCode}, allowed(p, entries["portal"](p, b, "ONE"), "ONE"))
	require.Equal(t, []string{"proxy.lastName"}, slices.Collect(maps.Keys(allowed(p, actAs(entries["portal"](p, b, "ONE"), companyRole), "ONE"))))
	require.Contains(t, allowed(p, enter(p, b, "ONE"), "ONE"), "login", "a request is not narrowed")
}

func sourceAt(p *rig.Platform, b *rig.Browser, pid string) map[string]string {
	who, err := p.ClientOf(pid, "service").CollectWithSource(p.T.Context(), b.Press("decision", "allow").Form("", "").Fields.Get("ticket"))
	require.NoError(p.T, err)
	return who.Source
}

func TestASessionGivesSourceDataOnlyToAServiceThatIsGrantedIt(t *testing.T) {
	s := startSystem(t)
	p := s.Platform
	b := throughBank(enter(p, p.Browser(), "CITIZENS"), "ula", "")
	first := sourceAt(p, b, "CITIZENS")
	require.Equal(t, p.People[1].PersonalCode, first["PERSON_CODE"])
	require.NotContains(t, p.Log.String(), "session_source_data")

	require.Contains(t, enter(p, b, "READER").Text(), "original message")
	require.Equal(t, first, sourceAt(p, b, "READER"))
	require.Nil(t, sourceAt(p, actAs(enter(p, b, "READER"), "employee:VT0000001"), "READER"))
	require.NotContains(t, enter(p, b, "CITIZENS").Text(), "original message")
	require.Nil(t, sourceAt(p, b, "CITIZENS"))
	require.Contains(t, p.Log.String(), `"service":"CITIZENS","withheld":[{"item":"sourceData","setting":"session_source_data"}]`)

	ticket, _ := s.collect("self")
	require.Equal(t, p.People[0].PersonalCode, sourceAt(p, s.restore(ticket, url.Values{"externalServicePid": {"READER"}}), "READER")["PERSON_CODE"])
}

func TestTheSandboxAndTheLogNameTheSettingThatWithholds(t *testing.T) {
	p := start(t, "services:"+extraService("OLD", "targets: [business], release: {subject: {address: on_request}}"))
	ticket := ticketFor(t, p.ClientOf("OLD", "service"), client.Request{Subject: []string{"lt-company-code", "firstName", "address", "email"}})
	b := throughBank(p.Browser().Login(ticket), "zydrunas", "company")
	require.Equal(t, "firstName withheld by flat_company_data email withheld by release.subject.email", b.TextOf("withheld"))
	require.NotContains(t, p.Log.String(), "withheld")
	b.Press("decision", "allow")
	require.Contains(t, p.Log.String(),
		`"service":"OLD","withheld":[{"item":"firstName","setting":"flat_company_data"},{"item":"email","setting":"release.subject.email"}]`)
}
