// Package bank simulates the banks that sign people in and take their payments.
package bank

import (
	"crypto"
	_ "embed"
	"slices"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
)

// BankPath is the sign-in page of the BANK-01 bank.
const BankPath = sandbox.StartPath + "bank/login"

//go:embed bank.html
var bankHTML string

var bankPage = web.NewPage[[]sandbox.Person](bankHTML)

// bank is a BANK-01 bank that asks for no password.
type bank struct {
	sandbox.BankEntry
	key crypto.Signer
	now func() time.Time

	mu   sync.Mutex
	last map[string]time.Time // by personal code
}

// Add serves the BANK-01 bank.
func Add(mux *sandbox.Server) error {
	key, err := mux.Bank.Signer()
	if err != nil {
		return err
	}
	b := &bank{BankEntry: mux.Bank, key: key, now: mux.Now, last: map[string]time.Time{}}
	mux.Page("GET "+BankPath, func(v *web.Visit) error { return bankPage.Show(v, sandbox.People) })
	mux.Page("POST "+BankPath, b.vouch)
	return nil
}

func (b *bank) vouch(v *web.Visit) error {
	i := slices.IndexFunc(sandbox.People, func(p sandbox.Person) bool { return p.Login == v.Field("person") })
	if i < 0 {
		return fault.BadRequest.Saying("the bank has no such customer")
	}
	p := sandbox.People[i]
	packet := bank01.Packet{Source: b.Code, Time: b.stamp(p), PersonCode: p.PersonalCode, FirstName: p.FirstName, LastName: p.LastName}
	if v.Field("answer") == "company" {
		packet.CompanyCode, packet.CompanyName = sandbox.Company.Code, sandbox.Company.Name
	}
	if v.Field("answer") == "late" {
		packet.Time = bank01.TimeOf(b.now().Add(-3 * time.Hour))
	}
	form, err := bank01.Sign(packet, charset.Charset{}, b.key)
	if err != nil {
		return err
	}
	if v.Field("answer") == "tampered" {
		form.Set("PERSON_CODE", sandbox.People[(i+1)%len(sandbox.People)].PersonalCode)
	}
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: b.CallbackURL, Fields: form})
}

// stamp never gives one person the same second twice. The packets would be identical, and the
// platform would refuse the second as a replay. People are not that fast, but scripts are.
func (b *bank) stamp(p sandbox.Person) bank01.Time {
	b.mu.Lock()
	defer b.mu.Unlock()
	at := b.now().Truncate(time.Second)
	if last := b.last[p.PersonalCode]; !at.After(last) {
		at = last.Add(time.Second)
	}
	b.last[p.PersonalCode] = at
	return bank01.TimeOf(at)
}
