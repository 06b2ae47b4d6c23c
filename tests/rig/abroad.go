package rig

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
)

// Offer returns a shipped evidence type.
func Offer(id string) catalogue.Offer {
	offers := must(edelivery.Offers())
	return offers[slices.IndexFunc(offers, func(o catalogue.Offer) bool { return o.Type.ID == id })]
}

// Conversation is another state's talk with a platform in this process, through the spare gateway.
type Conversation struct {
	ID string
	// Request is the first one. Change it before Send.
	Request  edm.Request
	gateway  domibus.Client
	platform *Platform
	seen     int
}

// Conversation prepares a request for someone's evidence, as XML.
func (p *Platform) Conversation(kind string, who sandbox.Person) *Conversation {
	request := abroad.Request(Offer(kind), who.Subject(), p.Now())
	request.Distribution.Format = "application/xml"
	return &Conversation{ID: uuid.NewString(), Request: request, gateway: p.Evidence.Spare.Client(&http.Client{Transport: p.Transport}), platform: p}
}

// Pack returns the message that would carry a request.
func (c *Conversation) Pack(request edm.Request) ebms.Message {
	return abroad.Pack(request, c.platform.Evidence.Spare.Party, c.ID)
}

// Submit sends any message.
func (c *Conversation) Submit(m ebms.Message) *Conversation {
	c.platform.T.Helper()
	require.NoError(c.platform.T, c.gateway.Submit(c.platform.T.Context(), m))
	return c
}

// Send sends the first request.
func (c *Conversation) Send() *Conversation { return c.Submit(c.Pack(c.Request)) }

// Again sends a second request, and returns its id.
func (c *Conversation) Again(link string) string {
	second := abroad.Again(c.Request, link, c.platform.Now())
	c.Submit(c.Pack(second))
	c.platform.Runtime.Settle()
	return second.ID
}

// Answers waits until the platform is idle, and returns the replies that are new.
func (c *Conversation) Answers() (answers []abroad.Answer) {
	c.platform.T.Helper()
	c.platform.Runtime.Settle()
	for _, entry := range c.platform.Runtime.Peers.Network.Log() {
		if entry.Conversation == c.ID && entry.From == c.platform.Evidence.Gateway.Party {
			answer, err := abroad.Unpack(entry.Message)
			require.NoError(c.platform.T, err)
			require.Equal(c.platform.T, answer.Exception.Code != "", entry.Action == ebms.Exception)
			answers = append(answers, answer)
		}
	}
	answers, c.seen = answers[c.seen:], len(answers)
	return answers
}

// Answer returns the one new reply.
func (c *Conversation) Answer() abroad.Answer {
	c.platform.T.Helper()
	answers := c.Answers()
	require.Len(c.platform.T, answers, 1, "%s", c.platform.Log)
	return answers[0]
}

// Link sends the first request, and returns the preview link that answers it.
func (c *Conversation) Link() string {
	c.platform.T.Helper()
	invitation := c.Send().Answer()
	require.Equal(c.platform.T, edm.NotAuthorized, invitation.Exception.Code, invitation.Exception.Detail)
	require.Equal(c.platform.T, c.Request.ID, invitation.RequestID)
	return invitation.Exception.PreviewLocation
}

// Fill presses a button with some fields set, given as names and values in turn.
func (b *Browser) Fill(name, value string, fields ...string) *Browser {
	b.platform.T.Helper()
	form := b.Form(name, value)
	for pair := range slices.Chunk(fields, 2) {
		form.Fields.Del(pair[0])
	}
	for pair := range slices.Chunk(fields, 2) {
		form.Fields.Add(pair[0], pair[1])
	}
	return b.Submit(form)
}

// Pick continues with a list's option, given by the start of its text.
func (b *Browser) Pick(list, label string) *Browser {
	b.platform.T.Helper()
	require.NotEmpty(b.platform.T, b.Option(list, label), "no %s for %s in: %s", label, list, b.Text())
	return b.Fill("action", "next", list, b.Option(list, label))
}

// Manner tells the sandbox's other states how to answer.
func (p *Platform) Manner(manner string) {
	p.T.Helper()
	require.Empty(p.T, p.Browser().Submit(browse.Form{Action: p.Evidence.ProviderURL, Fields: url.Values{"manner": {manner}}}).Problem())
}

// Settled loads the page again once the platform is idle.
func (b *Browser) Settled() *Browser {
	b.platform.T.Helper()
	b.platform.Runtime.Settle()
	return b.Open(b.URL.String())
}

// Fetch returns what an address serves to this browser, and stays on the page.
func (b *Browser) Fetch(address string) *Browser {
	b.platform.T.Helper()
	other := *b
	return other.Open(address)
}

// Original returns the file behind a link to a document, as it would be sent.
func (b *Browser) Original(label string) *Browser {
	b.platform.T.Helper()
	return b.Fetch(b.Link(label) + "&original")
}

// SignInAs goes from the choice of providers through the sandbox's bank.
func (b *Browser) SignInAs(who sandbox.Person) *Browser {
	b.platform.T.Helper()
	packet := b.platform.Packet()
	packet.PersonCode, packet.FirstName, packet.LastName = who.PersonalCode, strings.ToUpper(who.FirstName), strings.ToUpper(who.LastName)
	// A packet is taken once, and two of one second would be the same.
	packet.Time = bank01.TimeOf(b.platform.Now().Add(time.Duration(signIns.Add(1)%240-120) * time.Second))
	return b.Press("provider", b.platform.Bank.ID).Submit(b.platform.BankForm(packet))
}

var signIns atomic.Int64
