package journeys

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAReplyInAnotherCharsetPaysAndIsFlagged(t *testing.T) {
	k := newTill(t, rig.Options{})
	for _, name := range []string{"iso-8859-13", "windows-1257"} {
		y := k.open(k.order()).choose("sandbox")
		usual, fields, bank := y.reply("1111", nil), banklink.Fields{}, merchant.Presets["standard"]
		for field := range usual.Fields {
			fields[field] = usual.Fields.Get(field)
		}
		fields["VK_SND_NAME"] = "UAB „Ūla“"
		require.NoError(t, bank.Charset.UnmarshalText([]byte(name)))
		form, err := bank.Sign("1111", fields, rig.Key("bank"))
		require.NoError(t, err)
		for range 2 {
			require.Equal(t, http.StatusOK, k.call(browse.Form{Action: usual.Action, Fields: form}))
		}
		y.is(payment.Paid, client.Paid)
		require.Equal(t, "UAB „Ūla“", y.results()[0].Payer)
		require.Equal(t, []payment.Flag{payment.OtherCharset}, y.stored().Flags)
		history, err := k.SQL().PaymentHistory(t.Context(), y.id)
		require.NoError(t, err)
		var details string
		for _, h := range history {
			details += h.Detail
		}
		require.Equal(t, 1, strings.Count(details, "{charset: "+name+"}"))

		said, sound := checkBankReply(t, form.Encode(), check.Options{Config: bankSandboxConfig(k.Platform)})
		require.False(t, sound)
		require.Contains(t, said, "charset: "+name)
	}
}

func TestTheIntegratorIsToldOfACutPurpose(t *testing.T) {
	k := newTill(t, rig.Options{})
	order := k.order()
	order.Message = strings.Repeat("ž", 100) + " byla A-2026/17"
	kept := strings.Repeat("ž", 59) + " byla A-2026/17"
	y := k.open(order).choose("sandbox")
	require.Equal(t, kept+" Nr. "+y.asked.Fields.Get("VK_STAMP"), y.asked.Fields.Get("VK_MSG"))
	statuses, err := k.service.PaymentStatuses(t.Context(), order.Correlation)
	require.NoError(t, err)
	require.Equal(t, kept, statuses[0].CutPurpose)
	require.Contains(t, k.Log.String(), "message was cut")
	require.NotContains(t, k.Log.String(), "A-2026")

	form, err := k.service.PaymentForm(order)
	require.NoError(t, err)
	for _, opts := range []check.Options{{}, {Config: bankSandboxConfig(k.Platform)}} {
		said, sound := checkBankReply(t, form.Fields.Encode(), opts)
		require.True(t, sound, said)
		require.Contains(t, said, "message would be cut to 74 characters")
	}
}
