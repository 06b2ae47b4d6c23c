package access

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// What a session began ends with it.

func TestAnEndedSessionFinishesNoSignIn(t *testing.T) {
	w := start(t, "")
	thief := signedIn(w.Platform, byCard(ula))
	waiting := ticketOn(w.enter(thief, "PLAIN").Press("decision", "allow"))
	second := w.enter(thief, "HIGH").Form("decision", "allow")
	allow, review := w.enter(thief, "PLAIN").Form("decision", "allow"), thief.URL.String()
	allow.Fields.Set("remember", "yes")
	endOthers(w.Platform, ula)

	assert.NotContains(t, thief.Open(review).Source, ula.PersonalCode)
	assert.True(t, needsSignIn(thief.Submit(allow)))
	assert.Empty(t, column(w.Platform, `SELECT institution FROM consents`))
	assert.Nil(t, w.collect("PLAIN", waiting), "a packet that was allowed and not yet collected")

	byBank(ula)(w.enter(thief, "PLAIN"))
	assert.True(t, needsSignIn(thief.Submit(second)), "a weaker sign-in does not revive the ticket of the stronger")
	assert.Len(t, filed(w.Platform, "session.ended"), 1)
}

func TestAWithdrawnConsentSkipsNoReview(t *testing.T) {
	w := start(t, "", "", strings.Replace(service("CITIZENS", ""), "citizen, business", "citizen", 1))
	owner := signedIn(w.Platform, byBank(ula))
	w.enter(owner, "CITIZENS").Fill("decision", "allow", "remember", "yes")

	b := w.enter(w.Browser(), "CITIZENS")
	b.Client.CheckRedirect = stopAt(w.URL + "/portal/sign-in/")
	next := b.SignInAs(ula).Header.Get("Location")
	w.page(owner, topology.ConsentsPath).Press("withdraw", "examples")
	require.NotEmpty(t, w.page(b, next).Items())
}

func TestAnEndedSessionKeepsNoDocuments(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	t.Run("in a preview", func(t *testing.T) {
		p := p.For(t)
		c := p.Conversation("marriage", zydrunas)
		link := c.Link()
		c.Again(link)
		b := p.Browser().Open(link+"?language=en").Press("action", "start").SignInAs(zydrunas).Settled()
		document, allow := b.Link("View"), b.Form("decision", "allow")
		endOthers(p, zydrunas)
		require.NotContains(t, b.Open(document).Source, zydrunas.PersonalCode)
		b.Submit(allow)
		require.Empty(t, c.Answers())
		b.Press("action", "start").SignInAs(zydrunas).Press("decision", "allow")
		require.NotEmpty(t, c.Answer().Documents, "he signs in again, and goes on")
	})
	t.Run("in a retrieval", func(t *testing.T) {
		p := p.For(t)
		p.Manner("document")
		order := p.OtherPortal().Ask(sandbox.BirthRequirement, ceslovas.PortalSubject(true))
		b := p.Browser().Open(order.RedirectURL+"?language=en").Press("action", "start").SignInAs(ceslovas).Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled()
		document, allow := b.Link("View"), b.Form("decision", "allow")
		endOthers(p, ceslovas)
		require.Contains(t, b.Open(document).Source, `data-code="sign_in_needed"`)
		require.Contains(t, b.Submit(allow).Press("action", "sign-in").SignInAs(egle).Source, `data-code="someone_else"`)
		require.Nil(t, p.OtherPortal().StatusOf(order.ID).Evidence)
		b.Press("action", "sign-in").SignInAs(ceslovas).Press("decision", "allow").Settled()
		require.NotNil(t, p.OtherPortal().StatusOf(order.ID).Evidence)
	})
}

