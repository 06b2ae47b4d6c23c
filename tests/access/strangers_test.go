package access

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// One stranger cannot use up what is everyone's.

// startOfMinute moves the clock so that a test stays within one minute of the rate limits.
func startOfMinute(p *rig.Platform) {
	p.Advance(time.Minute - time.Duration(p.Now().UnixNano())%time.Minute)
}

func startRedis(t *testing.T) string {
	address, stop, err := local.StartRedis()
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, stop()) })
	return address
}

func TestOneAddressHoldsLittleInRedis(t *testing.T) {
	for name, text := range map[string]string{"markup": strings.Repeat("<", 4000), "long letters": strings.Repeat("😀", 4000), "short": "x"} {
		t.Run(name, func(t *testing.T) {
			address := startRedis(t)
			p := rig.Start(t, rig.Options{Config: rig.BehindProxy, Redis: address, EmptyCatalogue: true})
			startOfMinute(p)
			stranger, query := p.From("192.0.2.1"), p.Flow("state="+url.QueryEscape(text)+"&nonce="+url.QueryEscape(text)).Query.Encode()
			started := 0
			for range 1200 {
				reply := stranger.Post(topology.AuthorizePath, http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte(query))
				if !strings.HasPrefix(reply.Header.Get("Location"), "/portal/sign-in/") {
					break
				}
				started++
			}
			const minutes, perKey = 16, 150 // a ticket's life touches 16 minutes of the clock
			held := 0
			for _, command := range rig.DumpRedis(t, address) {
				held += len(bytes.Join(command, nil)) + perKey
			}
			t.Logf("%d sign-ins hold %d bytes: %.1f MB in a ticket's life", started, held, float64(held*minutes)/1e6)
			require.Less(t, held*minutes, 25_000_000)
			if name == "short" {
				require.Greater(t, started, 1200/4, "an office can start as many as it has the requests to finish")
			}
			require.True(t, needsSignIn(p.Flow("").Open(p.From("192.0.2.2").Browser())), "another address is not affected")
		})
	}
}

func TestAStrangersCancelsAreCountedAndNotAudited(t *testing.T) {
	p := rig.Start(t, rig.Options{EmptyCatalogue: true})
	for range 3 {
		b := p.Browser().Login(p.Ticket())
		cancel := b.Form("decision", "deny")
		b.Submit(cancel).Submit(cancel)
	}
	p.AtReview(p.Ticket(), p.Packet()).Press("decision", "deny")
	require.Len(t, filed(p, "sign-in.denied"), 1)
	p.Runtime.Tick(topology.Housekeeping, topology.Tally)
	require.Contains(t, p.SignedIn("").Go("/admin/").TextOf("sign-ins"), "Denied 1 Cancelled before signing in 3")
}

// stalled is the reply to a caller who takes its first bytes, and no more.
type stalled struct {
	*httptest.ResponseRecorder
	began, release chan struct{}
}

func (s stalled) Write(body []byte) (int, error) {
	select {
	case s.began <- struct{}{}:
		<-s.release
	case <-s.release:
	}
	return len(body), nil
}

func TestASlowReaderHoldsNoSlot(t *testing.T) {
	p := rig.Start(t, rig.Options{EmptyCatalogue: true})
	echo := `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><echo xmlns="http://viisp.ivpk.lt/systemHealth"><echo>` +
		strings.Repeat(">", 250_000) + `</echo></echo></Body></Envelope>`
	began, release := make(chan struct{}), make(chan struct{})
	var calls sync.WaitGroup
	defer calls.Wait()
	defer close(release)
	statuses := map[int]int{}
	for range 130 {
		request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, p.SOAPURL, strings.NewReader(echo))
		request.RemoteAddr = "127.0.0.1:1"
		reply := stalled{httptest.NewRecorder(), began, release}
		calls.Go(func() { p.Runtime.ServeHTTP(reply, request) })
		<-began
		statuses[reply.Code]++
	}
	ticket, _ := p.Allowed()
	require.Empty(t, p.Refusal(ticket), "even from that same address")
	require.Equal(t, map[int]int{http.StatusOK: 16, http.StatusTooManyRequests: 114}, statuses, "at most 16 MiB of replies are held for it")
}

