package access

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// A guard fails closed, and leaves a trace.

func TestOnlyTheBrowsersOwnWordSkipsTheReview(t *testing.T) {
	w := start(t, "", "", strings.Replace(service("CITIZENS", ""), "citizen, business", "citizen", 1))
	b := signedIn(w.Platform, byBank(ula))
	w.enter(b, "CITIZENS").Fill("decision", "allow", "remember", "yes")
	const page, image = "text/html,*/*;q=0.8", "image/webp,image/*,*/*;q=0.5"
	for name, c := range map[string]struct {
		accept, referrer string
		finished         bool
	}{
		"an image on a third site":       {image, "http://third.example/", false},
		"one that hides its site":        {image, "", false},
		"an image on the service's site": {image, serviceSite + "/forum", false},
		"a link on a third site":         {page, "http://third.example/", false},
		"one in an e-mail":               {page, "", false},
		"the service's own page":         {page, serviceSite + "/", true},
	} {
		ticket := w.ticket("CITIZENS")
		b.OpenWith(w.LoginURL+"?ticket="+ticket, http.Header{"Accept": {c.accept}, "Referer": {c.referrer}})
		assert.Equal(t, c.finished, w.collect("CITIZENS", ticket) != nil, name)
	}
	ticket := w.ticket("CITIZENS")
	b.OpenWith(w.LoginURL+"?ticket="+ticket+"&x=%zz;", http.Header{"Sec-Fetch-Site": {"same-origin"}})
	require.NotEmpty(t, b.Items(), "a link on a page of ours, with a query that is partly unreadable")
}

func TestAFormFromAnOldBrowserIsJudgedByItsReferrer(t *testing.T) {
	p := rig.Start(t, rig.Options{EmptyCatalogue: true})
	require.Equal(t, http.StatusForbidden, p.Post(topology.SignOutPath, http.Header{"Referer": {"http://third.example/"}}, nil).Status)
	require.Equal(t, http.StatusForbidden, p.Post(topology.SignOutPath, http.Header{"User-Agent": {"Mozilla/5.0 (Trident/7.0; rv:11.0)"}}, nil).Status)
	require.Equal(t, http.StatusSeeOther, p.Post(topology.SignOutPath, http.Header{"Referer": {p.URL + "/portal/"}}, nil).Status)
}

func TestFailedSignInsAreAudited(t *testing.T) {
	w := start(t, "")
	id := w.idOf(asJanis(signin.High))
	forged := w.BankForm(w.Packet())
	forged.Fields.Set("PERSON_CODE", ula.PersonalCode)
	w.AtBank(w.Ticket()).Submit(forged)
	w.Browser().Submit(forged)
	asJanis(signin.Low)(w.enter(w.Browser(), "HIGH"))
	b := signedIn(w.Platform, asJanis(signin.High))
	ticket, _ := w.released(b, "SYSTEM")
	w.page(w.page(b, "/admin/"), "/admin/users")
	w.signOut(b)
	w.restore(ticket)

	failures := filed(w.Platform, "sign-in.failed")
	require.Len(t, failures, 5)
	for i, want := range []string{
		`^anonymous  .*"sandbox".*answer_signature`, `^anonymous  .*"sandbox".*answer_signature`, `^anonymous ` + id + ` .*auth.eidas.*assurance_too_low`,
		`^person:` + id + ` .*"admin".*not_an_administrator`, id + ` .*"restore".*restore_refused`,
	} {
		require.Regexp(t, want, failures[i])
	}
	require.Contains(t, w.SignedIn("").Go("/admin/identity-audit?event=lt.vartai.sign-in.failed.v1").TextOf("rows"), "assurance_too_low")

	flood := w.From("192.0.2.1").Browser()
	for range 150 {
		flood.Submit(forged)
	}
	require.Len(t, filed(w.Platform, "sign-in.failed"), 5+120, "a stranger cannot fill the trail")
	w.page(signedIn(w.From("192.0.2.1"), byBank(ceslovas)), "/admin/")
	require.Len(t, filed(w.Platform, "sign-in.failed"), 5+121, "nor hide behind the junk")
}

