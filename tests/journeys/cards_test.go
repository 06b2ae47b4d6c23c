package journeys

import (
	"html"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/cardissuer"
	"github.com/vartai-gateway/vartai/shared/signin/provider/cards/webeid"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	cardIdentity  = "auth.lt.identity.card"
	cardEmployee  = "auth.lt.government.employee.card"
	cardEResident = "auth.iltu.identity.card"
	cardToken     = "usb-token"
)

func cardChosen(p *rig.Platform, ticket, card string) *rig.Browser {
	return p.Browser().Login(ticket).Press("provider", card)
}

// cardAnswer goes from a card's page to the reader, and returns what the reader would hand over.
func cardAnswer(b *rig.Browser, person, answer string) browse.Form {
	form := b.Open(b.Link("simulated reader")).Form("person", person)
	form.Fields.Set("answer", answer)
	return b.Submit(form).Form("", "")
}

func TestACardOrTokenSignsAResidentIn(t *testing.T) {
	p := start(t, "")
	for card, means := range map[string]string{cardIdentity: cardIdentity, cardToken: "auth.signatureProvider"} {
		ticket, egle := p.Ticket(), sandbox.People[2]
		b := cardChosen(p, ticket, card)
		b.Submit(cardAnswer(b, egle.Login, "")).Press("decision", "allow")
		who := p.Collect(ticket)
		require.Equal(t, means, who.Provider)
		require.Subset(t, who.Subject, map[string]string{
			"lt-personal-code": egle.PersonalCode, "firstName": egle.FirstName, "lastName": egle.LastName, "birthday": "2003-11-05",
		})
	}
}

func TestACardsRefusalLeavesTheTicketUsable(t *testing.T) {
	p := start(t, "")
	for answer, want := range map[string][2]string{
		"revoked":      {"certificate_refused", "is revoked"},
		"expired":      {"certificate_refused", "has expired"},
		"wrong-issuer": {"certificate_refused", "not from a trusted issuer"},
		"wrong-origin": {"answer_signature", "did not sign this origin and nonce"},
		"wrong-nonce":  {"answer_signature", "did not sign this origin and nonce"},
	} {
		b := cardChosen(p, p.Ticket(), cardIdentity)
		require.Equal(t, want[0], b.Submit(cardAnswer(b, "ula", answer)).Problem(), answer)
		require.Contains(t, b.Text(), want[1])

		b.Open(b.Link("try again")).Press("provider", cardIdentity)
		require.Contains(t, b.Submit(cardAnswer(b, "ula", "")).Buttons("decision"), "allow", answer)
	}
	require.Contains(t, p.Log.String(), "is revoked")
	require.NotContains(t, p.Log.String(), sandbox.People[1].PersonalCode)
	require.NotContains(t, p.Log.String(), sandbox.People[1].LastName)
}

func TestACardIsNotBelievedWhileItsResponderFails(t *testing.T) {
	p := start(t, "lifetimes: {partner_call: 1s}")
	b := cardChosen(p, p.Ticket(), cardIdentity)
	answer := cardAnswer(b, "ula", "")
	for _, trouble := range []sandbox.Trouble{sandbox.Down, sandbox.Slow, sandbox.Nonsense} {
		p.Trouble(cardissuer.CardsPeer, trouble)
		require.Equal(t, "provider_unavailable", b.Submit(answer).Problem(), trouble)
		require.Contains(t, b.Open(b.Link("try again")).Buttons("provider"), p.Bank.ID)
	}
	p.Trouble(cardissuer.CardsPeer, "")
	b.Press("provider", cardIdentity)
	require.Contains(t, b.Submit(cardAnswer(b, "ula", "")).Buttons("decision"), "allow")
}

func TestACardsTokenCountsOnlyForItsOwnAttempt(t *testing.T) {
	p := start(t, "")
	ticket := p.Ticket()
	b := cardChosen(p, ticket, cardIdentity)
	answer := cardAnswer(b, "ula", "")
	require.Equal(t, "provider_not_chosen", p.Browser().Submit(answer).Problem())
	require.Equal(t, "answer_signature", cardChosen(p, p.Ticket(), cardIdentity).Submit(answer).Problem())

	require.Empty(t, b.Submit(answer).Problem())
	require.Equal(t, "answer_signature", b.Press("action", "not-me").Press("provider", cardIdentity).Submit(answer).Problem())
}

