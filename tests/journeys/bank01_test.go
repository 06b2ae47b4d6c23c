package journeys

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const balticBank = `banks:
  - {id: baltic, name: {lt: Baltijos}, protocol: bank-01, code: "73000", charset: iso-8859-13, refuse_unasked: true,
     login_url: "http://127.0.0.1:9/login", certificates: [other.crt, expired.crt]}
`

// chooseBaltic stops at the redirect, since nothing serves that bank's page.
func chooseBaltic(t *testing.T, p *rig.Platform, ticket string) *rig.Browser {
	b := p.Browser().Login(ticket)
	b.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	require.Equal(t, "http://127.0.0.1:9/login", b.Press("provider", "baltic").Header.Get("Location"))
	b.Client.CheckRedirect = nil
	return b
}

func TestABankWithItsOwnCharsetDashesAndAnOldKey(t *testing.T) {
	p := start(t, balticBank)
	packet := p.Packet()
	packet.Source, packet.Time = "73000", bank01.Time(strings.ReplaceAll(string(packet.Time), ".", "-"))
	latin7, _ := charset.Lookup("iso-8859-13")
	fields, err := bank01.Sign(packet, latin7, rig.Key("expired"))
	require.NoError(t, err)
	fields.Set("VK_ENCODING", "UTF-8")
	fields.Set("VK_USER_ID", "39001010000")

	// Over plain HTTP a browser withholds its cookies from the bank's POST, and is asked to repeat it.
	ticket := p.Ticket()
	b := chooseBaltic(t, p, ticket)
	reply := p.Post("/portal/callback/baltic", http.Header{
		"Content-Type": {"application/x-www-form-urlencoded"}, "Origin": {"http://bank.example"},
	}, []byte(fields.Encode()))
	require.Contains(t, string(reply.Body), "vartai_repost")
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, p.URL+"/portal/callback/baltic", strings.NewReader(fields.Encode()))
	require.NoError(t, err)
	request.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"cross-site"}}
	b.Page, err = browse.New(nil).Load(request)
	require.NoError(t, err)
	b.Press("", "").Press("decision", "allow")

	who := p.Collect(ticket)
	require.Equal(t, "ŽYDRŪNAS", who.Subject["firstName"])
	require.Equal(t, map[string]string{
		"SRC": "73000", "TIME": string(packet.Time), "PERSON_CODE": packet.PersonCode, "PERSON_FNAME": "ŽYDRŪNAS",
		"PERSON_LNAME": "PAVYZDAITIS", "SIGNATURE": fields.Get("SIGNATURE"), "TYPE": "BANK-01",
	}, who.Source)
	require.Contains(t, p.Log.String(), "bank baltic: key")
}

func TestAnUnaskedPacketStartsASessionAndFinishesNoTicket(t *testing.T) {
	p := start(t, balticBank)
	for name, b := range map[string]*rig.Browser{
		"a new browser":           p.Browser(),
		"one that has not chosen": p.Browser().Login(p.Ticket()),
		"one at another bank":     chooseBaltic(t, p, p.Ticket()),
	} {
		require.Equal(t, "/portal/", b.Submit(p.BankForm(p.Packet())).URL.Path, name)
		require.Equal(t, "ŽYDRŪNAS PAVYZDAITIS", b.TextOf("who"))
	}
	ticket := p.Ticket()
	changedItsMind := p.AtBank(ticket).Login(ticket).Press("provider", "auth.login.pass")
	require.Contains(t, changedItsMind.Submit(p.BankForm(p.Packet())).Login(ticket).Buttons("provider"), "sandbox", "the ticket is where it was")

	form := p.BankForm(p.Packet())
	p.Browser().Submit(form)
	require.Equal(t, "answer_replayed", p.Browser().Submit(form).Problem())
	require.Equal(t, "answer_replayed", p.AtBank(p.Ticket()).Submit(form).Problem())
	form.Action = p.URL + "/portal/callback/baltic"
	require.Equal(t, "provider_not_chosen", p.Browser().Submit(form).Problem(), "that bank may start no session")
}

func TestAPacketIsAcceptedOnce(t *testing.T) {
	p := start(t, "")
	ticket, form := p.Ticket(), p.BankForm(p.Packet())
	b := p.AtBank(ticket).Submit(form)
	require.Equal(t, b.Items(), b.Submit(form).Items(), "a reload shows the same review")
	require.NotEmpty(t, b.Items())
	require.Equal(t, "answer_replayed", b.Press("action", "not-me").Press("provider", "sandbox").Submit(form).Problem())
	require.Equal(t, "answer_replayed", p.AtBank(p.Ticket()).Submit(form).Problem())

	form.Fields.Set("SIGNATURE", form.Fields.Get("SIGNATURE")+"\r\n")
	form.Fields.Set("PERSON_FNAME", "ŽYDRŪNASP")
	form.Fields.Set("PERSON_LNAME", "AVYZDAITIS")
	require.Equal(t, "answer_replayed", p.AtBank(p.Ticket()).Submit(form).Problem(), "however it is respelt")
}

func TestABadPacketLeavesTheTicketUsable(t *testing.T) {
	p := start(t, "")
	changed := func(change func(*bank01.Packet)) browse.Form {
		packet := p.Packet()
		change(&packet)
		return p.BankForm(packet)
	}
	tampered := p.BankForm(p.Packet())
	tampered.Fields.Set("PERSON_CODE", rig.NewPersonalCode())
	ticket := p.Ticket()
	b := p.AtBank(ticket)

	for _, c := range []struct {
		code string
		form browse.Form
	}{
		{"answer_signature", tampered},
		{"answer_stale", changed(func(k *bank01.Packet) { k.Time = bank01.TimeOf(p.Now().Add(-2 * time.Hour)) })},
		{"answer_stale", changed(func(k *bank01.Packet) { k.Time = bank01.TimeOf(p.Now().Add(6 * time.Minute)) })},
		{"answer_malformed", changed(func(k *bank01.Packet) { k.Source = "71800" })},
		{"answer_malformed", changed(func(k *bank01.Packet) { k.LastName += "300000001UAB" })},
	} {
		require.Equal(t, c.code, b.Submit(c.form).Problem())
		require.GreaterOrEqual(t, b.Status, 400)
		require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
	}
	b.Open(b.Link("try again")).Press("provider", "sandbox").Submit(p.BankForm(p.Packet())).Press("decision", "allow")
	require.Empty(t, p.Refusal(ticket))
}

func TestSourceDataIsSentOnlyWhenAskedForAndGranted(t *testing.T) {
	p := start(t, `services: [{pid: P, name: {en: P}, certificates: [other.crt], postback_url: "http://a.example/", withhold_source_data: true}]`)
	ticket, _ := p.Allowed()
	who, err := p.Client().Collect(t.Context(), ticket)
	require.NoError(t, err)
	require.Nil(t, who.Source)
	require.Contains(t, p.AtReview(p.Ticket(), p.Packet()).Text(), "PERSON_CODE", "the review shows it")

	service := p.ClientOf("P", "other")
	ticket = ticketFor(t, service, client.Request{})
	b := p.AtReview(ticket, p.Packet())
	require.NotContains(t, b.Text(), "PERSON_CODE")
	b.Press("decision", "allow")
	who, err = service.CollectWithSource(t.Context(), ticket)
	require.NoError(t, err)
	require.Nil(t, who.Source)
	require.Empty(t, who.Subject)
}
