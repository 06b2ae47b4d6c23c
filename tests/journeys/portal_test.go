package journeys

import (
	"maps"
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func needsSignIn(b *rig.Browser) bool { return len(b.Buttons("provider")) > 0 }

func TestOneSessionServesEveryServiceThatAcceptsIt(t *testing.T) {
	p := start(t, "services:"+extraService("SECOND", "providers: [auth.lt.bank]")+extraService("CARDS", "providers: [auth.lt.identity.card]")+
		extraService("HIGH", "min_assurance: high, providers: [auth.lt.bank, auth.lt.identity.card, auth.eidas]"))
	b := throughBank(enter(p, p.Browser(), examplePID), "ula", "")
	first := allowed(p, b, examplePID)
	require.NotContains(t, enter(p, b, "SECOND").Text(), "PERSON_CODE", "the bank's message was for the first sign-in")
	require.Equal(t, first["id"], allowed(p, b, "SECOND")["id"])

	require.True(t, needsSignIn(enter(p, b, "CARDS")))
	require.Equal(t, []string{"auth.lt.identity.card", "auth.eidas"}, enter(p, b, "HIGH").Buttons("provider"))
	require.Equal(t, "assurance_too_low", b.Press("provider", "auth.eidas").Press("person", "greta").Problem())
	withCard(b.Open(b.Link("try again")), "auth.lt.identity.card", "ula")
	require.False(t, needsSignIn(enter(p, b, "HIGH")), "the stronger sign-in replaced the session")
}

func TestASessionEnds(t *testing.T) {
	p := start(t, "")
	idle, busy := signedIn(p, "ula"), signedIn(p, "egle")
	for i := range 16 {
		p.Advance(29 * time.Minute)
		require.False(t, needsSignIn(enter(p, busy, examplePID)))
		require.True(t, i != 1 || needsSignIn(enter(p, idle, examplePID)))
	}
	p.Advance(17 * time.Minute)
	require.True(t, needsSignIn(enter(p, busy, examplePID)), "after eight hours")
}

func TestSigningOut(t *testing.T) {
	p := start(t, "")
	b := signedIn(p, "ula")
	catalogue, copied := b.URL, p.Browser()
	copied.Client.Jar.SetCookies(catalogue, b.Client.Jar.Cookies(catalogue))
	save := b.Open(b.Link("Profile")).Form("action", "save")
	unfinished := enter(p, b, examplePID).Form("decision", "allow")

	require.Empty(t, b.Open(catalogue.String()).Press("action", "sign-out").TextOf("who"))
	require.Equal(t, "other_browser", b.Submit(unfinished).Problem())
	require.Equal(t, "session_ended", b.Submit(save).Problem())
	require.Empty(t, copied.Open(catalogue.String()).TextOf("who"), "the session is gone, not only its cookie")
}

func TestThatIsNotMeEndsTheSession(t *testing.T) {
	p := start(t, "")
	b := enter(p, signedIn(p, "ula"), examplePID)
	allow := b.Form("decision", "allow")
	require.True(t, needsSignIn(b.Press("action", "not-me")))
	require.True(t, needsSignIn(b.Submit(allow)))
	require.True(t, needsSignIn(enter(p, b, examplePID)))
}

func TestTheCatalogue(t *testing.T) {
	p := start(t, "services:"+extraService("HIDDEN", "unlisted: true, catalogue_id: '4711'")+"\n  - {pid: NOWHERE, name: {en: N}, certificates: [service.crt]}")
	b := p.Browser().Open(p.URL + "/portal/")
	require.Equal(t, []string{p.Trusted.PID, examplePID}, b.Buttons("service"))
	require.Equal(t, []string{examplePID}, b.Open(p.URL+"/portal/?q=PAVYZDZIU+pasl").Buttons("service"))

	throughBank(b.Press("service", examplePID), "egle", "").Press("decision", "allow").Press("", "")
	require.Equal(t, "Eglė Ąžuolė", b.Items()["firstName"], "the example service takes a sign-in that it did not start")

	old := p.URL + "/portal/external/services/authentication/v1/?service_id="
	require.Equal(t, "Eglė Ąžuolė", allowed(p, b.Open(old+"4711"), "HIDDEN")["firstName"])
	require.True(t, needsSignIn(p.Browser().Open(old+examplePID)))
	require.Equal(t, "not_found", b.Open(old+"NOWHERE").Problem())
	require.Equal(t, "not_found", b.Open(old).Problem())
	require.Equal(t, "other_browser", signedIn(p, "ula").Open(p.Browser().Open(old+examplePID).URL.String()).Problem())
}

func TestAStandingConsent(t *testing.T) {
	p := start(t, "services:"+extraService("SISTER", "institution: examples, release: {subject: {birthday: default}}")+extraService("STRANGER", "unlisted: false"))
	b := signedIn(p, "ula")
	consents := b.Link("Consents")
	remember := func(withAdditional bool) {
		form := enter(p, b, "SISTER").Form("decision", "allow")
		if form.Fields.Set("remember", "yes"); !withAdditional {
			form.Fields.Del("additional")
		}
		b.Submit(form)
	}
	remember(true)
	for _, arrive := range entries {
		require.Equal(t, "1992-02-29", collected(p, arrive(p, b, "SISTER"), "SISTER")["birthday"])
	}
	require.NotEmpty(t, collected(p, throughBank(enter(p, p.Browser(), "SISTER"), "ula", ""), "SISTER"), "in another browser too")
	require.NotEmpty(t, collected(p, enter(p, b, examplePID).Press("role", "self"), examplePID), "where there are roles, the choice comes first")
	require.NotEmpty(t, enter(p, b, "STRANGER").Items())
	require.NotEmpty(t, throughBank(enter(p, p.Browser(), "SISTER"), "egle", "").Items())

	pushed := p.Browser().Open(p.Bank.LoginURL).Press("person", "ula").Press("", "")
	require.NotEmpty(t, enter(p, pushed, "SISTER").Items(), "a session that another site started always gets the review")

	for _, c := range []struct {
		site, dest, referrer string
		reviewed             bool
	}{
		{"cross-site", "document", "http://127.0.0.1:9/", false}, {"cross-site", "image", "http://127.0.0.1:9/", true},
		{"cross-site", "document", "http://127.0.0.1:99/", true}, {"none", "document", "", true},
	} {
		ticket, err := p.ClientOf("SISTER", "service").Start(t.Context(), askAll)
		require.NoError(t, err)
		page := b.OpenWith(p.LoginURL+"?ticket="+ticket, http.Header{"Sec-Fetch-Site": {c.site}, "Sec-Fetch-Dest": {c.dest}, "Referer": {c.referrer}})
		require.Equal(t, c.reviewed, len(page.Buttons("decision")) > 0, "%+v", c)
	}

	require.Contains(t, b.Open(consents).Text(), "Ministry of Examples")
	require.Empty(t, b.Press("withdraw", "examples").Buttons("withdraw"))
	remember(false)
	require.NotContains(t, collected(p, enter(p, b, "SISTER"), "SISTER"), "birthday")
}

func save(b *rig.Browser, fields map[string][]string) *rig.Browser {
	form := b.Form("action", "save")
	maps.Copy(form.Fields, fields)
	return b.Submit(form)
}

func confirm(b *rig.Browser, item, code string) *rig.Browser {
	form := b.Form("confirm", item)
	form.Fields.Set("code", code)
	return b.Submit(form)
}

func codeSentTo(p *rig.Platform, to string) string {
	return regexp.MustCompile(`\d{6}`).FindString(p.Browser().Open(p.InboxURL).Items()[to])
}

func TestAProfileIsReleasedOnceVerified(t *testing.T) {
	p := start(t, "")
	b := throughBank(p.Browser().Open(p.URL+"/portal/profile?language=en"), "ula", "")
	profile := b.URL.String()
	released := func() map[string]string {
		defer b.Open(profile)
		return allowed(p, entries["portal"](p, b, examplePID), examplePID)
	}
	save(b, map[string][]string{"address": {"Ąžuolų g. <1>"}, "email": {"ula@"}, "phone": {"600"}})
	require.NotEmpty(t, b.TextOf("email-error"))
	require.NotEmpty(t, b.TextOf("phone-error"))
	save(b, map[string][]string{"email": {"ula@pastas.example"}, "phone": {"8 600 00001"}})
	got := released()
	require.Equal(t, []string{"Ąžuolų g. <1>", "", ""}, []string{got["address"], got["email"], got["phoneNumber"]})

	require.Contains(t, confirm(b, "email", "nothing").Text(), "wrong or has expired")
	confirm(confirm(b, "email", codeSentTo(p, "ula@pastas.example")), "phoneNumber", codeSentTo(p, "+37060000001"))
	require.Subset(t, released(), map[string]string{"email": "ula@pastas.example", "phoneNumber": "+37060000001"})

	save(b, map[string][]string{"email": {"kita@pastas.example"}})
	require.Equal(t, []string{"email"}, b.Buttons("confirm"))
	require.NotContains(t, released(), "email")
	for range 5 {
		confirm(b, "email", "nothing")
	}
	require.Equal(t, "too_many_attempts", confirm(b, "email", codeSentTo(p, "kita@pastas.example")).Problem())
	b.Open(profile).Press("resend", "email")
	p.Advance(16 * time.Minute)
	require.Contains(t, confirm(b, "email", codeSentTo(p, "kita@pastas.example")).Text(), "wrong or has expired")

	p.Trouble("sms", sandbox.Down)
	require.Equal(t, "not_sent", save(b, map[string][]string{"phone": {"+37060000002"}}).Problem())
	require.Equal(t, "+37060000002", b.Open(profile).Form("action", "save").Fields.Get("phone"))
	b.Press("resend", "email")
	require.Equal(t, "too_many_attempts", b.Press("resend", "email").Problem())
	require.NotRegexp(t, `pastas\.example|37060000`, p.Log.String())
}

func TestOnlyItsHeadChangesACompanysProfile(t *testing.T) {
	p := start(t, "")
	grant(p, sandbox.People[2], "")
	head, holder := signedIn(p, "zydrunas"), signedIn(p, "egle")
	page := head.Open(head.Link("Profile")).Link(sandbox.Company.Name)
	save(head.Open(page), map[string][]string{"address": {"Dirbtuvių g. 2"}})
	require.Equal(t, "role_refused", holder.Open(page).Problem())

	actAs(entries["portal"](p, holder, examplePID), companyRole)
	require.Equal(t, "Dirbtuvių g. 2", holder.Items()["address"])
	require.NotContains(t, entries["portal"](p, head, examplePID).Items(), "address", "it is not his own")
}

func TestEachTickCoversItsOwnParty(t *testing.T) {
	p := start(t, "")
	for untick, gone := range map[string]string{"additional": "birthday", "additional_proxy": "proxy.birthday"} {
		b := signedIn(p, "ula").Open(p.Service.URL).Press("", "")
		form := actAs(b, "child:"+sandbox.Child.PersonalCode).Form("decision", "allow")
		want := b.Items()
		require.Contains(t, want, gone)
		delete(want, gone)
		form.Fields.Del(untick)
		require.Equal(t, want, b.Submit(form).Press("", "").Items())
	}
}
