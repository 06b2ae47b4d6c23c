package access

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// The model knows, apart from the platform, which rights stand at each moment. It plays random
// grants, revocations, register changes and sign-outs between the steps of sign-ins, and judges
// every release. RAPID_SEED chooses other plays.

const plays, movesPerPlay = 3, 500

var residents = []sandbox.Person{zydrunas, egle, ceslovas}

// visitor is a browser with a session.
type visitor struct {
	*rig.Browser
	// resident is zero for Jānis.
	resident sandbox.Person
	ended    bool
	restored bool
}

type modelMandate struct {
	id              string
	holder, grantor sandbox.Person
	byJanis         bool
	revoked         bool
}

// pending is a review that is open, or a ticket that is allowed or can be restored.
type pending struct {
	by         *visitor
	pid        string
	forCompany bool
	form       browse.Form
	ticket     string
	// as is who the visitor was when they allowed it.
	as sandbox.Person
}

type model struct {
	*world
	random *rand.Rand
	seen   map[string]int

	ids      map[sandbox.Person]string
	isHead   map[sandbox.Person]bool
	linked   sandbox.Person
	visitors []*visitor
	mandates []*modelMandate

	reviews, allowed, restorable []pending
}

func pick[T any](m *model, all []T) (one T, _ bool) {
	if len(all) == 0 {
		return one, false
	}
	// The latest ones, so that most moves are about something that is still alive.
	return all[len(all)-1-m.random.IntN(min(len(all), 5))], true
}

func take(m *model, from *[]pending) (p pending, _ bool) {
	if len(*from) == 0 {
		return p, false
	}
	i := m.random.IntN(len(*from))
	p, *from = (*from)[i], slices.Delete(slices.Clone(*from), i, i+1)
	return p, true
}

func (m *model) anyResident() sandbox.Person { return residents[m.random.IntN(len(residents))] }

func (m *model) live() (*visitor, bool) {
	return pick(m, slices.DeleteFunc(slices.Clone(m.visitors), func(v *visitor) bool { return v.ended }))
}

// is returns the resident that a visitor may be taken for now.
func (m *model) is(v *visitor) sandbox.Person { return cmp.Or(v.resident, m.linked) }

func (m *model) mayActForCompany(who sandbox.Person) bool {
	return m.isHead[who] || slices.ContainsFunc(m.mandates, func(d *modelMandate) bool {
		return d.holder == who && !d.revoked && m.isHead[d.grantor] && (!d.byJanis || m.linked == d.grantor)
	})
}

func (m *model) signIn() {
	v := &visitor{}
	if m.random.IntN(3) == 0 {
		v.Browser = signedIn(m.Platform, asJanis(signin.Substantial))
	} else {
		v.resident = m.anyResident()
		v.Browser = signedIn(m.Platform, byBank(v.resident))
	}
	m.visitors = append(m.visitors, v)
}

func (m *model) end(v *visitor) {
	v.ended = true
	for _, other := range m.visitors {
		other.ended = other.ended || other.restored && other.resident == v.resident
	}
}

func (m *model) leave() {
	v, ok := m.live()
	switch {
	case !ok || m.page(v.Browser, topology.CataloguePath).TextOf("who") == "":
	case v.restored || v.resident == (sandbox.Person{}) || m.random.IntN(2) == 0:
		m.signOut(v.Browser)
		m.end(v)
	default: // from the record, in another browser
		id := m.page(v.Browser, topology.RecordPath).Buttons("end")[0]
		m.page(signedIn(m.Platform, byBank(v.resident)), topology.RecordPath).Press("end", id)
		m.end(v)
	}
}

func (m *model) changeHead() {
	who := m.anyResident()
	m.isHead[who] = !m.isHead[who]
	m.setHeads(slices.DeleteFunc(slices.Clone(residents), func(p sandbox.Person) bool { return !m.isHead[p] })...)
}

func (m *model) changeLink() {
	if m.linked = m.anyResident(); m.random.IntN(4) == 0 {
		m.linked = sandbox.Person{}
	}
	m.linkJanis(m.linked)
}

// manage sends the mandates' form whether or not the page would offer it.
func (m *model) manage() {
	v, ok := pick(m, m.visitors)
	if !ok {
		return
	}
	day, holder := m.Now().Add(24*time.Hour).Format(time.DateOnly), m.anyResident()
	today := m.Now().In(vilnius.Zone()).Format(time.DateOnly)
	fields := url.Values{"company": {sandbox.Company.Code}, "id": {uuid.NewString()}, "holder": {holder.PersonalCode}, "name": {"N"}, "from": {today}, "until": {day}}
	mandate, exists := pick(m, m.mandates)
	action := []string{"grant", "grant", "revoke", "confirm"}[m.random.IntN(4)]
	if action != "grant" && exists {
		fields.Set(action, mandate.id)
	}
	stored := func() []string {
		return column(m.Platform, `SELECT details FROM audit_records WHERE action LIKE '%.mandate.%'`)
	}
	before := stored()
	v.Submit(browse.Form{Action: m.URL + topology.MandatesPath, Fields: fields})
	if len(stored()) == len(before) {
		m.seen["mandate unchanged"]++
		return
	}
	who := m.is(v)
	require.True(m.T, !v.ended && !v.restored && m.isHead[who], "a mandate was changed with no right")
	switch byJanis := v.resident == (sandbox.Person{}); {
	case fields.Has("revoke"):
		mandate.revoked = true
	case fields.Has("confirm"):
		mandate.grantor, mandate.byJanis = who, byJanis
	default:
		mandate = &modelMandate{id: fields.Get("id"), holder: holder, grantor: who, byJanis: byJanis}
		m.mandates = append(m.mandates, mandate)
	}
	require.NotEqual(m.T, mandate.holder, mandate.grantor)
	m.seen["mandate changed"]++
}

