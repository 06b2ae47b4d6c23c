package access

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// A weaker sign-in does not overrule a stronger.

func TestALowSessionOpensNoneOfAPersonsPages(t *testing.T) {
	w := start(t, "")
	w.linkJanis(zydrunas)
	strong := signedIn(w.Platform, byBank(zydrunas))
	revoke := w.grant(strong, egle).Form("revoke", strong.Buttons("revoke")[0])
	save := w.page(strong, topology.ProfilePath).Form("action", "save")

	low := signedIn(w.Platform, asJanis(signin.Low))
	for _, path := range []string{topology.ProfilePath, topology.ConsentsPath, topology.MandatesPath, topology.RecordPath, topology.RecordFilePath} {
		assert.True(t, needsSignIn(w.page(low, path)), path)
	}
	assert.Equal(t, "assurance_too_low", low.Submit(revoke).Problem())
	assert.Equal(t, "assurance_too_low", low.Submit(save).Problem())
	w.enter(low, "PLAIN").Fill("decision", "allow", "remember", "yes")
	require.Empty(t, column(w.Platform, `SELECT institution FROM consents`), "he could not have withdrawn it")
	require.Equal(t, topology.RecordPath, asJanis(signin.Substantial)(w.page(low, topology.RecordPath)).URL.Path)
}

func TestAnOperatorCanOpenThosePagesAtLow(t *testing.T) {
	w := start(t, "own_pages: {assurance: low}")
	require.NotEmpty(t, w.page(signedIn(w.Platform, asJanis(signin.Low)), topology.RecordPath).TextOf("sessions"))
}

func TestNothingSetAtOneLevelIsChangedFromALowerOne(t *testing.T) {
	w := start(t, "")
	high := signedIn(w.Platform, byCard(zydrunas))
	w.page(high, topology.ProfilePath).Fill("action", "save", "address", "Tikra g. 1", "email", "tikras@pastas.example")
	w.grant(high, egle)
	w.enter(high, "PLAIN").Fill("decision", "allow", "remember", "yes", "additional", "")
	stored := func() []string {
		return column(w.Platform, `SELECT address || email FROM profiles UNION ALL SELECT id FROM mandates WHERE revoked_at IS NULL UNION ALL SELECT institution || additional FROM consents`)
	}
	before := stored()
	require.Len(t, before, 3)

	b := signedIn(w.Platform, byBank(zydrunas))
	const refused = "set_at_higher_level"
	assert.Equal(t, refused, w.page(b, topology.MandatesPath).Press("revoke", b.Buttons("revoke")[0]).Problem())
	assert.Equal(t, refused, w.page(b, topology.ConsentsPath).Press("withdraw", "examples").Problem())
	b.Login(w.ticket("PLAIN")).Press("role", "self")
	assert.Equal(t, refused, w.page(b, topology.ProfilePath).Fill("action", "save", "email", "kitas@pastas.example").Problem())
	require.Equal(t, before, stored())

	require.NotContains(t, b.Open(b.Link("Go back")).Buttons("provider"), w.Bank.ID, "the way on is a sign-in that is strong enough")
	require.Contains(t, byCard(zydrunas)(b).Fill("action", "save", "address", "Nauja g. 3").Text(), "Saved")
}

func TestAWeakerSignInDoesNotReplaceAConsent(t *testing.T) {
	w := start(t, "", "", strings.Replace(service("CITIZENS", ""), "citizen, business", "citizen", 1))
	high := signedIn(w.Platform, byCard(ula))
	w.saveAddress(high, "Tikra g. 1")
	openedBefore := w.enter(signedIn(w.Platform, byBank(ula)), "CITIZENS")
	w.enter(high, "CITIZENS").Fill("decision", "allow", "remember", "yes", "additional", "")
	openedBefore.Fill("decision", "allow", "remember", "yes")
	flow := w.Flow("prompt=consent&scope=openid address")
	flow.Open(signedIn(w.Platform, byBank(ula))).Fill("decision", "allow", "remember", "yes")
	require.Empty(t, w.collect("CITIZENS", ticketOn(w.enter(high, "CITIZENS"))).Subject["address"])
}

func TestAConsentOpensNoServiceThatWouldHaveRefusedItsGiver(t *testing.T) {
	w := start(t, "")
	w.enter(signedIn(w.Platform, byBank(ula)), "PLAIN").Fill("decision", "allow", "remember", "yes")
	require.NotEmpty(t, w.enter(signedIn(w.Platform, byCard(ula)), "HIGH").Items())
}