func TestACardsNonceRunsOut(t *testing.T) {
	p := start(t, "")
	b := cardChosen(p, p.Ticket(), cardIdentity)
	old := cardAnswer(b, "ula", "")
	p.Advance(5*time.Minute + time.Second)
	require.Equal(t, "answer_stale", b.Submit(old).Problem())

	reader := b.Open(old.Action).Link("simulated reader")
	require.Equal(t, "answer_signature", b.Submit(old).Problem(), "showing the page again does not revive the old nonce")
	require.Contains(t, b.Open(reader).Press("person", "ula").Press("", "").Buttons("decision"), "allow")
}

func TestTheCardPageKeepsItsNonceWithoutAToken(t *testing.T) {
	p := start(t, "")
	b := cardChosen(p, p.Ticket(), cardIdentity)
	reader := b.Link("simulated reader")
	require.Equal(t, reader, b.Press("", "").Link("simulated reader"), "a browser with no script gets the page again")
	require.Contains(t, b.Text(), "needs JavaScript")
	require.Contains(t, b.Open(b.Link("Lietuviškai")).Text(), "Įdėkite kortelę")

	garbage := browse.Form{Action: p.Cards[0].CallbackURL, Fields: url.Values{"token": {"{}"}}}
	require.Equal(t, "answer_malformed", b.Submit(garbage).Problem())
	require.Contains(t, b.Open(reader).Press("person", "ula").Press("", "").Buttons("decision"), "allow")
}

func TestTheEmployeeAndEResidentCardsYieldNoPersonalCode(t *testing.T) {
	p := start(t, "")
	for card, holder := range map[string]struct{ login, lastName string }{cardEmployee: {"ula", "Bandymaitė"}, cardEResident: {"olena", "Vyhadana"}} {
		ticket := p.Ticket()
		b := cardChosen(p, ticket, card)
		b.Submit(cardAnswer(b, holder.login, "")).Press("decision", "allow")
		who := p.Collect(ticket)
		require.Equal(t, card, who.Provider)
		require.Equal(t, holder.lastName, who.Subject["lastName"])
		require.NotContains(t, who.Subject, "lt-personal-code")
	}
}

func TestAResidentsCardIsNoOtherKindEvenFromTheSameIssuer(t *testing.T) {
	for _, means := range []string{cardEmployee, cardEResident} {
		t.Run(means, func(t *testing.T) {
			p := start(t, "cards: [{id: same-issuer, name: {lt: Kita}, means: "+means+", issuers: ["+cardIdentity+"-ca.crt]}]")
			b := cardChosen(p, p.Ticket(), "same-issuer")
			require.Empty(t, b.Link("simulated reader"))
			_, rest, _ := strings.Cut(b.Source, `data-nonce="`)
			nonce, _, _ := strings.Cut(rest, `"`)
			action := b.Form("", "").Action

			answer := b.Open(p.Cards[0].ReaderURL+"?nonce="+url.QueryEscape(html.UnescapeString(nonce))).Press("person", "ula").Form("", "")
			answer.Action = action
			require.Equal(t, "certificate_refused", b.Submit(answer).Problem())
			require.Contains(t, b.Text(), "serialNumber is not")
		})
	}
}

func TestTheSandboxsEResidentCardStatesNationalityAndBirthday(t *testing.T) {
	p := start(t, "")
	token := p.Browser().Open(p.Cards[2].ReaderURL+"?nonce=n").Press("person", "olena").Form("", "").Fields.Get("token")
	certificate, err := webeid.Challenge{Origin: p.URL, Nonce: "n"}.Verify([]byte(token))
	require.NoError(t, err)
	holder, err := pki.HolderOf(certificate)
	require.NoError(t, err)
	require.Equal(t, pki.Holder{
		GivenName: "Olena", Surname: "Vyhadana", Country: "LT", SerialNumber: "90000000001", Birthday: "1990-03-08", Citizenship: "UA",
	}, holder)
}
