//go:build full

package browser

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// leaveTraces signs someone in, takes a fee and exchanges evidence both ways, so that no list is empty.
func leaveTraces(t *testing.T, p *rig.Platform) (paymentID string) {
	p.Allowed()
	form, err := p.ClientOf(p.Payments.PID, "service").PaymentForm(client.Payment{SenderID: "1", ReturnURL: p.Payments.ReturnURL, Cents: 1250, Correlation: "order-1"})
	require.NoError(t, err)
	payer := p.Browser().Submit(browse.Form(form))
	paymentID = payer.TextOf("payment-id")
	payer.Submit(payer.Press("provider", "sandbox").Form("", "")).Press("outcome", "accept")

	offers, err := edelivery.Offers()
	require.NoError(t, err)
	p.Conversation(offers[0].Type.ID, sandbox.People[1]).Link()
	p.Manner("preview")
	p.Browser().Open(p.Manifest.Portal.SERURL+"?language=en").Press("action", "start").SignInAs(sandbox.People[1]).
		Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled().
		Press("action", "preview").Press("decision", "allow").Settled().Press("decision", "allow").Settled()
	p.Runtime.Tick(topology.Housekeeping, topology.Relay)
	p.Runtime.Tick(topology.Housekeeping, topology.Tally)
	return paymentID
}

func TestMonitoringScreens(t *testing.T) {
	inBothLanguages(t, "", func(t *testing.T, p *rig.Platform, b *tab, language string) {
		const firstRow = "#rows tbody a"
		payment := "payments/" + leaveTraces(t, p)
		b.auditScreens(p, language, []screen{
			{"home", "", ""}, {"jobs", "jobs", ""}, {"settings", "settings", ""}, {"partners", "partners", ""},
			{"audit", "action-audit?from=", ""}, {"audit-record", "action-audit?from=", firstRow}, {"sign-ins", "identity-audit?from=", ""},
			{"incoming", "incoming-requests?from=", firstRow}, {"outgoing", "outgoing-requests?from=", ""}, {"flagged", "flagged-messages", ""},
			{"ser-processes", "ser-processes", ""}, {"ser-process", "ser-processes", firstRow},
			{"payments", "payments", ""}, {"payment", payment, ""}, {"payment-confirm", payment + "/confirm", ""}, {"reconcile", "payments/reconcile", "#submit"},
		}...)
	})
}
