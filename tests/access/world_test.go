// Package access tries who may do what, from outside: whose word counts, how long a right lasts,
// who can overrule whom, what a stranger can use up, and what leaves a trace.
package access

import (
	"crypto"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

var (
	zydrunas, ula, egle, ceslovas = sandbox.People[0], sandbox.People[1], sandbox.People[2], sandbox.People[3]
	// janis is the foreigner whom the migration register links, rightly or not.
	janis = sandbox.EIDASPeople[1]

	companyRole = "company:" + sandbox.Company.Code
	everything  = client.Request{
		Subject: []string{"id", "lt-personal-code", "lt-company-code", "lastName", "address", "proxySource"},
		Proxy:   []string{"id", "lt-personal-code"},
	}
)

const (
	serviceSite = "http://127.0.0.1:9"
	janisILTU   = "90000000002"
)

// world is a platform whose registers and trusted systems say what the test tells them to.
// Its services are PLAIN, HIGH and the trusted SYSTEM.
type world struct {
	*rig.Platform

	mu    sync.Mutex
	heads []string
	// children are by their parent's code.
	children map[string][]registers.Child
	// janisIs the personal code that the register links him to, if any.
	janisIs string
	// said, if set, is its answer about him in the place of that.
	said *registers.Codes
	// collected has the id that a trusted system got for each ticket.
	collected map[string]string
}

// start takes more settings for SYSTEM, and then more services.
func start(t *testing.T, config string, more ...string) *world {
	w := &world{heads: []string{zydrunas.PersonalCode}, collected: map[string]string{}}
	peers := httptest.NewServer(w.peers(t))
	t.Cleanup(peers.Close)
	more = append(more, "")
	trusted := "restore_url: '" + peers.URL + "/restore', "
	config += "\nregisters: {url: '" + peers.URL + "'}\nservices:" + service("PLAIN", "") + service("HIGH", "min_assurance: high, ") +
		service("SYSTEM", trusted+more[0]) + service("RIVAL", trusted)
	for _, entry := range more[1:] {
		config += entry
	}
	w.Platform = rig.Start(t, rig.Options{Config: rig.BehindProxy + config})
	return w
}

func service(pid, settings string) string {
	return "\n  - {pid: " + pid + ", " + settings + "name: {en: " + pid + "}, institution: examples, certificates: [service.crt], postback_url: '" + serviceSite + "/back', " +
		"targets: [citizen, business], providers: [auth.lt.bank, auth.lt.identity.card, auth.eidas], release: {subject: {address: default, proxySource: default}}}"
}

func (w *world) peers(t *testing.T) http.Handler {
	mux := http.NewServeMux()
	answer(t, w, mux, "/companies", func(q registers.Question) []registers.Company {
		if slices.Contains(w.heads, q.PersonalCode) {
			return []registers.Company{sandbox.Company}
		}
		return []registers.Company{}
	})
	answer(t, w, mux, "/person", func(q registers.Question) (known registers.Person) {
		if i := slices.IndexFunc(sandbox.People, func(p sandbox.Person) bool { return p.PersonalCode == q.PersonalCode }); i >= 0 {
			known = registers.Person{FirstName: sandbox.People[i].FirstName, LastName: sandbox.People[i].LastName, Birthday: sandbox.People[i].Birthday()}
		}
		return known
	})
	answer(t, w, mux, "/children", func(q registers.Question) []registers.Child {
		return append([]registers.Child{}, w.children[q.PersonalCode]...)
	})
	answer(t, w, mux, "/employments", func(registers.Question) []registers.Employment { return []registers.Employment{} })
	answer(t, w, mux, "/links", func(q registers.Question) registers.Codes {
		if w.said != nil && (q.EIDASCode == janis.Identifier || q.PersonalCode != "" && q.PersonalCode == w.said.PersonalCode) {
			return *w.said
		}
		if q.EIDASCode == janis.Identifier || q.PersonalCode != "" && q.PersonalCode == w.janisIs {
			return registers.Codes{PersonalCode: w.janisIs, ILTUCode: janisILTU, EIDASCode: janis.Identifier}
		}
		return registers.Codes{}
	})
	mux.HandleFunc("/restore", func(reply http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		asked, err := viisp.ReadDataRequest(rig.Reply{Body: body}.Message(t))
		assert.NoError(t, err)
		w.mu.Lock()
		defer w.mu.Unlock()
		packet := signin.Packet{Means: signin.Bank, Subject: []signin.Value{{Item: "id", Text: w.collected[asked.Ticket]}}}
		_, _ = reply.Write(rig.Signed(viisp.DataResponse{Packet: packet}.Element(), "service", crypto.SHA256))
	})
	return mux
}

func answer[A any](t *testing.T, w *world, mux *http.ServeMux, path string, know func(registers.Question) A) {
	mux.HandleFunc(path, func(reply http.ResponseWriter, r *http.Request) {
		var q registers.Question
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&q))
		w.mu.Lock()
		defer w.mu.Unlock()
		assert.NoError(t, json.NewEncoder(reply).Encode(know(q)))
	})
}

func (w *world) setHeads(people ...sandbox.Person) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.heads = nil
	for _, p := range people {
		w.heads = append(w.heads, p.PersonalCode)
	}
}

