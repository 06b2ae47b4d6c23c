//go:build full

package faults

import (
	"context"
	"fmt"
	"html"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// journey is what one worker of the load does over and over.
type journey struct {
	name  string
	pause time.Duration
	run   func(trip)
}

const (
	often  = 50 * time.Millisecond
	seldom = 500 * time.Millisecond

	aPayment, anAnswer, aPreview, aRetrieval = "payment", "answer", "preview", "retrieval"
)

var (
	// hasty journeys are given up at the first failure.
	hasty = []journey{
		spending(aTicket, often), spending(aCode, often),
		spending(aPacket, seldom), spending(aRestore, seldom), spending(aRefresh, seldom), spending(aSession, seldom),
		{"eIDAS", seldom, trip.byEIDAS}, {"LT ID", seldom, trip.byLTID}, {"card", seldom, trip.byCard},
		{"e-mail", seldom, saving("email", "kas%s@pastas.example")}, {"text message", seldom, saving("phone", "+3706%s")},
		{"administration", seldom, trip.administer},
	}
	// patient journeys repeat a request until it gets through, and so must reach their end.
	patient = []journey{
		{aPayment, often, trip.pay}, {anAnswer, often, trip.askUnseen}, {aPreview, often, trip.askWithPreview}, {aRetrieval, often, trip.retrieve},
	}
	journeys = slices.Concat(hasty, patient)
)

func names(some []journey, more ...string) []string {
	for _, j := range some {
		more = append(more, j.name)
	}
	return more
}

func spending(kind string, pause time.Duration) journey {
	return journey{kind, pause, func(t trip) { t.obtain(kind, secrets[kind]).spendTwice(t) }}
}

// cast are the outsiders that take part in the load.
type cast struct {
	service, trusted, fees *client.Client
	administrator          staff.Administrator
	adminBrowser           *browse.Browser

	turns  sync.Mutex
	people []regular
	orders atomic.Int64
	// leaving has the trusted system's people by ticket, loggedOut the sessions of which the OpenID
	// client was told, and ordered the payments by correlation.
	leaving, loggedOut, ordered sync.Map
}

// regular is someone who signs in again and again.
type regular struct {
	code, lastName string
	last           time.Time
}

func (c *cast) assemble(n *fleet.Node) {
	c.service, c.trusted, c.fees = trusting(n, n.Service.PID, "platform", "other"), trusting(n, n.Trusted.PID, "platform", "other"), trusting(n, "PAY1", "platform", "other")
	c.administrator, c.adminBrowser = n.Hire("Bandytoja", ""), browse.New(n.Transport)
	for i := range 40 {
		c.people = append(c.people, regular{code: rig.NewPersonalCode(), lastName: fmt.Sprintf("BANDOM%c%cIS", 'A'+i/10, 'A'+i%10)})
	}
	translateCitizenship(n)
}

// trusting returns a service's client that has the certificates of those signing keys.
func trusting(n *fleet.Node, pid string, keys ...string) *client.Client {
	config := client.Config{URL: n.URL, PID: pid, Key: rig.Key("service"), HTTPClient: n.HTTP()}
	for _, key := range keys {
		config.PlatformCertificates = append(config.PlatformCertificates, rig.Pair(key).Certificate)
	}
	service, err := client.New(config)
	require.NoError(n.T, err)
	return service
}

// translateCitizenship brings the translator into the load, since no shipped stylesheet needs it.
func translateCitizenship(n *fleet.Node) {
	const stylesheet = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
<xsl:template match="/"><proof><title data-translate-from="en">Citizenship</title><xsl:copy-of select="*"/></proof></xsl:template></xsl:stylesheet>`
	kind := rig.Offer("citizenship").Type
	kind.Distributions = slices.DeleteFunc(slices.Clone(kind.Distributions), func(d catalogue.Distribution) bool { return d.Format != asXML })
	kind.Distributions[0].Transformation, kind.Distributions[0].Language = "translated", lang.Lithuanian
	_, err := n.Store.EditCatalogue(n.T.Context(), func(evidencestore.Revisions) catalogue.Catalogue {
		return catalogue.Catalogue{EvidenceTypes: []catalogue.EvidenceType{kind}, Transformations: []catalogue.Transformation{{
			ID: "translated", Name: "Translated", Language: lang.Lithuanian,
			Chain: transform.Chain{Input: transform.XML, Steps: []transform.Step{{Kind: transform.XSLT, Stylesheet: stylesheet, Output: transform.XML}}},
		}}}
	}, "test", n.Now())
	require.NoError(n.T, err)
}

// nextPacket is about the regular whose turn it is. Two of one second would be the same packet.
func (c *cast) nextPacket(p *rig.Platform) bank01.Packet {
	c.turns.Lock()
	defer c.turns.Unlock()
	who := c.people[0]
	if who.last = who.last.Add(time.Second); who.last.Before(p.Now()) {
		who.last = p.Now()
	}
	c.people = append(c.people[1:], who)
	return bank01.Packet{Source: p.Bank.Code, Time: bank01.TimeOf(who.last), PersonCode: who.code, FirstName: "ŽYDRŪNAS", LastName: who.lastName}
}

// through signs in by a provider's own steps.
func (t trip) through(provider, lastName string, steps func(*rig.Browser)) {
	ticket := t.start(t.drill.service)
	b := t.Browser().Login(ticket).Press("provider", provider)
	steps(b)
	b.Press("decision", "allow")
	who, err := t.drill.service.Collect(t.T.Context(), ticket)
	require.NoError(t.T, err)
	t.drill.received("the packet", lastName, who.Subject["lastName"])
}

func (t trip) byEIDAS() {
	t.through("auth.eidas", "Erfunden", func(b *rig.Browser) { b.Press("person", "greta") })
}

func (t trip) byLTID() {
	who := sandbox.People[3]
	t.through("auth.signatureProvider", who.LastName, func(b *rig.Browser) {
		require.NotEmpty(t.T, b.Fill("step", "start", "personal_code", who.PersonalCode).TextOf("control-code"), b.Problem())
		t.Browser().Open(t.LTID.DeviceURL).Fill("decision", "confirm", "answer", "")
		b.Press("step", "check")
	})
}

var cardNonce = regexp.MustCompile(`data-nonce="([^"]*)"`)

