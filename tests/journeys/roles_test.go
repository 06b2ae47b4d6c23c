package journeys

import (
	"encoding/json"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	examplePID  = "VSID000000000001"
	companyRole = "company:300000001"
)

var askAll = client.Request{
	Subject: []string{"lt-personal-code", "lt-company-code", "lt-government-employee-code", "login", "id", "firstName", "lastName", "companyName", "birthday", "proxyType", "proxySource"},
	Proxy:   []string{"lt-personal-code", "id", "firstName", "lastName"},
}

// extraService is a config entry with the example service's key.
func extraService(pid, settings string) string {
	return "\n  - {pid: " + pid + ", name: {en: " + pid + "}, certificates: [service.crt], postback_url: 'http://127.0.0.1:9/back', " + settings + "}"
}

// entries are the two ways to a service. Each returns the browser at the first page of the sign-in.
var entries = map[string]func(p *rig.Platform, b *rig.Browser, pid string) *rig.Browser{
	"external": func(p *rig.Platform, b *rig.Browser, pid string) *rig.Browser {
		ticket, err := p.ClientOf(pid, "service").Start(p.T.Context(), askAll)
		require.NoError(p.T, err)
		return b.OpenWith(p.LoginURL+"?language=en&ticket="+ticket, http.Header{"Referer": {"http://127.0.0.1:9/"}})
	},
	"portal": func(p *rig.Platform, b *rig.Browser, pid string) *rig.Browser {
		return b.Open(p.URL+"/portal/?language=en").Press("service", pid)
	},
}

func enter(p *rig.Platform, b *rig.Browser, pid string) *rig.Browser {
	return entries["external"](p, b, pid)
}

// throughBank signs in as one of the sandbox's people. The answer "company" uses the company's account.
func throughBank(b *rig.Browser, person, answer string) *rig.Browser {
	form := b.Press("provider", "sandbox").Form("person", person)
	form.Fields.Set("answer", answer)
	return b.Submit(form).Press("", "")
}

// signedIn returns a browser with a session, at the catalogue.
func signedIn(p *rig.Platform, person string) *rig.Browser {
	return throughBank(p.Browser().Open(p.URL+"/portal/?language=en").Press("action", "sign-in"), person, "")
}

func actAs(b *rig.Browser, role string) *rig.Browser {
	return b.Open(b.Link("Act for someone else")).Press("role", role)
}

// collected takes the ticket from the hand-over page, and returns the packet with its proxy's items prefixed.
func collected(p *rig.Platform, b *rig.Browser, pid string) map[string]string {
	who, err := p.ClientOf(pid, "service").Collect(p.T.Context(), b.Form("", "").Fields.Get("ticket"))
	require.NoError(p.T, err)
	for item, text := range who.Proxy {
		who.Subject["proxy."+item] = text
	}
	return who.Subject
}

// allowed presses allow, and checks that the service gets what the review showed.
func allowed(p *rig.Platform, b *rig.Browser, pid string) map[string]string {
	shown := b.Items()
	got := collected(p, b.Press("decision", "allow"), pid)
	require.Equal(p.T, shown, got)
	return got
}

func grant(p *rig.Platform, holder sandbox.Person, service string) {
	head := signedIn(p, "zydrunas")
	form := head.Open(head.Link("Mandates")).Form("action", "grant")
	maps.Copy(form.Fields, map[string][]string{"holder": {holder.PersonalCode}, "name": {holder.FirstName}, "service": {service}})
	require.Contains(p.T, head.Submit(form).TextOf("granted"), holder.PersonalCode)
}

