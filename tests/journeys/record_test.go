package journeys

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

type recordFile struct {
	Format                                  int
	Person                                  string
	Complete                                bool
	RegisterDown                            bool `json:"register_down"`
	Rest                                    map[string]string
	Releases, Acted                         []recordedRelease
	Payments, Exchanges, Consents, Sessions []json.RawMessage
}

type recordedRelease struct {
	ID, Service string
	Items       []string
	TheirItems  []string `json:"their_items"`
	By, For     json.RawMessage
}

func recordPage(p *rig.Platform, b *rig.Browser) *rig.Browser {
	return b.Open(p.URL + topology.RecordPath + "?language=en")
}

func recordAt(t *testing.T, b *rig.Browser, address string) (file recordFile, source string) {
	got := b.Fetch(address)
	require.Contains(t, got.Header.Get("Content-Disposition"), "attachment", got.Source)
	require.Equal(t, "no-store", got.Header.Get("Cache-Control"))
	require.NoError(t, json.Unmarshal([]byte(got.Source), &file))
	require.Equal(t, 1, file.Format)
	return file, got.Source
}

func recordOf(t *testing.T, p *rig.Platform, b *rig.Browser) (recordFile, string) {
	relay(p)
	return recordAt(t, b, p.URL+topology.RecordFilePath)
}

func TestTheRecordListsWhatServicesCollected(t *testing.T) {
	p := start(t, "")
	ula, mother := signedIn(p, "ula"), sandbox.People[1]
	allowed(p, enter(p, ula, examplePID), examplePID)
	enter(p, ula, examplePID).Press("decision", "allow") // never collected
	enter(p, ula, examplePID).Press("decision", "deny")
	allowed(p, actAs(enter(p, ula, examplePID), "child:"+sandbox.Child.PersonalCode), examplePID)
	allowed(p, actAs(enter(p, ula, examplePID), "employee:VT0000001"), examplePID)
	card := withCard(enter(p, p.Browser(), examplePID), "auth.lt.government.employee.card", "ula")
	allowed(p, card, examplePID)

	file, source := recordOf(t, p, ula)
	require.True(t, file.Complete)
	require.Len(t, file.Releases, 1)
	require.Equal(t, examplePID, file.Releases[0].Service)
	require.Subset(t, file.Releases[0].Items, []string{"firstName", "lt-personal-code", "birthday"})
	require.Len(t, file.Acted, 3)
	for _, atWork := range file.Acted[:2] {
		require.JSONEq(t, `{"kind": "employee", "name": "Pavyzdžių ministerija", "code": "VT0000001"}`, string(atWork.For))
	}
	require.ElementsMatch(t, askAll.Proxy, file.Acted[2].Items)
	require.Contains(t, file.Acted[2].TheirItems, "birthday")
	require.Contains(t, recordPage(p, ula).TextOf("acted"), "Austėja")
	require.NotContains(t, source+ula.Source, sandbox.Child.PersonalCode)

	child := p.Browser().Open(p.URL + topology.RecordPath + "?language=en").SignInAs(sandbox.Person{PersonalCode: sandbox.Child.PersonalCode, FirstName: "A", LastName: "B"})
	require.Contains(t, child.TextOf("releases"), "Acted for you")
	file, source = recordOf(t, p, child)
	require.Len(t, file.Releases, 1)
	require.JSONEq(t, `{"code_ends": "`+mother.PersonalCode[9:]+`", "basis": {"type": "legal", "source": "GR"}}`, string(file.Releases[0].By))
	require.NotRegexp(t, mother.PersonalCode+"|Ūla|proxy\\.", source+child.Source)

	file, _ = recordOf(t, p, card)
	require.Equal(t, []int{2, 0}, []int{len(file.Releases), len(file.Acted)}, "the card shows the post, and nothing private")
	require.Empty(t, file.Releases[1].By)

	p.Trouble("registers", sandbox.Down)
	file, _ = recordOf(t, p, ula)
	require.True(t, file.RegisterDown && !file.Complete)
	require.Len(t, file.Acted, 2)
	require.NotEmpty(t, recordPage(p, ula).TextOf("register-down"))
}

func TestTheRecordTellsARepresentativesItemsFromTheCompanys(t *testing.T) {
	p := start(t, "services:"+extraService("FLAT", "targets: [citizen, business], flat_company_data: true"))
	grant(p, sandbox.People[2], "")
	holder := signedIn(p, "egle")
	allowed(p, actAs(enter(p, holder, "FLAT"), companyRole), "FLAT")
	file, _ := recordOf(t, p, holder)
	require.Len(t, file.Acted, 1)
	require.ElementsMatch(t, askAll.Proxy, file.Acted[0].Items)
	require.ElementsMatch(t, []string{"companyName", "lt-company-code", "id"}, file.Acted[0].TheirItems)
	require.Contains(t, recordPage(p, holder).TextOf("acted"), sandbox.Company.Name+" (300000001), under a general mandate")
}