func (m *model) openReview() {
	v, ok := m.live()
	if !ok {
		return
	}
	p := pending{by: v, pid: []string{"PLAIN", "SYSTEM"}[m.random.IntN(2)]}
	if m.enter(v.Browser, p.pid); needsSignIn(v.Browser) {
		return
	}
	if roles := v.Link("Act for"); roles != "" && slices.Contains(v.Fetch(roles).Buttons("role"), companyRole) {
		v.Open(roles).Press("role", companyRole)
	}
	p.form, p.forCompany = v.Form("decision", "allow"), v.Items()["lt-company-code"] != ""
	m.reviews = append(m.reviews, p)
}

func (m *model) allow() {
	p, ok := take(m, &m.reviews)
	if !ok {
		return
	}
	p.ticket, p.as = ticketOn(p.by.Submit(p.form)), m.is(p.by)
	hasRight := !p.by.ended && (!p.forCompany || m.mayActForCompany(p.as))
	switch {
	case p.ticket != "":
		require.True(m.T, hasRight, "allowed on a right that has ended")
		m.allowed = append(m.allowed, p)
		m.seen[fmt.Sprint("allowed, for a company ", p.forCompany)]++
	case p.by.ended:
		m.seen["refused for its session"]++
	case !hasRight:
		m.seen["refused for its role"]++
	case p.by.resident != (sandbox.Person{}) && !p.forCompany && !p.by.restored:
		m.T.Fatalf("refused for no reason: %s", p.by.Text())
	}
}

func (m *model) collectOne() {
	p, ok := take(m, &m.allowed)
	if !ok {
		return
	}
	got := m.collect(p.pid, p.ticket)
	if got == nil {
		m.seen["not collected"]++
		return
	}
	require.False(m.T, p.by.ended, "collected after its session ended")
	person := got.Subject
	if p.forCompany {
		person = got.Proxy
	}
	require.Equal(m.T, p.as.PersonalCode, person["lt-personal-code"])
	for resident, id := range m.ids {
		require.False(m.T, person["id"] == id && resident != p.as, "released under someone else's id")
	}
	if p.by.resident != (sandbox.Person{}) {
		require.Equal(m.T, m.ids[p.as], person["id"], "a resident's id never changes")
		if p.pid == "SYSTEM" {
			m.restorable = append(m.restorable, p)
		}
	}
	m.seen[fmt.Sprint("collected, for Jānis ", p.by.resident == sandbox.Person{})]++
}

func (m *model) restoreOne() {
	p, ok := take(m, &m.restorable)
	if !ok {
		return
	}
	b := m.restore(p.ticket)
	if b.TextOf("who") == "" {
		m.seen["not restored"]++
		return
	}
	require.False(m.T, p.by.ended, "restored after its session ended")
	m.visitors = append(m.visitors, &visitor{Browser: b, resident: p.by.resident, restored: true})
	m.seen["restored"]++
}

func TestNothingIsReleasedOnARightThatHasEnded(t *testing.T) {
	first, _ := strconv.ParseUint(cmp.Or(os.Getenv("RAPID_SEED"), "1"), 10, 64)
	seen := map[string]int{}
	for play := range uint64(plays) {
		t.Run(fmt.Sprint("play ", play), func(t *testing.T) {
			m := &model{
				world: start(t, "limits: {browser_requests_per_minute: 100000}"), random: rand.New(rand.NewPCG(first, play)), seen: seen,
				ids: map[sandbox.Person]string{}, isHead: map[sandbox.Person]bool{zydrunas: true},
			}
			for _, who := range residents {
				m.ids[who] = m.idOf(byBank(who))
			}
			moves := []func(){
				m.signIn, m.signIn, m.leave, m.leave, m.changeHead, m.changeLink, m.manage, m.manage, m.manage,
				m.openReview, m.openReview, m.openReview, m.openReview, m.openReview, m.allow, m.allow, m.allow, m.allow, m.collectOne, m.collectOne, m.restoreOne,
			}
			for range movesPerPlay {
				moves[m.random.IntN(len(moves))]()
			}
		})
	}
	t.Log(seen)
	require.Len(t, seen, 11, "the plays must reach every ending")
}