func TestEachWayOfActingForAnother(t *testing.T) {
	const modes = "targets: [business], release: {subject: {proxyType: default, proxySource: default}}"
	p := start(t, "services:"+extraService("JARONLY", "jar_representatives_only: true, "+modes))
	zydrunas, ula, egle, ceslovas := sandbox.People[0], sandbox.People[1], sandbox.People[2], sandbox.People[3]
	grant(p, egle, "")
	grant(p, ceslovas, examplePID)
	choose := func(person, role string) func(*rig.Browser) *rig.Browser {
		return func(b *rig.Browser) *rig.Browser { return actAs(throughBank(b, person, ""), role) }
	}
	account := func(person string) func(*rig.Browser) *rig.Browser {
		return func(b *rig.Browser) *rig.Browser { return throughBank(b, person, "company") }
	}
	testAccount := func(b *rig.Browser) *rig.Browser {
		form := b.Press("provider", "auth.login.pass").Form("", "")
		form.Fields.Set("login", "imone")
		return b.Submit(form)
	}

	companyIDs := map[string]bool{}
	for name, c := range map[string]struct {
		pid   string
		walk  func(*rig.Browser) *rig.Browser
		proxy sandbox.Person
		basis string
	}{
		"a bank account that the register confirms": {"JARONLY", account("zydrunas"), zydrunas, "legal JAR"},
		"a bank account alone":                      {examplePID, account("ula"), ula, "external BANKLINK"},
		"the company's head":                        {examplePID, choose("zydrunas", companyRole), zydrunas, "legal JAR"},
		"a general mandate":                         {examplePID, choose("egle", companyRole), egle, "generic VIISP"},
		"a mandate for the service":                 {examplePID, choose("ceslovas", companyRole+":"+examplePID), ceslovas, "service VIISP"},
		"the test sign-in":                          {examplePID, testAccount, zydrunas, "service USERNAME_PASSWORD"},
		"a parent":                                  {examplePID, choose("ula", "child:"+sandbox.Child.PersonalCode), ula, "legal GR"},
	} {
		for entry, arrive := range entries {
			t.Run(name+", "+entry, func(t *testing.T) {
				p := p.For(t)
				got := allowed(p, c.walk(arrive(p, p.Browser(), c.pid)), c.pid)
				require.Equal(t, c.basis, got["proxyType"]+" "+got["proxySource"])
				require.Equal(t, c.proxy.PersonalCode, got["proxy.lt-personal-code"])
				require.NotEqual(t, got["id"], got["proxy.id"])
				if strings.HasSuffix(c.basis, "GR") {
					require.Equal(t, []string{sandbox.Child.PersonalCode, "Austėja", "2022-03-06"}, []string{got["lt-personal-code"], got["firstName"], got["birthday"]})
					return
				}
				require.Equal(t, []string{"300000001", sandbox.Company.Name, "", ""}, []string{got["lt-company-code"], got["companyName"], got["lt-personal-code"], got["firstName"]})
				companyIDs[got["id"]] = true
			})
		}
	}
	require.Len(t, companyIDs, 1)

	t.Run("a service for the register's representatives only says why it refuses", func(t *testing.T) {
		p := p.For(t)
		require.Equal(t, "representatives_only", account("ula")(enter(p, p.Browser(), "JARONLY")).Problem())
		require.Equal(t, "representatives_only", throughBank(enter(p, p.Browser(), "JARONLY"), "egle", "").Press("role", companyRole).Problem())
		require.NotEmpty(t, throughBank(enter(p, p.Browser(), "JARONLY"), "ceslovas", "").TextOf("no-roles"), "his mandate is for another service")
		p.Trouble("registers", sandbox.Down)
		require.Equal(t, "register_unavailable", account("zydrunas")(enter(p, p.Browser(), "JARONLY")).Problem())
	})
}

func TestAnEmployeeLooksTheSameByCardAndByRole(t *testing.T) {
	p := start(t, "")
	for _, arrive := range entries {
		byRole := actAs(throughBank(arrive(p, p.Browser(), examplePID), "ula", ""), "employee:VT0000001")
		require.NotContains(t, byRole.Source, sandbox.People[1].PersonalCode, "not even in the bank's own message")
		got := allowed(p, byRole, examplePID)
		require.Equal(t, map[string]string{"lt-government-employee-code": "VT0000001", "firstName": "Ūla", "lastName": "Bandymaitė", "id": got["id"]}, got)

		byCard := withCard(arrive(p, p.Browser(), examplePID), "auth.lt.government.employee.card", "ula")
		require.Empty(t, byCard.Link("Change role"))
		require.Equal(t, got, allowed(p, byCard, examplePID))
	}
}

func withCard(b *rig.Browser, card, person string) *rig.Browser {
	return b.Submit(cardAnswer(b.Press("provider", card), person, ""))
}

