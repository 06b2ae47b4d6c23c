//go:build full

package browser

import (
	"crypto"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestThePersonsRecord(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		ula, record := sandbox.People[1], p.URL+topology.RecordPath
		b.open(p.Bank.LoginURL)
		b.click("[value=ula]")
		b.click("[href='/portal/record']")
		b.audit("record-empty", language, "#sessions")

		use := func(steps ...string) {
			b.open(p.URL + "/portal/")
			b.click("[value=" + p.Service.PID + "]")
			for _, step := range steps {
				b.click(step)
			}
			b.await("[value=allow]")
			eval[bool](b, `document.querySelector("[name=remember]").checked = true`)
			b.click("[value=allow]")
			b.await("#received")
		}
		use()
		use("[href$='/role']", "[value^=child]")
		use("[href$='/role']", "[value^=employee]")
		receiver := payment.Receiver{Name: "Pavyzdžių ministerija", IBAN: payment.IBAN(p.Payments.IBAN)}
		for _, id := range []string{"1", "2", "3", "4", "5", "6"} {
			order := payment.Order{
				Contract: p.Payments.PID, Amount: 1250, Currency: payment.EUR, Message: "Rinkliava už leidimą Nr. " + id,
				ThirdParty: map[string]string{"payerCode": ula.PersonalCode},
			}
			_, err := p.SQL().CreatePayment(t.Context(), payment.New(id, id, order, receiver, crypto.SHA256, p.Now(), time.Hour))
			require.NoError(t, err)
		}
		asked := p.Conversation("citizenship", ula)
		asked.Request.PreviewPossible = false
		asked.Send().Answer()
		p.Browser().Open(record).SignInAs(ula)
		p.Runtime.Tick(topology.Housekeeping, topology.Relay)

		b.open(record)
		b.audit("record", language, "#exchanges li")
		b.click("#payments a")
		b.audit("record-older", language, "section:only-of-type li")
		b.open(record)
		b.click("[name=withdraw]")
		b.await("#done")
		b.click("#sessions li + li button")
		b.audit("record-ended", language, "#sessions li:only-child")
		b.click("[name=end]")
		b.await("[value=sign-in]")

		b.open(record)
		b.await("[name=provider]")
	})
}