func TestTheRecordHoldsNoSecretAndNothingOfOthers(t *testing.T) {
	k := newTill(t, rig.Options{})
	p, order := k.Platform, k.order()
	k.open(k.order()) // names no payer
	order.ThirdParty = map[string]string{"payerCode": resident.PersonalCode}
	y := k.open(order).choose("sandbox")
	k.call(y.reply("1111", nil))
	unseen(p, resident).Send().Answer()
	ula := signedIn(p, resident.Login)
	form := enter(p, ula, examplePID).Form("decision", "allow")
	form.Fields.Set("remember", "yes")
	collected(p, ula.Submit(form), examplePID)

	file, source := recordOf(t, p, ula)
	require.Equal(t, []int{1, 1, 1, 1}, []int{len(file.Releases), len(file.Payments), len(file.Exchanges), len(file.Consents)})
	require.Contains(t, recordPage(p, ula).TextOf("payments"), "12.50 EUR")
	require.Contains(t, ula.TextOf("payments"), ", paid")
	require.Contains(t, ula.TextOf("exchanges"), "evidence sent")
	secrets := []string{y.stored().Key, order.Correlation}
	for _, cookie := range ula.Client.Jar.Cookies(ula.URL) {
		if cookie.Value != "en" {
			secrets = append(secrets, strings.Split(cookie.Value, ".")...)
		}
	}
	for _, secret := range secrets {
		require.NotContains(t, source+ula.Source, secret)
	}

	// Greta has no personal code, and neither has the first payment.
	greta := p.Browser().Open(p.URL+topology.RecordPath).Press("provider", "auth.eidas").Press("person", "greta")
	for _, other := range []*rig.Browser{signedIn(p, "egle"), greta} {
		theirs, _ := recordOf(t, p, other)
		require.Zero(t, len(theirs.Releases)+len(theirs.Acted)+len(theirs.Payments)+len(theirs.Exchanges)+len(theirs.Consents))
		require.Len(t, theirs.Sessions, 1)
		theirs, _ = recordAt(t, other, p.URL+topology.RecordFilePath+"?list=releases&after="+file.Releases[0].ID)
		require.Empty(t, theirs.Releases)
		other.Submit(ula.Form("withdraw", "examples"))
		other.Submit(ula.Form("end", ula.Buttons("end")[0]))
	}
	require.True(t, needsSignIn(p.Browser().Open(p.URL+topology.RecordFilePath)))

	require.Empty(t, recordPage(p, ula).Press("withdraw", "examples").Buttons("withdraw"), "her session and her consent were still there")
	require.Equal(t, topology.RecordPath, ula.URL.Path)
	require.NotEmpty(t, enter(p, ula, examplePID).Buttons("decision"))
}

func TestEndingSessionsFromTheRecord(t *testing.T) {
	p := start(t, "")
	there := signedIn(p, "ula")
	p.Advance(2 * time.Second)
	here := recordPage(p, signedIn(p, "ula"))
	sessions := here.Buttons("end")
	require.Len(t, sessions, 2)
	require.Equal(t, sessions[:1], here.Press("end", sessions[1]).Buttons("end"))
	require.True(t, needsSignIn(recordPage(p, there)))
	require.Empty(t, here.Press("end", sessions[0]).TextOf("who"))
	require.True(t, needsSignIn(recordPage(p, here)))
}

func TestARestoredSessionHasNoRecord(t *testing.T) {
	s := startSystem(t)
	for _, role := range []string{"self", companyRole} {
		ticket, _ := s.collect(role)
		b := s.restore(ticket, nil)
		require.NotContains(t, b.Source, topology.RecordPath)
		for _, path := range []string{topology.RecordPath, topology.RecordFilePath} {
			require.Equal(t, "session_restored", b.Open(s.URL+path).Problem())
		}
		require.Equal(t, "session_restored", b.Submit(browse.Form{Action: s.URL + topology.RecordPath, Fields: url.Values{"end": {"any"}}}).Problem())
	}
}

func TestALongRecord(t *testing.T) {
	p := start(t, "")
	b := signedIn(p, "ula")
	file, _ := recordOf(t, p, b)
	records := make([]audit.Record, 5003)
	for i := range records {
		records[i] = audit.Record{
			ID: fmt.Sprintf("%04d", i), Time: p.Now(), Action: events.SignInCollected, Subject: file.Person,
			Service: fmt.Sprintf("GONE%04d", i), Details: audit.Details{Items: []string{"id"}},
		}
	}
	require.NoError(t, p.SQL().FileAudit(t.Context(), records))

	require.Equal(t, 5, strings.Count(recordPage(p, b).Text(), "GONE"))
	require.Equal(t, 50, strings.Count(b.Open(b.Link("Older releases")).Text(), "GONE"))
	require.Contains(t, b.Text(), "GONE4997")
	require.Contains(t, b.Open(b.Link("Older releases")).Text(), "GONE4947")
	require.Equal(t, "bad_request", b.Open(p.URL+topology.RecordPath+"?list=all").Problem())

	file, _ = recordAt(t, b, p.URL+topology.RecordFilePath)
	require.False(t, file.Complete)
	rest, _ := recordAt(t, b, file.Rest["releases"])
	require.True(t, rest.Complete)
	all := slices.Concat(file.Releases, rest.Releases)
	require.Len(t, all, len(records))
	for i, release := range all {
		require.Equal(t, records[len(records)-1-i].ID, release.ID)
	}
}