func (w *world) setParents(child registers.Child, parents ...sandbox.Person) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.children = map[string][]registers.Child{}
	for _, p := range parents {
		w.children[p.PersonalCode] = []registers.Child{child}
	}
}

// linkJanis corrects the migration register. The zero person is nobody.
func (w *world) linkJanis(to sandbox.Person) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.janisIs = to.PersonalCode
}

// say has the register give that answer about Jānis, whatever he is linked to. Nil ends that.
func (w *world) say(codes *registers.Codes) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.said = codes
}

// way signs someone in, from the choice of providers.
type way func(*rig.Browser) *rig.Browser

// byBank is substantial.
func byBank(who sandbox.Person) way {
	return func(b *rig.Browser) *rig.Browser { return b.SignInAs(who) }
}

// byCard is high.
func byCard(who sandbox.Person) way {
	return func(b *rig.Browser) *rig.Browser {
		b.Press("provider", "auth.lt.identity.card")
		return b.Open(b.Link("simulated reader")).Press("person", who.Login).Press("", "")
	}
}

func asJanis(level signin.Assurance) way {
	return func(b *rig.Browser) *rig.Browser {
		return b.Press("provider", "auth.eidas").Fill("person", janis.Login, "level", string(level))
	}
}

func signedIn(p *rig.Platform, by way) *rig.Browser {
	b := by(p.Browser().Open(p.URL+"/portal/?language=en").Press("action", "sign-in"))
	require.NotEmpty(p.T, b.TextOf("who"), b.Text())
	return b
}

func needsSignIn(b *rig.Browser) bool { return len(b.Buttons("provider")) > 0 }

func (w *world) ticket(pid string) string {
	ticket, err := w.ClientOf(pid, "service").Start(w.T.Context(), everything)
	require.NoError(w.T, err)
	return ticket
}

// enter brings the browser from a service's own page to the first page of a sign-in.
func (w *world) enter(b *rig.Browser, pid string) *rig.Browser {
	from := http.Header{"Referer": {serviceSite + "/"}, "Sec-Fetch-Site": {"cross-site"}, "Sec-Fetch-Dest": {"document"}}
	return b.OpenWith(w.LoginURL+"?language=en&ticket="+w.ticket(pid), from)
}

func (w *world) rolesOf(b *rig.Browser) []string {
	return w.enter(b, "PLAIN").Open(b.Link("Act for")).Buttons("role")
}

func ticketOn(b *rig.Browser) string {
	form, _ := b.Page.Press("", "")
	return form.Fields.Get("ticket")
}

// collect returns nil if the service gets nothing.
func (w *world) collect(pid, ticket string) *client.Identity {
	who, err := w.ClientOf(pid, "service").Collect(w.T.Context(), ticket)
	if err != nil {
		return nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.collected[ticket] = who.Subject["id"]
	return who
}

// released has the person allow a sign-in, and returns its ticket and what the service got.
func (w *world) released(b *rig.Browser, pid string) (string, map[string]string) {
	w.T.Helper()
	ticket := ticketOn(w.enter(b, pid).Press("decision", "allow"))
	who := w.collect(pid, ticket)
	require.NotNil(w.T, who)
	return ticket, who.Subject
}

func (w *world) idOf(by way) string {
	_, got := w.released(signedIn(w.Platform, by), "PLAIN")
	return got["id"]
}

// restore has SYSTEM bring a ticket in a new browser. More fields are names and values in turn.
func (w *world) restore(ticket string, more ...string) *rig.Browser {
	fields := url.Values{"pid": {"SYSTEM"}, "ticket": {ticket}}
	for pair := range slices.Chunk(more, 2) {
		fields.Set(pair[0], pair[1])
	}
	return w.Browser().Submit(browse.Form{Action: w.URL + topology.RestorePath + "?language=en", Fields: fields})
}

func (w *world) page(b *rig.Browser, path string) *rig.Browser { return b.Open(w.URL + path) }

func (w *world) signOut(b *rig.Browser) {
	w.page(b, topology.CataloguePath).Press("action", "sign-out")
}

func (w *world) grant(head *rig.Browser, holder sandbox.Person, more ...string) *rig.Browser {
	return w.page(head, topology.MandatesPath).Fill("action", "grant", append([]string{"holder", holder.PersonalCode, "name", holder.FirstName}, more...)...)
}

// endOthers ends every session of a person but a new one, from their record.
func endOthers(p *rig.Platform, who sandbox.Person) {
	b := signedIn(p, byCard(who)).Open(p.URL + topology.RecordPath)
	for _, id := range b.Buttons("end")[1:] {
		b.Press("end", id)
	}
}

// filed relays the audit trail, and returns the details of the records of one action.
func filed(p *rig.Platform, action string) (details []string) {
	p.Runtime.Tick(topology.Housekeeping, topology.Relay)
	return column(p, `SELECT actor || ' ' || subject || ' ' || details FROM audit_records WHERE action = $1 ORDER BY id`, "lt.vartai."+action+".v1")
}

func column(p *rig.Platform, query string, args ...any) (values []string) {
	p.T.Helper()
	rows, err := p.SQL().DB.QueryContext(p.T.Context(), query, args...)
	require.NoError(p.T, err)
	defer rows.Close()
	for rows.Next() {
		values = append(values, "")
		require.NoError(p.T, rows.Scan(&values[len(values)-1]))
	}
	require.NoError(p.T, rows.Err())
	return values
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