func TestAStrangerCannotHaveALargeTreeBuilt(t *testing.T) {
	p := rig.Start(t, rig.Options{EmptyCatalogue: true})
	const refusal = "past the limit of 5000"
	junk := strings.Repeat("<a/>x", 2501)
	for _, content := range []string{
		"<Header>" + junk + "</Header><Body/>",
		`<Body><echo xmlns="http://viisp.ivpk.lt/systemHealth">` + junk + "</echo></Body>",
	} {
		envelope := `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/">` + content + "</Envelope>"
		require.Contains(t, string(p.Post(topology.SOAPPath, nil, []byte(envelope)).Body), refusal)
	}
	form := url.Values{"data": {base64.StdEncoding.EncodeToString([]byte("<a>" + junk + "</a>"))}}
	require.Contains(t, p.Browser().Submit(browse.Form{Action: p.URL + topology.PaymentRequestPaths[0], Fields: form}).Text(), refusal)
}

func TestOnePersonLeavesFewAuditRecords(t *testing.T) {
	w := start(t, "limits: {browser_requests_per_minute: 40}")
	b := signedIn(w.Platform, byBank(zydrunas))
	w.grant(b, egle)
	slowly := func(try func() string) int {
		return accepted(25, func(int) string { w.Advance(10 * time.Second); return try() })
	}
	save := w.page(b, topology.ProfilePath).Form("action", "save")
	require.Equal(t, 20, slowly(func() string { return b.Submit(save).Problem() }))
	require.Equal(t, 20, slowly(func() string { return strings.Join(w.enter(b, "PLAIN").Buttons("provider"), " ") }), "then it asks for a provider")
	require.NotEmpty(t, byBank(zydrunas)(b).Buttons("decision"), "which still lets him in")
	require.Empty(t, w.page(b, topology.MandatesPath).Press("revoke", b.Buttons("revoke")[0]).Problem(), "taking back is never refused")
	require.Empty(t, b.Buttons("revoke"))

	strong := signedIn(w.Platform, byCard(zydrunas))
	require.Empty(t, w.page(strong, topology.ProfilePath).Press("action", "save").Problem(), "a weaker session uses up nothing of this one's")
	require.False(t, needsSignIn(w.enter(strong, "PLAIN")))
}

// trickle starts a request and leaves it unfinished. Its channel gives the status of any reply.
func trickle(t *testing.T, p *rig.Platform, address, path, start string, announced int64) <-chan int {
	body, sender := io.Pipe()
	t.Cleanup(func() { _ = sender.Close() })
	request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, p.URL+path, body)
	request.RemoteAddr, request.ContentLength = address+":1", announced
	status := make(chan int, 1)
	go func() {
		reply := httptest.NewRecorder()
		p.Runtime.ServeHTTP(reply, request)
		status <- reply.Code
		_ = body.Close()
	}()
	_, _ = io.WriteString(sender, start)
	_, _ = sender.Write(nil) // it returns once the gateway reads on, or has refused
	return status
}

func TestASlowSenderHoldsOnlyWhatItHasSent(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: "limits: {requests_at_once: 100}", EmptyCatalogue: true})
	for range 100 {
		require.Empty(t, trickle(t, p, "192.0.2.1", topology.SOAPPath, "<", -1), "a body of unknown size reserves nothing")
	}
	require.Len(t, trickle(t, p, "192.0.2.1", topology.SOAPPath, "<", -1), 1, "but an address has only so many open")

	large := strings.Repeat("x", 3<<20)
	require.Equal(t, 5, accepted(8, func(int) string {
		return strings.Repeat("refused", len(trickle(t, p, "192.0.2.2", "/admin/x", large, 4<<20)))
	}))
	ticket, _ := p.Allowed()
	require.Empty(t, p.Refusal(ticket))
}