func TestOnlyRolesThatThePersonHasAndTheServiceWants(t *testing.T) {
	p := start(t, "services:"+extraService("PLAIN", "targets: [citizen]")+extraService("BOTH", "targets: [citizen, business]"))
	rolesAt := func(b *rig.Browser, pid string) []string {
		return enter(p, b, pid).Open(b.Link("Act for")).Buttons("role")
	}
	ula := signedIn(p, "ula")
	require.Equal(t, []string{"self", "child:" + sandbox.Child.PersonalCode, "employee:VT0000001"}, rolesAt(ula, examplePID))
	require.Equal(t, []string{"self"}, rolesAt(signedIn(p, "ceslovas"), examplePID), "his son has grown up")
	require.Empty(t, enter(p, ula, "PLAIN").Link("Act for"))

	require.Equal(t, []string{"self"}, rolesAt(ula, "BOTH"))
	forced := ula.Form("role", "self")
	for _, role := range []string{companyRole, "child:" + sandbox.Child.PersonalCode, "employee:VT0000001"} {
		forced.Fields.Set("role", role)
		require.Equal(t, "role_refused", ula.Submit(forced).Problem(), role)
	}
	require.Equal(t, "company_account", throughBank(enter(p, p.Browser(), "PLAIN"), "zydrunas", "company").Problem())
}

func TestFlatCompanyData(t *testing.T) {
	p := start(t, "services:"+extraService("OLD", "targets: [business], flat_company_data: true, upper_case_proxy_type: true, release: {subject: {birthday: on_request, proxyType: default}}"))
	got := allowed(p, throughBank(enter(p, p.Browser(), "OLD"), "zydrunas", "").Press("role", companyRole), "OLD")
	require.Subset(t, got, map[string]string{
		"lt-company-code": "300000001", "lt-personal-code": sandbox.People[0].PersonalCode, "firstName": "Žydrūnas", "birthday": "1985-07-14", "proxyType": "LEGAL",
	})
}

func TestCheckingEveryCompanyAccount(t *testing.T) {
	t.Parallel()
	address := "http://registers.test"
	p := rig.Start(t, rig.Options{
		Config: "registers: {url: '" + address + "/sandbox/registers', check_companies: true}",
		Sites:  func(string) sandbox.Sites { return sandbox.Sites{Platform: address, Service: address, Bank: address} },
	})
	account := func(person string) *rig.Browser {
		return throughBank(enter(p, p.Browser(), examplePID), person, "company")
	}
	p.Trouble("registers", sandbox.Down)
	require.Equal(t, "register_unavailable", account("zydrunas").Problem(), "the company is not known yet")
	p.Trouble("registers", "")
	require.Equal(t, "not_a_representative", account("ula").Problem())
	require.Equal(t, "JAR", account("zydrunas").Items()["proxySource"])
	p.Trouble("registers", sandbox.Down)
	require.Equal(t, "BANKLINK", account("zydrunas").Items()["proxySource"])
}

func TestARegisterInTroubleLeavesTheOtherWays(t *testing.T) {
	p := start(t, "lifetimes: {partner_call: 1s}")
	for _, trouble := range []sandbox.Trouble{sandbox.Down, sandbox.Slow, sandbox.Nonsense} {
		b := throughBank(enter(p, p.Browser(), examplePID), "zydrunas", "")
		roles := b.Link("Act for")
		company := b.Open(roles).Form("role", companyRole)
		p.Trouble("registers", trouble)
		require.Equal(t, "register_unavailable", b.Submit(company).Problem())
		require.NotEmpty(t, b.Open(b.Link("try again")).TextOf("register-down"))
		require.NotEmpty(t, b.Link("another way"))
		require.Equal(t, "Žydrūnas", allowed(p, b.Press("role", "self"), examplePID)["firstName"])

		foreigner := enter(p, p.Browser(), examplePID).Press("provider", "auth.eidas").Press("person", "greta")
		require.Equal(t, "register_unavailable", foreigner.Problem())
		require.Contains(t, foreigner.Open(foreigner.Link("try again")).Buttons("provider"), "sandbox")
		p.Trouble("registers", "")
	}
}