func TestSigningOutTakesBackRestores(t *testing.T) {
	const idle = 31 * time.Minute
	for name, c := range map[string]struct {
		then     func(*world, *rig.Browser)
		restored bool
	}{
		"the session runs out":             {func(w *world, _ *rig.Browser) { w.Advance(idle) }, true},
		"she signs out":                    {func(w *world, b *rig.Browser) { w.signOut(b) }, false},
		"she ends it from another browser": {func(w *world, _ *rig.Browser) { endOthers(w.Platform, ula) }, false},
		"it runs out, and she signs out on the page that was open": {func(w *world, b *rig.Browser) {
			w.page(b, topology.CataloguePath)
			w.Advance(idle)
			b.Press("action", "sign-out")
		}, false},
		"it runs out, and she signs in and out elsewhere": {func(w *world, _ *rig.Browser) {
			w.Advance(idle)
			w.signOut(signedIn(w.Platform, byBank(ula)))
		}, false},
		"it runs out, and so does another that she then signs out of": {func(w *world, _ *rig.Browser) {
			w.Advance(idle)
			other := signedIn(w.Platform, byBank(ula))
			w.Advance(idle)
			other.Press("action", "sign-out")
		}, false},
		"it runs out while her record lists it, and she ends it there": {func(w *world, _ *rig.Browser) {
			w.Advance(idle - 5*time.Minute)
			record := w.page(signedIn(w.Platform, byCard(ula)), topology.RecordPath)
			w.Advance(5 * time.Minute)
			record.Press("end", record.Buttons("end")[1])
		}, false},
		"it goes on, and she signs out elsewhere": {func(w *world, _ *rig.Browser) { w.signOut(signedIn(w.Platform, byBank(ula))) }, true},
		"it runs out, and someone else signs out": {func(w *world, _ *rig.Browser) {
			w.Advance(idle)
			w.signOut(signedIn(w.Platform, byBank(egle)))
		}, true},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t, "")
			b := signedIn(w.Platform, byCard(ula))
			ticket, _ := w.released(b, "SYSTEM")
			c.then(w, b)
			restored := w.restore(ticket, "internalServicePid", "profile")
			require.Equal(t, c.restored, restored.TextOf("who") != "", restored.Text())
			require.Equal(t, c.restored, !needsSignIn(w.enter(restored, "HIGH")))
		})
	}
}

func TestSigningOutEndsASessionThatWasRestoredAlready(t *testing.T) {
	w := start(t, "")
	b := signedIn(w.Platform, byCard(ula))
	ticket, _ := w.released(b, "SYSTEM")
	restored := w.restore(ticket)
	again, _ := w.released(restored, "SYSTEM")
	w.signOut(b)
	require.True(t, needsSignIn(w.enter(restored, "HIGH")))
	require.Equal(t, "restore_refused", w.restore(again).Problem())

	w.Advance(time.Second)
	ticket, _ = w.released(signedIn(w.Platform, byCard(ula)), "SYSTEM")
	w.Advance(time.Hour)
	require.NotEmpty(t, w.restore(ticket).TextOf("who"), "a later sign-in is not affected")
}

func TestATrustedSystemLeadsOnlyWhereTheOperatorLetsIt(t *testing.T) {
	w := start(t, "", "restore_to: [PLAIN, consents], ")
	ticket, _ := w.released(signedIn(w.Platform, byCard(ula)), "SYSTEM")
	require.Equal(t, "restore_refused", w.restore(ticket, "externalServicePid", "HIGH").Problem())
	require.Equal(t, "restore_refused", w.restore(ticket, "internalServicePid", "profile").Problem())
	b := w.restore(ticket, "externalServicePid", "PLAIN")
	require.NotEmpty(t, b.Items(), "a refusal spends nothing")
	require.True(t, needsSignIn(w.enter(b, "HIGH")))
	require.Equal(t, "session_restored", w.page(b, topology.ProfilePath).Problem())
	require.Empty(t, w.page(b, topology.ConsentsPath).Problem())
}

func TestThePersonsRecordShowsRestores(t *testing.T) {
	w := start(t, "")
	b := signedIn(w.Platform, byBank(zydrunas))
	ticket := ticketOn(w.enter(b, "SYSTEM").Open(b.Link("Act for")).Press("role", companyRole).Press("decision", "allow"))
	w.collect("SYSTEM", ticket)
	w.restore(ticket)
	require.Len(t, filed(w.Platform, "session.restored"), 1)
	require.Contains(t, w.page(b, topology.RecordPath).TextOf("restores"), "SYSTEM")
	require.Regexp(t, `"restores": \[\s+\{[^}]*"service": "SYSTEM"`, w.page(b, topology.RecordFilePath).Source)
	require.NotContains(t, w.page(signedIn(w.Platform, byBank(ula)), topology.RecordPath).TextOf("restores"), "SYSTEM")
}

func TestARememberedCodeEndsWithTheSessionThatGaveIt(t *testing.T) {
	p, resident := withJanisNamesake(t)
	b := signedIn(p, asJanis(signin.High))
	asksForCode := func() bool {
		c := p.Conversation("birth", resident)
		c.Request.Subject.Natural.EIDAS = ""
		return b.Open(c.Link()+"?language=en").Press("action", "start").TextOf("guesses") != ""
	}
	require.True(t, asksForCode())
	b.Fill("action", "code", "personal_code", resident.PersonalCode)
	require.False(t, asksForCode())
	elsewhere := signedIn(p, asJanis(signin.High)).Open(p.URL + topology.RecordPath)
	elsewhere.Press("end", elsewhere.Buttons("end")[1])
	require.True(t, asksForCode())
}