func TestOneAddressTakesOnlyItsShareOfALane(t *testing.T) {
	const limit, share = 64, 2
	arrived, release := make(chan struct{}, limit), make(chan struct{})
	slow := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { arrived <- struct{}{}; <-release }))
	defer slow.Close()
	p := rig.Start(t, rig.Options{EmptyCatalogue: true, Config: rig.BehindProxy + fmt.Sprintf(`limits: {requests_at_once: %d}
lifetimes: {partner_call: 15s}
lt_id: {url: %q, license: L, key: ltid-license.key, service_keys: [ltid-service.crt], issuers: [ltid-ca.crt]}`, limit, slow.URL)})
	stranger := p.From("192.0.2.1")
	var browsers []*rig.Browser
	for range 20 {
		browsers = append(browsers, ltidForm(stranger))
	}
	var calls sync.WaitGroup
	defer calls.Wait()
	defer close(release)
	for _, b := range browsers {
		calls.Go(func() {
			assert.Equal(t, "provider_unavailable", prompt(b, rig.NewPersonalCode()), "each is served in its turn")
		})
	}
	for range share {
		<-arrived
	}
	for range 5 {
		ticket, _ := p.Allowed()
		require.Empty(t, p.Refusal(ticket))
	}
	require.Empty(t, arrived)
}

func ltidForm(p *rig.Platform) *rig.Browser {
	return p.Browser().Login(p.Ticket()).Press("provider", "auth.signatureProvider")
}

// prompt returns the refusal, if there is one.
func prompt(b *rig.Browser, code string) string {
	form := browse.Form{Action: b.URL.Scheme + "://" + b.URL.Host + "/portal/callback/auth.signatureProvider", Fields: url.Values{"step": {"start"}, "personal_code": {code}}}
	return b.Submit(form).Problem()
}

// startLTID has LT ID's default limits, which the sandbox raises. wait lets the counters of an hour or less run out.
func startLTID(t *testing.T) (_ *rig.Platform, wait func()) {
	address := startRedis(t)
	store := redis.NewClient(must(redis.ParseURL(address)))
	t.Cleanup(func() { _ = store.Close() })
	wait = func() {
		for _, key := range store.Keys(t.Context(), "vartai:count:*").Val() {
			if store.TTL(t.Context(), key).Val() <= time.Hour {
				store.Del(t.Context(), key)
			}
		}
	}
	return rig.Start(t, rig.Options{
		Config: rig.BehindProxy + `lt_id: {url: "http://peers.test/sandbox/ltid/api", license: EL-00000-00000-00001, key: ltid-license.key,
  service_keys: [ltid-service.crt], issuers: [ltid-ca.crt]}`,
		Redis: address, EmptyCatalogue: true,
		Sites: func(port string) sandbox.Sites {
			return sandbox.Sites{Platform: "http://127.0.0.1:" + port, Service: "http://127.0.0.1:" + port, Bank: "http://peers.test"}
		},
	}), wait
}

// accepted counts the tries, of so many, that are not refused.
func accepted(tries int, try func(i int) string) (n int) {
	for i := range tries {
		if try(i) == "" {
			n++
		}
	}
	return n
}

func TestOneTicketPromptsFewPeople(t *testing.T) {
	p := rig.Start(t, rig.Options{EmptyCatalogue: true})
	b := p.Browser().Login(p.Ticket())
	choose := b.Form("provider", "auth.signatureProvider")
	code := ""
	require.Equal(t, 3, accepted(60, func(int) string { code = rig.NewPersonalCode(); return prompt(b.Submit(choose), code) }))
	require.Equal(t, "too_many_attempts", prompt(b, code), "asking again does not help")

	var twins sync.WaitGroup
	for range 8 {
		twin := *b
		twins.Go(func() { assert.Equal(t, "too_many_attempts", prompt(&twin, code), "nor does asking at once") })
	}
	twins.Wait()
}

func TestOneAddressPromptsFewPeople(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: rig.BehindProxy + "limits: {browser_requests_per_minute: 240}", EmptyCatalogue: true})
	office := p.From("192.0.2.1")
	for range 35 {
		p.Advance(time.Minute)
		require.NotEmpty(t, confirmed(office, ltidForm(office), ula).Items(), "what is confirmed does not count")
	}
	require.Equal(t, 240/8, accepted(40, func(int) string { p.Advance(time.Minute); return prompt(ltidForm(office), rig.NewPersonalCode()) }))
	require.Empty(t, prompt(ltidForm(p.From("192.0.2.2")), rig.NewPersonalCode()))
}

