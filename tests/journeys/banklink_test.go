package journeys

import (
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// banklinkBank is a config entry whose requests the sandbox's bank accepts. The tests carry them
// there, since its address is not known until the platform runs.
func banklinkBank(id, settings string) string {
	return fmt.Sprintf(`
  - {id: %q, name: {en: B}, protocol: banklink, code: SANDBOX, client_id: VARTAI, key: platform.key,
     login_url: "http://127.0.0.1:9/", certificates: [bank.crt], %s}`, id, settings)
}

// tellerAnswer takes a browser from the choice of provider to a sandbox bank, and returns the
// form with which Eglė asks for an answer.
func tellerAnswer(b *rig.Browser, id string, at sandbox.ContractEntry, answer string) browse.Form {
	request := b.Press("provider", id).Form("", "")
	request.Action = at.LoginURL
	form := b.Submit(request).Form("person", "egle")
	form.Fields.Set("answer", answer)
	return form
}

// tellerReply goes on to the reply that the browser is about to post.
func tellerReply(b *rig.Browser, id string, at sandbox.ContractEntry, answer string) browse.Form {
	return b.Submit(tellerAnswer(b, id, at, answer)).Form("", "")
}

func TestBanklinkSignInWithEveryServiceAndVersion(t *testing.T) {
	config := "banks:"
	for service := range banklinkauth.Replies {
		for _, version := range banklink.Versions {
			config += banklinkBank(fmt.Sprint(service, "-", version), fmt.Sprintf("banklink: {service: %s, version: %s}", service, version))
		}
	}
	p := start(t, config)
	for service, replyService := range banklinkauth.Replies {
		for version, answer := range map[banklink.Version]string{banklink.SHA1: "", banklink.SHA512: "get"} {
			ticket := p.Ticket()
			b := p.Browser().Login(ticket)
			if b.Submit(tellerAnswer(b, fmt.Sprint(service, "-", version), p.Banks.Banklink, answer)); answer != "get" {
				reply := b.Form("", "")
				reply.Fields.Set("PERSON_CODE", "unsigned")
				b.Submit(reply)
			}
			b.Press("decision", "allow")

			who := p.Collect(ticket)
			require.Equal(t, "Eglė Ąžuolė", who.Subject["firstName"])
			require.Equal(t, "Išgalvotaitė-Šešėlė", who.Subject["lastName"])
			require.Equal(t, string(replyService), who.Source["VK_SERVICE"])
			require.ElementsMatch(t, slices.Concat(banklink.Dialect{}.List(replyService), []string{"VK_MAC"}), slices.Collect(maps.Keys(who.Source)))
		}
	}
	require.NotContains(t, p.Log.String(), "6031105993", "not even from a GET's address")
}

func TestABadBanklinkReplyLeavesTheTicketUsable(t *testing.T) {
	p := start(t, "")
	bank, ticket, b := p.Banks.Banklink, p.Ticket(), p.Browser()
	for answer, code := range map[string]string{"late": "answer_stale", "tampered": "answer_signature", "misdirected": "answer_stale"} {
		require.Equal(t, code, b.Submit(tellerReply(b.Login(ticket), bank.ID, bank, answer)).Problem(), answer)
		require.Equal(t, "ticket_not_ready", p.Refusal(ticket))
	}
	require.Equal(t, "answer_malformed", b.Open(bank.CallbackURL).Problem())

	reply := tellerReply(b.Login(ticket), bank.ID, bank, "")
	require.Equal(t, "provider_not_chosen", p.Browser().Submit(reply).Problem(), "a sign-in cannot start at this bank")
	b.Submit(reply).Press("decision", "allow")
	require.Empty(t, p.Refusal(ticket))
	require.NotContains(t, p.Log.String(), "6031105993")
}

func TestABanklinkReplySignsInOnce(t *testing.T) {
	cases := []struct{ dialect, code string }{
		{"service: 4001", "answer_replayed"},
		{"service: 4011, blank_rid: true", "answer_replayed"},
		{"service: 4002", "answer_stale"},
		{"service: 4011", "answer_stale"},
		{"service: 4012, blank_rid: true", "answer_stale"},
	}
	config := "banks:"
	for i, c := range cases {
		config += banklinkBank(fmt.Sprint(i), "banklink: {"+c.dialect+"}")
	}
	p := start(t, config)
	for i, c := range cases {
		b := p.Browser().Login(p.Ticket())
		reply := tellerReply(b, fmt.Sprint(i), p.Banks.Banklink, "")
		require.Empty(t, b.Submit(reply).Problem(), c.dialect)
		reply.Fields.Set("VK_MAC", strings.ReplaceAll(reply.Fields.Get("VK_MAC"), "+", " ")+"\r\n")
		require.Equal(t, c.code, p.Browser().Login(p.Ticket()).Press("provider", fmt.Sprint(i)).Submit(reply).Problem(), c.dialect)
	}
}

func TestABanklinkBankWithADialectOfItsOwn(t *testing.T) {
	const list = "VK_SERVICE, VK_VERSION, VK_NONCE, VK_EXTRA, VK_INFO, VK_SND_ID, VK_REC_ID"
	p := start(t, "banks:"+banklinkBank("own", `charset: windows-1257, name_order: last-first,
       banklink: {service: 4002, skip_empty_fields: true, charset_field: VK_CHARSET, fields: {3003: [`+list+`]}}`))
	baltic, _ := charset.Lookup("windows-1257")
	bank := banklink.Dialect{Version: banklink.SHA512, Charset: baltic, SkipEmpty: true, Lists: map[banklink.Service][]string{"3003": strings.Split(list, ", ")}}
	ticket, code := p.Ticket(), rig.NewPersonalCode()
	b := p.Browser().Login(ticket).Press("provider", "own")
	request := b.Form("", "").Fields
	require.Equal(t, "WINDOWS-1257", request.Get("VK_CHARSET"))
	reply := func(service banklink.Service, changes banklink.Fields) browse.Form {
		fields := banklink.Fields{
			"VK_NONCE": request.Get("VK_NONCE"), "VK_SND_ID": "SANDBOX", "VK_REC_ID": "VARTAI", "VK_INFO": "ISIK:" + code + ";NIMI:PAVYZDAITIS ŽYDRŪNAS",
		}
		maps.Copy(fields, changes)
		form, err := bank.Sign(service, fields, rig.Key("bank"))
		require.NoError(t, err)
		return browse.Form{Action: request.Get("VK_RETURN"), Fields: form}
	}
	for want, form := range map[string]browse.Form{
		"VK_SERVICE":    reply("3002", nil),
		"VK_SND_ID":     reply("3003", banklink.Fields{"VK_SND_ID": "OTHER"}),
		"VK_REC_ID":     reply("3003", banklink.Fields{"VK_REC_ID": "SHOP"}),
		"personal code": reply("3003", banklink.Fields{"VK_INFO": "ISIK:160992-10610;NIMI:A B"}),
		"two names":     reply("3003", banklink.Fields{"VK_INFO": "ISIK:" + code + ";NIMI:-"}),
	} {
		require.Equal(t, "answer_malformed", b.Submit(form).Problem(), want)
		require.Contains(t, b.Text(), want)
	}

	// A cross-site POST over plain HTTP comes without cookies, and is repeated from our own page.
	sound := reply("3003", nil)
	crossSite, err := http.NewRequestWithContext(t.Context(), http.MethodPost, sound.Action, strings.NewReader(sound.Fields.Encode()))
	require.NoError(t, err)
	crossSite.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"cross-site"}}
	b.Page, err = browse.New(nil).Load(crossSite)
	require.NoError(t, err)
	b.Press("", "").Press("decision", "allow")
	require.Equal(t, "ŽYDRŪNAS", p.Collect(ticket).Subject["firstName"])
}

