//go:build full

package browser

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestPayingAFee(t *testing.T) {
	const dearBank = `payment_banks: [{id: dear, name: {lt: Brangusis bankas, en: Dear Bank}, url: "https://bank.test/", code: DEAR,
  client_id: VARTAI, key: platform.key, certificates: [bank.crt], commission: "0.29"}]`
	inBothLanguages(t, dearBank, func(t *testing.T, p *rig.Platform, b *tab, language string) {
		b.open(p.Payments.FeeURL)
		b.audit("fee", language, "#pay")
		b.click("#pay")
		b.audit("payment", language, "[data-state=created]")
		page := eval[string](b, "location.href")
		b.click("[value=sandbox]")
		b.audit("payment-bank", language, "[name=outcome]")
		require.Equal(t, "bank.test", eval[string](b, "location.hostname"))
		b.open(page)
		b.audit("payment-started", language, "[data-state=started]")
		b.click("[value=sandbox]")
		b.click("[value=accept]")
		b.audit("payment-accepted", language, "[data-state=accepted]")

		b.open(p.Payments.OrdersURL)
		b.audit("payment-orders", language, "[name=confirm]")
		b.click("[name=confirm]")
		b.await("[name=confirm]")
		b.open(page)
		b.audit("payment-paid", language, "[data-state=paid]")
		b.click("[value=return]")
		b.audit("fee-told", language, "#told")
		require.Equal(t, "service.test", eval[string](b, "location.hostname"))
		require.Equal(t, "paid", b.text("[data-item=browser] dd"))

		b.click("#pay")
		b.click("[value=deny]")
		b.audit("payment-cancelled", language, "[data-state=cancelled]")
		b.click("[value=return]")
		require.Equal(t, "cancelled", b.text("[data-item=browser] dd"))

		b.open(page)
		b.await("[value=return]")
		eval[bool](b, `document.querySelector("main form").setAttribute("action", "`+topology.PaymentRequestPath+`"); true`)
		b.click("[value=return]")
		b.audit("payment-refused", language, "#error-code")
	})
}