func confirmed(p *rig.Platform, b *rig.Browser, who sandbox.Person) *rig.Browser {
	require.Empty(p.T, prompt(b, who.PersonalCode))
	p.Browser().Open(p.LTID.DeviceURL).Press("decision", "confirm")
	return b.Press("step", "check")
}

func TestAPersonIsPromptedFewTimesADayAndNeverLockedOut(t *testing.T) {
	p, wait := startLTID(t)
	own := confirmed(p, ltidForm(p), ula)
	own.Open(p.URL+topology.CataloguePath).Press("action", "sign-out")

	from := func(address string) string { wait(); return prompt(ltidForm(p.From(address)), ula.PersonalCode) }
	require.Equal(t, 10, accepted(15, func(int) string { return from("192.0.2.1") }), "one address cannot use up her day")
	require.Equal(t, 20, accepted(30, func(i int) string { return from(fmt.Sprint("198.51.100.", i)) }))

	require.NotEmpty(t, confirmed(p, own.Login(p.Ticket()).Press("provider", "auth.signatureProvider"), ula).Items(), "her own browser has its own limits")
	b := ltidForm(p)
	require.Equal(t, "too_many_attempts", prompt(b, ula.PersonalCode))
	require.NotEmpty(t, b.Open(b.Link("Go back")).SignInAs(ula).Items(), "and in any other, her bank still works")
}

func TestVerificationCodesAreLimitedByRecipientAndCountry(t *testing.T) {
	for name, c := range map[string]struct {
		field string
		to    func(i int) string
		want  int
	}{
		"one mailbox":       {"email", func(i int) string { return fmt.Sprintf("Au.ka+%d@pastas.example", i) }, 20},
		"one other country": {"phone", func(i int) string { return fmt.Sprintf("+88210000%03d", i) }, 100},
		"Lithuania":         {"phone", func(i int) string { return fmt.Sprintf("+37060000%03d", i) }, 105},
	} {
		t.Run(name, func(t *testing.T) {
			p := rig.Start(t, rig.Options{EmptyCatalogue: true})
			var b *rig.Browser
			require.Equal(t, c.want, accepted(c.want+5*min(1, 105-c.want), func(i int) string {
				if i%5 == 0 {
					b = signedIn(p, byBank(sandbox.Person{PersonalCode: rig.NewPersonalCode(), FirstName: "Siuntėjas", LastName: "Pavyzdaitis"}))
				}
				return b.Open(p.URL+topology.ProfilePath).Fill("action", "save", c.field, c.to(i)).Problem()
			}))
		})
	}
}

func TestAWeakerSessionUsesUpNoCodesOfAStrongerOne(t *testing.T) {
	p := rig.Start(t, rig.Options{EmptyCatalogue: true})
	save := func(b *rig.Browser, i int) string {
		return b.Open(p.URL+topology.ProfilePath).Fill("action", "save", "email", fmt.Sprintf("ula%d@pastas.example", i)).Problem()
	}
	weak := signedIn(p, byBank(ula))
	require.Equal(t, 6, accepted(8, func(i int) string { return save(weak, i) }))
	require.Empty(t, save(signedIn(p, byCard(ula)), 9))
}

func TestALinkAloneWritesLittle(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: "limits: {browser_requests_per_minute: 100000}"})
	t.Run("a preview's", func(t *testing.T) {
		p := p.For(t)
		b := p.Browser().Open(p.Conversation("birth", ula).Link()+"?language=en").Press("action", "start").Settled()
		document := b.Link("View")
		require.Equal(t, 199, accepted(210, func(int) string { return b.Fetch(document).Problem() }))
		require.Empty(t, b.Press("decision", "allow").Problem())
	})
	t.Run("a SER link, as an image", func(t *testing.T) {
		p := p.For(t)
		exchanges := func() int { return len(column(p, `SELECT id FROM exchanges`)) }
		b, before := signedIn(p, byBank(ula)), exchanges()
		b.Open(p.Manifest.Portal.SERURL + "/start")
		require.Equal(t, before, exchanges())
		require.Equal(t, 50, accepted(55, func(int) string { return b.Open(p.Manifest.Portal.SERURL).Press("action", "start").Problem() }))
	})
}
