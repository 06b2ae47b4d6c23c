package ebms_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const conversation = "7b961174-0000-4000-8000-5872cc47d68c"

var message = ebms.Message{
	Header: ebms.Header{
		MessageID: "m@example", Time: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC), Conversation: conversation, Action: ebms.Request,
		From: ebms.Party{ID: "A", Type: "a"}, To: ebms.Party{ID: "B", Type: "b"}, Sender: ebms.Party{ID: "ž<", Type: "s"}, Recipient: ebms.Party{ID: "urn:r"},
	},
	Parts: []ebms.Part{{ID: "cid:pdf", MediaType: "application/pdf"}, {ID: "cid:body", MediaType: "Application/X-EBRS+xml; charset=UTF-8"}},
}

func written(m ebms.Message) string { return string(xmldoc.Write(m.Element())) }

func read(t *testing.T, text string) (ebms.Message, ebms.Findings) {
	root, err := xmldoc.Parse([]byte(text), xmldoc.Options{})
	require.NoError(t, err)
	return ebms.Read(root)
}

func TestAHeaderIsReadAsWritten(t *testing.T) {
	second := message
	second.Exchange, second.Specification = "e", "oots-edm:v2.0"
	for _, m := range []ebms.Message{message, second} {
		got, findings := read(t, written(m))
		require.Zero(t, findings)
		require.Equal(t, m, got)
	}
	require.NotContains(t, written(message), "ExchangeId")
	body, _ := message.Body()
	require.Equal(t, "cid:body", body.ID)
	require.Equal(t, ebms.Header{
		MessageID: "r", Conversation: conversation, Action: ebms.Response, From: message.To, To: message.From,
		Sender: message.Recipient, Recipient: message.Sender, Exchange: "e", Specification: "oots-edm:v2.0",
	}, second.Reply("r", ebms.Response, time.Time{}))
}

func TestFaults(t *testing.T) {
	for _, c := range []struct{ from, to, broken, tolerated string }{
		{from: "05.000Z", to: "05"},
		{from: "<eb:PartyInfo>", to: "<eb:Novelty/><eb:PartyInfo>"},
		{from: "originalSender", to: "OriginalSender", tolerated: "not a property"},
		{from: "05.000Z", to: "noon", tolerated: "Timestamp"},
		{from: "/gateway", to: "/other", tolerated: "Role must be"},
		{from: "binding:1.0", to: "binding:9", tolerated: "its type"},
		{from: conversation, to: "talk", tolerated: "UUID"},
		{from: ` type="a"`, tolerated: "must have a type"},
		{from: "cid:pdf", to: "pdf", tolerated: "cid:"},
		{from: "200704/", to: "200704", broken: "namespace"},
		{from: "m@example", broken: "MessageId: must have 1 to 255"},
		{from: "m@example", to: strings.Repeat("m", 256), broken: "MessageId: must have 1 to 255"},
		{from: "<eb:To>", to: "<eb:To/><eb:To>", broken: "only once"},
		{from: "QueryManager", to: "LifecycleManager", broken: "Service"},
		{from: "ExecuteQueryRequest", to: "Dance", broken: "Action"},
		{from: "finalRecipient", to: "ExchangeId", broken: "finalRecipient is missing"},
		{from: "cid:pdf", to: "cid:body", broken: "earlier part"},
		{from: "cid:pdf", broken: "href is missing"},
		{from: "X-EBRS+", broken: "no part has"},
		{from: "<eb:PayloadInfo>", to: "<eb:PayloadInfo>" + strings.Repeat("<eb:PartInfo/>", 999), broken: "1000 parts"},
	} {
		t.Run(c.from, func(t *testing.T) {
			require.Contains(t, written(message), c.from)
			_, findings := read(t, strings.Replace(written(message), c.from, c.to, 1))
			if c.broken != "" {
				require.ErrorContains(t, findings.Broken, c.broken)
				return
			}
			require.NoError(t, findings.Broken)
			if c.tolerated == "" {
				require.NoError(t, findings.Tolerated)
			} else {
				require.ErrorContains(t, findings.Tolerated, c.tolerated)
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(message))
	f.Fuzz(func(t *testing.T, text string) {
		root, err := xmldoc.Parse([]byte(text), xmldoc.Options{})
		if err != nil {
			return
		}
		if m, findings := ebms.Read(root); findings.Broken == nil {
			again, findings := read(t, written(m))
			require.NoError(t, findings.Broken)
			require.Equal(t, m.Parts, again.Parts)
			require.Equal(t, m.Sender, again.Sender)
		}
	})
}