func TestLinkedCodes(t *testing.T) {
	p := start(t, "services:"+extraService("NATIONAL", "providers: [auth.lt.bank]"))
	portal := func(pid string) *rig.Browser { return entries["portal"](p, p.Browser(), pid) }
	abroad := func(person string) map[string]string {
		return allowed(p, portal(examplePID).Press("provider", "auth.eidas").Press("person", person), examplePID)
	}
	greta := abroad("greta")
	require.Regexp(t, `^91\d{9}$`, greta["iltu-personal-code"], "issued at her first sign-in")
	require.NotContains(t, greta, "lt-personal-code")
	require.Equal(t, greta, abroad("greta"))

	janis := abroad("janis")
	packet := p.Packet()
	packet.PersonCode = janis["lt-personal-code"]
	byBank := allowed(p, portal(examplePID).Press("provider", "sandbox").Submit(p.BankForm(packet)), examplePID)
	for _, item := range []string{"id", "iltu-personal-code", "eidas-eid"} {
		require.NotEmpty(t, janis[item])
		require.Equal(t, janis[item], byBank[item], item)
	}
	require.NotContains(t, byBank, "nationality")
	packet.FirstName = "JANIS"
	require.NotContains(t, portal("NATIONAL").Press("provider", "sandbox").Submit(p.BankForm(packet)).Items(), "eidas-eid")

	olena := allowed(p, withCard(portal(examplePID), "auth.iltu.identity.card", "olena"), examplePID)
	require.Subset(t, olena, map[string]string{"iltu-personal-code": "90000000001", "nationality": "UA"})
}

func TestMandates(t *testing.T) {
	p := start(t, "")
	head, holder := signedIn(p, "zydrunas"), signedIn(p, "egle")
	page := head.Link("Mandates")
	form := head.Open(page).Form("action", "grant")
	maps.Copy(form.Fields, map[string][]string{"holder": {"123"}, "name": {"<b>Eglė</b>"}, "until": {"2000-01-01"}})
	head.Submit(form)
	require.NotEmpty(t, head.TextOf("holder-error"))
	require.NotEmpty(t, head.TextOf("until-error"))
	require.Equal(t, form, head.Form("action", "grant"), "nothing that was typed is lost")

	maps.Copy(form.Fields, map[string][]string{"holder": {sandbox.People[2].PersonalCode}, "until": {form.Fields.Get("from")}})
	require.Equal(t, "not_a_representative", holder.Submit(form).Problem())
	require.Len(t, head.Submit(form).Submit(form).Buttons("revoke"), 1, "a form sent twice grants one")
	require.Contains(t, head.TextOf("granted"), "<b>Eglė</b>")
	require.Contains(t, holder.Open(page).TextOf("held"), sandbox.Company.Name)
	require.Empty(t, holder.Buttons("revoke"), "a mandate does not make one the head")

	revoke := head.Form("revoke", head.Buttons("revoke")[0])
	require.Equal(t, "not_a_representative", holder.Submit(revoke).Problem())
	asCompany := enter(p, holder, examplePID).Open(holder.Link("Act for")).Form("role", companyRole)
	reviewing := signedIn(p, "egle")
	allow := actAs(enter(p, reviewing, examplePID), companyRole).Form("decision", "allow")
	require.Empty(t, head.Submit(revoke).Buttons("revoke"))
	require.Equal(t, "role_refused", reviewing.Submit(allow).Problem(), "it was revoked while the review was open")
	require.Equal(t, "role_refused", holder.Submit(asCompany).Problem())

	form.Fields.Del("id")
	head.Submit(form)
	p.Advance(25 * time.Hour)
	late := signedIn(p, "egle")
	require.Equal(t, []string{"self"}, enter(p, late, examplePID).Open(late.Link("Act for")).Buttons("role"))
}

func TestAMandateIsAsStrongAsTheSignInThatGrantedIt(t *testing.T) {
	p := start(t, "services:"+extraService("HIGH", "targets: [business], min_assurance: high"))
	grant(p, sandbox.People[1], "")
	b := enter(p, p.Browser(), "HIGH")
	withCard(b, "auth.lt.identity.card", "ula")
	require.NotEmpty(t, b.TextOf("no-roles"))

	id := allowed(p, actAs(enter(p, b, examplePID), companyRole), examplePID)["id"]
	relay(p)
	trail := trailOf(t, p, id)
	var grounds signin.Grounds
	require.NoError(t, json.Unmarshal(trail[len(trail)-1].Details.Grounds, &grounds))
	require.Equal(t, signin.Grounds{Assurance: signin.High, Basis: signin.ByGeneralMandate, Mandate: trail[0].Details.Mandate}, grounds)
}
