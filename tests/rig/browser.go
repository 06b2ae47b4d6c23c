package rig

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"sync/atomic"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
)

// Browser is a person's browser, and the page it shows. Any failure ends the test.
type Browser struct {
	*browse.Page
	Client   *browse.Browser
	platform *Platform
}

// Browser returns a new browser.
func (p *Platform) Browser() *Browser { return &Browser{Client: browse.New(p.Transport), platform: p} }

// Login opens the login page, in English.
func (b *Browser) Login(ticket string) *Browser {
	b.platform.T.Helper()
	return b.Open(b.platform.LoginURL + "?language=en&ticket=" + url.QueryEscape(ticket))
}

// Open goes to an address.
func (b *Browser) Open(address string) *Browser {
	b.platform.T.Helper()
	return b.arrive(b.Client.Open(b.platform.T.Context(), address))
}

// Submit posts a form.
func (b *Browser) Submit(form browse.Form) *Browser {
	b.platform.T.Helper()
	return b.arrive(b.Client.Submit(b.platform.T.Context(), form))
}

func (b *Browser) arrive(page *browse.Page, err error) *Browser {
	b.platform.T.Helper()
	require.NoError(b.platform.T, err)
	b.Page = page
	return b
}

// Form returns what a button would post. The empty name means a hand-over's button.
func (b *Browser) Form(name, value string) browse.Form {
	b.platform.T.Helper()
	form, err := b.Page.Press(name, value)
	require.NoError(b.platform.T, err)
	return form
}

// Press presses a button.
func (b *Browser) Press(name, value string) *Browser {
	b.platform.T.Helper()
	return b.Submit(b.Form(name, value))
}

// Problem returns the code on an error page, or "".
func (b *Browser) Problem() string { return b.TextOf("error-code") }

// AtBank opens a ticket in a new browser and chooses the sandbox's bank.
func (p *Platform) AtBank(ticket string) *Browser {
	p.T.Helper()
	return p.Browser().Login(ticket).Press("provider", p.Bank.ID)
}

// AtReview goes on from AtBank to the review page, as the person in the packet.
func (p *Platform) AtReview(ticket string, packet bank01.Packet) *Browser {
	p.T.Helper()
	return p.AtBank(ticket).Submit(p.BankForm(packet))
}

// Allowed returns a ticket that a new person has allowed, and who they are.
func (p *Platform) Allowed() (string, bank01.Packet) {
	p.T.Helper()
	ticket, packet := p.Ticket(), p.Packet()
	p.AtReview(ticket, packet).Press("decision", "allow")
	return ticket, packet
}

var customers = func() *atomic.Int64 {
	var n atomic.Int64
	n.Store(rand.Int64N(100_000))
	return &n
}()

// NewPersonalCode returns a valid code that this process has not used.
func NewPersonalCode() string {
	n := customers.Add(1)
	digits := fmt.Sprintf("3%02d%02d%02d99%d", n/3360%100, n/280%12+1, n/10%28+1, n%10)
	return digits + string(signin.CheckDigit(digits))
}

// Packet returns what the sandbox's bank would say now about a person not seen before.
func (p *Platform) Packet() bank01.Packet {
	return bank01.Packet{
		Source: p.Bank.Code, Time: bank01.TimeOf(p.Now()), PersonCode: NewPersonalCode(), FirstName: "ŽYDRŪNAS", LastName: "PAVYZDAITIS",
	}
}

// BankForm signs a packet as the sandbox's bank.
func (p *Platform) BankForm(packet bank01.Packet) browse.Form {
	return browse.Form{Action: p.Bank.CallbackURL, Fields: must(bank01.Sign(packet, charset.Charset{}, Key("bank")))}
}