func TestTheSandboxBanksRefuseAnAlteredRequest(t *testing.T) {
	p := start(t, "")
	for id, field := range map[string]string{p.Banks.Banklink.ID: "VK_RETURN", p.Banks.Citadele.ID: "xmldata"} {
		b := p.Browser().Login(p.Ticket()).Press("provider", id)
		request := b.Form("", "")
		request.Fields.Set(field, strings.Replace(request.Fields.Get(field), "/callback/", "/elsewhere/", 1))
		require.Equal(t, "bad_request", b.Submit(request).Problem(), id)
	}
}

// checkBankReply runs `vartai check` on a saved reply, and returns all that it says.
func checkBankReply(t *testing.T, saved string, opts check.Options) (said string, sound bool) {
	report, err := check.File(rig.Write(t, "reply", []byte(saved)), opts)
	require.NoError(t, err)
	return fmt.Sprint(*report), len(report.Faults) == 0
}

func TestCheckUnderstandsABanklinkReply(t *testing.T) {
	p := start(t, "")
	bank := p.Banks.Banklink
	sound := tellerReply(p.Browser().Login(p.Ticket()), bank.ID, bank, "").Fields.Encode()
	inBytes := banklinkauth.Contract{Dialect: banklink.Dialect{Version: banklink.SHA1, LengthUnit: banklink.Bytes}, BankID: "B"}
	counted, err := inBytes.Sign("3002", inBytes.ReplyFields(nil, banklinkauth.Customer{Code: signin.PersonalCode(rig.NewPersonalCode()), Name: "Ūla B"}, p.Now()), rig.Key("bank"))
	require.NoError(t, err)
	byCertificate, byConfig := check.Options{Certificates: []string{bank.Certificate}}, check.Options{Config: bankSandboxConfig(p)}
	for _, c := range []struct {
		saved string
		opts  check.Options
		sound bool
		says  string
	}{
		{sound, byConfig, true, "Banklink reply"},
		{bank.CallbackURL + "?" + sound, byCertificate, true, "Banklink reply"},
		{sound, check.Options{}, true, "who signed it was not checked"},
		{sound, check.Options{Certificates: []string{p.PlatformCertificate}}, false, "VK_MAC does not verify"},
		{strings.Replace(sound, "COUNTRY=LT", "COUNTRY=EE", 1), check.Options{}, false, "VK_COUNTRY"},
		{counted.Encode(), byCertificate, false, "length_unit: bytes"},
		{counted.Encode(), byConfig, false, "not the code of any Banklink bank"},
		{"VK_SERVICE=1101", byCertificate, false, "a sign-in reply has"},
	} {
		said, ok := checkBankReply(t, c.saved, c.opts)
		require.Contains(t, said, c.says)
		require.Equal(t, c.sound, ok, said)
	}
}

func bankSandboxConfig(p *rig.Platform) string {
	return filepath.Join(filepath.Dir(p.PlatformCertificate), sandbox.ConfigName)
}