func (t trip) byCard() {
	card, who := t.Cards[0], sandbox.People[2]
	t.through(card.ID, who.LastName, func(b *rig.Browser) {
		nonce := cardNonce.FindStringSubmatch(b.Source)
		require.NotNil(t.T, nonce, b.Problem())
		b.Open(card.ReaderURL+"?nonce="+url.QueryEscape(html.UnescapeString(nonce[1]))).Fill("person", who.Login, "answer", "").Press("", "")
	})
}

// saving is a new person who gives a contact, and so is sent a code. Each has their own, since a recipient gets few.
func saving(field, form string) func(trip) {
	var people atomic.Int64
	return func(t trip) {
		contact := fmt.Sprintf(form, fmt.Sprintf("%07d", people.Add(1)))
		b := t.AtReview(t.start(t.drill.service), t.Packet()).Open(t.URL + topology.ProfilePath)
		require.Equal(t.T, http.StatusOK, b.Fill("action", "save", field, contact).Status, b.Problem())
		require.NotEmpty(t.T, b.Buttons("confirm"))
	}
}

func (t trip) administer() {
	b, who, users := t.Browser(), t.drill.administrator, t.URL+topology.AdminPath+"users"
	b.Client = t.drill.adminBrowser
	if b.Open(users).URL.Path == console.SignInPath {
		require.NotEmpty(t.T, b.Buttons("do"), b.Problem())
		packet := t.Packet()
		packet.PersonCode = string(who.PersonalCode)
		b.Press("do", b.Buttons("do")[0]).Press("provider", t.Bank.ID).Submit(t.BankForm(packet)).Open(users)
	}
	require.Contains(t.T, b.TextOf("rows"), who.LastName, b.Text())
}

func (t trip) pay() {
	n := t.drill.orders.Add(1)
	o := &order{story: stories[int(n)%len(stories)], id: strconv.FormatInt(n, 10), cents: 1 + rand.Int64N(1_000_000), visitor: visitor{browse.New(t.Transport)}}
	t.drill.ordered.Store(o.id, o)
	require.NoError(t.T, o.run(t.T.Context(), t.drill.fees, t.URL+feesPath))
	t.promise("the result of a payment", func(t trip) {
		var stored []paymentstore.Payment
		for p, err := range t.drill.Store.Payments(t.T.Context(), paymentstore.PaymentFilter{Correlation: o.id}) {
			require.NoError(t.T, err)
			stored = append(stored, p)
		}
		require.Len(t.T, stored, 1)
		o.requireSettled(t.T, stored[0])
	}, inSQL)
}

// ask has another state ask for someone's evidence. If the platform says that it cannot be had, the journey has failed.
func (t trip) ask(kind string, person int, steps ...func(*asker, context.Context) error) {
	a := newAsker(t.drill.Node, kind, person, asXML)
	require.NoError(t.T, a.take(t.T.Context(), steps))
	for {
		require.NoError(t.T, t.T.Context().Err())
		for _, reply := range a.replies() {
			if answer, err := abroad.Unpack(reply.Message); err == nil && answer.RequestID == a.latest {
				require.Equal(t.T, edm.Code(""), answer.Exception.Code, answer.Exception.Detail)
				t.promise("one answer, with the right document", func(t trip) { a.requireAnswered(t.T) }, inSQL)
				return
			}
		}
		time.Sleep(often)
	}
}

func (t trip) askUnseen() { t.ask("citizenship", rand.N(3), (*asker).askUnseen) }

func (t trip) askWithPreview() {
	t.ask("birth", rand.N(2), (*asker).ask, (*asker).askAgain, (*asker).view, (*asker).share)
}

func (t trip) retrieve() {
	s := newSeeker(t.drill.Node, finlandPDF, withoutPreview)
	require.NoError(t.T, s.take(t.T.Context(), []func(*seeker, context.Context) error{(*seeker).view, (*seeker).confirm, (*seeker).collect}))
	t.promise("one request, and its document", func(t trip) { s.requireHandedOver(t.T) }, inSQL)
}
