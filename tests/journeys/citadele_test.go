package journeys

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestCitadeleSignIn(t *testing.T) {
	p := start(t, "")
	bank, ticket := p.Banks.Citadele, p.Ticket()
	b := p.Browser().Login(ticket).Press("provider", bank.ID).Press("", "")
	require.Contains(t, b.Text(), "Who are you?", "the request carries the language")
	reply := b.Press("person", "egle").Form("", "")
	b.Submit(reply).Press("decision", "allow")

	who := p.Collect(ticket)
	require.Equal(t, "Eglė Ąžuolė", who.Subject["firstName"])
	require.Equal(t, who.Source["PersonCode"], who.Subject["lt-personal-code"])
	require.Contains(t, reply.Fields.Get(citadele.Field), "<SignatureValue>"+who.Source["SignatureValue"]+"<")

	require.Equal(t, "answer_stale", p.Browser().Login(p.Ticket()).Press("provider", bank.ID).Submit(reply).Problem(), "it fits no other sign-in")
	require.Equal(t, "provider_not_chosen", p.Browser().Submit(reply).Problem(), "and starts none")
}

func TestABadCitadeleReplyLeavesTheTicketUsable(t *testing.T) {
	p := start(t, "")
	bank, ticket, b := p.Banks.Citadele, p.Ticket(), p.Browser()
	for answer, code := range map[string]string{
		"cancelled": "not_confirmed", "failed": "provider_unavailable", "late": "answer_stale", "tampered": "answer_signature", "misdirected": "answer_stale",
	} {
		require.Equal(t, code, b.Submit(tellerReply(b.Login(ticket), bank.ID, bank, answer)).Problem(), answer)
		require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
	}

	sound := tellerReply(b.Login(ticket), bank.ID, bank, "")
	reissued := func(key string, change func(*citadele.Reply)) browse.Form {
		root, err := xmldoc.Parse([]byte(sound.Fields.Get(citadele.Field)), xmldoc.Options{})
		require.NoError(t, err)
		reply, err := citadele.ReadReply(root)
		require.NoError(t, err)
		change(&reply)
		pin, _ := keys.ParsePinned(rig.Pair(key).Certificate)
		form, err := reply.Sign(citadele.Signer{Key: rig.Key(key), Certificate: pin.Certificate})
		require.NoError(t, err)
		return browse.Form{Action: sound.Action, Fields: form}
	}
	require.Equal(t, "answer_signature", b.Submit(reissued("service", func(*citadele.Reply) {})).Problem())
	require.Equal(t, "answer_malformed", b.Submit(reissued("bank", func(r *citadele.Reply) { r.From = "1" })).Problem())
	require.Equal(t, "answer_malformed", b.Submit(reissued("bank", func(r *citadele.Reply) { r.PersonCode = "01010112345" })).Problem())
	require.Equal(t, "answer_malformed", b.Submit(browse.Form{Action: sound.Action}).Problem())

	b.Open(sound.Action+"?"+sound.Fields.Encode()).Press("decision", "allow")
	require.Empty(t, p.Refusal(ticket))
	require.NotContains(t, p.Log.String(), "6031105993")
}

func TestCheckUnderstandsACitadeleReply(t *testing.T) {
	p := start(t, "")
	bank := p.Banks.Citadele
	reply := func(answer string) string {
		return tellerReply(p.Browser().Login(p.Ticket()), bank.ID, bank, answer).Fields.Get(citadele.Field)
	}
	for _, c := range []struct {
		saved string
		sound bool
		says  string
	}{
		{reply(""), true, "signed with RSA and SHA-256"},
		{tellerReply(p.Browser().Login(p.Ticket()), bank.ID, bank, "cancelled").Fields.Encode(), true, "its Code is 200"},
		{reply("tampered"), false, "digest check failed"},
		{strings.Replace(reply(""), "<From>", "<From>1", 1), false, "not the code of any Citadele bank"},
	} {
		said, ok := checkBankReply(t, c.saved, check.Options{Config: bankSandboxConfig(p)})
		require.Contains(t, said, c.says)
		require.Equal(t, c.sound, ok, said)
	}
}
