package journeys

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestOurGatewaysRefusalIsNotBlamedOnTheOtherCountry(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	p.Runtime.Peers.Gateway.KnowOnlyVersion1()
	_, b := searching(p)
	b.Pick("country", "Finland").Pick("type", "Birth").Pick("provider", "Example Parish").Pick("format", "PDF").Press("action", "ask").Settled()
	require.NotEmpty(t, b.TextOf("unsent"))
	require.NotContains(t, b.Text(), "other country")
	flagged, err := p.SQL().FlaggedMessages(t.Context(), time.Time{}, 1)
	require.NoError(t, err)
	require.Regexp(t, "EBMS:0010.*PMode.*ExchangeId and SpecificationId", flagged[0].Problem)
}

func TestAnotherApplicationsMessageIsLeftAlone(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	c := unseen(p, resident)
	header := strings.Replace(string(xmldoc.Write(c.Pack(c.Request).Element())), ">QueryManager<", ">e-Invoice<", 1)
	p.Runtime.Peers.Gateway.Inject("invoice@abroad.example", []byte(`<Envelope xmlns="`+domibus.SOAPNamespace+`"><Header>`+header+
		`</Header><Body><retrieveMessageResponse xmlns="`+domibus.Namespace+`"/></Body></Envelope>`))
	tickEvidence(p, 0)
	tickEvidence(p, time.Minute)
	require.Empty(t, rig.Objects(t, p.Runtime.S3), "nothing of it is kept")
	require.Len(t, c.Send().Answer().Documents, 1)

	pending, err := p.Evidence.Gateway.Client(http.DefaultClient).Pending(t.Context())
	require.NoError(t, err)
	require.Equal(t, []string{"invoice@abroad.example"}, pending)
	m, err := p.SQL().Message(t.Context(), pending[0], true)
	require.NoError(t, err)
	require.Equal(t, evidence.Foreign, m.State)
	require.False(t, m.IsFlagged())
}

func TestDocumentsThatOurGatewayRefusesBecomeAnError(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	p.Runtime.Peers.Gateway.LimitPayloads(1)
	c := p.Conversation("birth", resident)
	link := c.Link()
	c.Again(link)
	b := started(p, link).Press("decision", "allow").Settled()
	require.Contains(t, c.Answer().Exception.Detail, "our access point could not send")
	require.Contains(t, b.Text(), "The fault is on our side")
	require.Contains(t, p.Log.String(), "max_payloads")
}