func TestWrongKeysAndPeopleInEvidenceAreAudited(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	p.Browser().Open(p.Conversation("marriage", zydrunas).Link()).Press("action", "start").SignInAs(egle)
	for _, name := range append(slices.Repeat([]string{p.Manifest.Portal.Username}, 12), "nobody") {
		p.Post(topology.APITokenPath, http.Header{"Content-Type": {"application/json"}}, []byte(`{"username": "`+name+`", "apiKey": "wrong"}`))
	}
	failures := filed(p, "sign-in.failed")
	require.Len(t, failures, 1+10)
	require.Regexp(t, `"preview".*someone_else`, failures[0])
	require.Regexp(t, `invalid_credentials.*"example-portal"`, failures[1])
}

func TestTheWrongPersonAtALinkIsAuditedAtAnyStage(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	c := p.Conversation("marriage", zydrunas)
	link := c.Link()
	c.Again(link)
	subject := p.Browser().Open(link+"?language=en").Press("action", "start").SignInAs(zydrunas).Settled()
	p.Browser().Open(link).Press("action", "start").SignInAs(egle)
	p.Browser().Open(link).Press("action", "start").SignInAs(ula)
	askLithuania(p, ula).SignInAs(ceslovas)

	failures := filed(p, "sign-in.failed")
	require.Len(t, failures, 3)
	require.Regexp(t, `^person:.*"preview".*someone_else`, failures[0])
	require.Regexp(t, `^person:.*"preview".*someone_else`, failures[1])
	require.NotEqual(t, failures[0], failures[1], "each is named")
	require.Regexp(t, `"retrieval".*someone_else`, failures[2])
	subject.Press("decision", "allow")
	require.NotEmpty(t, c.Answer().Documents, "the subject loses nothing by it")
}

func TestAPromptIsAuditedThoughNobodyAnswersIt(t *testing.T) {
	p := rig.Start(t, rig.Options{EmptyCatalogue: true})
	id := p.Browser().Login(p.Ticket()).SignInAs(ula).Items()["id"]
	require.Empty(t, prompt(ltidForm(p), ula.PersonalCode))
	prompts := filed(p, "sign-in.prompted")
	require.Len(t, prompts, 1)
	require.Regexp(t, `^anonymous `+id+` .*auth.signatureProvider`, prompts[0])
}

func TestStaffsLooksAtPersonalDataAreAudited(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	payment, _ := p.PayFee("order", "Už leidimą", "pay")
	p.Conversation("birth", ula).Link()
	a := p.SignedIn("")
	exchange := column(p, `SELECT id FROM exchanges`)[0]
	for _, path := range []string{
		"/admin/payments", "/admin/payments/" + payment, "/admin/payments/" + payment + "/resolve", "/admin/payments/strays", "/admin/identity-audit",
		"/admin/incoming-requests", "/admin/incoming-requests/" + exchange, "/admin/outgoing-requests", "/admin/flagged-messages", "/admin/ser-processes", "/admin/users", "/admin/users/ula", "/admin/action-audit",
	} {
		require.Equal(t, http.StatusOK, a.Go(path).Status, path)
		trail := a.Trail()
		last := trail[len(trail)-1]
		assert.Equal(t, []string{"VIEW", "SUCCESS", path}, []string{string(last.Action), string(last.Status), last.Path})
	}
	before := len(a.Trail())
	a.Go("/admin/jobs").Go("/admin/identity-audit?subject=someone").Go("/admin/incoming-requests?subject=" + ula.PersonalCode)
	trail := a.Trail()[before:]
	require.Len(t, trail, 2, "the jobs hold nobody's data")
	require.Equal(t, []string{"someone", "***"}, []string{trail[0].Body["subject"], trail[1].Body["subject"]})
}
