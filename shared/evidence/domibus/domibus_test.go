package domibus

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

type transport func(*http.Request) *http.Response

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r), nil }

// answering is a client whose gateway always gives the same answer.
func answering(status int, contentType, body string) Client {
	return Client{URL: "http://gateway.invalid", Limit: 100, HTTP: &http.Client{Transport: transport(func(*http.Request) *http.Response {
		return &http.Response{StatusCode: status, Header: http.Header{"Content-Type": {contentType}}, ContentLength: -1, Body: io.NopCloser(strings.NewReader(body))}
	})}}
}

func message(data ...[]byte) ebms.Message {
	party := ebms.Party{ID: "urn:p"}
	m := ebms.Message{Header: ebms.Header{MessageID: "m", Conversation: "talk", Action: ebms.Request, From: party, To: party, Sender: party, Recipient: party}}
	for i, d := range data {
		m.Parts = append(m.Parts, ebms.Part{ID: "cid:" + string(rune('a'+i)), MediaType: ebms.BodyType, Data: d})
	}
	return m
}

// retrieved is a reply whose one value is QUJDRA==.
func retrieved() string {
	text, _ := io.ReadAll(submission(message([]byte("ABCD"))).body())
	return strings.ReplaceAll(string(text), "submitRequest", "retrieveMessageResponse")
}

func inBody(content string) string { return envelopeStart + "<soap:Body>" + content + envelopeEnd }

func fault(code, text string) string {
	return inBody(`<soap:Fault><soap:Detail><w:FaultDetail xmlns:w="` + Namespace + `"><code>` + code + `</code><message>` + text + `</message></w:FaultDetail></soap:Detail></soap:Fault>`)
}

func TestRetrieve(t *testing.T) {
	const value = "QUJDRA=="
	for name, c := range map[string]struct {
		from, to, data, unreadable, failure string
		large                               bool
	}{
		"lines":           {from: value, to: "\r\n QUJ&#13;\nD&#xA;\tRA=&#61; ", data: "ABCD"},
		"CDATA":           {from: value, to: "QU<!-- c -->J<![CDATA[DR]]>A==", data: "ABCD"},
		"empty":           {from: "<value>" + value + "</value>", to: "<value/> "},
		"declared":        {from: "<soap:Envelope", to: "\ufeff<?xml version='1.0' encoding='ISO-8859-1'?><soap:Envelope", data: "ABCD"},
		"unlisted":        {from: "<payload ", to: "<bodyload><value>cid:x</value></bodyload><payload ", data: "ABCD"},
		"at the limit":    {from: value, to: strings.Repeat("QUFB", 33) + "QQ==", data: strings.Repeat("A", 100)},
		"past the limit":  {from: value, to: strings.Repeat("QUFB", 33) + "QUE=", unreadable: "limit of 100 bytes", large: true},
		"endless blanks":  {from: value, to: strings.Repeat(" ", 3*maxMarkup), unreadable: "limit", large: true},
		"huge header":     {from: "<eb:PayloadInfo>", to: "<eb:PayloadInfo>" + strings.Repeat("ž", maxMarkup), unreadable: "without its payloads", large: true},
		"huge header, +1": {from: "<eb:PayloadInfo>", to: "<eb:PayloadInfo> " + strings.Repeat("ž", maxMarkup), unreadable: "without its payloads", large: true},
		"parentheses":     {from: value, to: "(" + value + ")", unreadable: "not base64"},
		"short group":     {from: value, to: "QUJDR", unreadable: "not base64"},
		"after padding":   {from: value, to: value + "<!---->QUJD", unreadable: "not base64"},
		"an element":      {from: value, to: "QUJD<b/>", unreadable: "not base64"},
		"missing part":    {from: `payloadId="cid:a"`, to: `payloadId="cid:z"`, unreadable: "0 payloads"},
		"doubled part":    {from: "</payload>", to: `</payload><payload payloadId="cid:a"><value/></payload>`, unreadable: "2 payloads"},
		"bad header":      {from: "ExecuteQueryRequest", to: "Dance", unreadable: "Action"},
		"XOP":             {from: value, to: `<Include href="cid:1"/>`, failure: "MTOM"},
		"DOCTYPE":         {from: "<soap:Envelope", to: "<!DOCTYPE a><soap:Envelope", failure: "DOCTYPE"},
		"deep":            {from: "<payload ", to: strings.Repeat("<a>", 70) + "<payload ", failure: "depth"},
		"another reply":   {from: "retrieveMessageResponse", to: "submitResponse", failure: "not a retrieveMessageResponse"},
	} {
		t.Run(name, func(t *testing.T) {
			require.Contains(t, retrieved(), c.from)
			reply := strings.ReplaceAll(retrieved(), c.from, c.to)
			m, err := answering(200, ContentType, reply).Retrieve(t.Context(), "m")
			u, unreadable := errors.AsType[*Unreadable](err)
			require.Equal(t, c.unreadable != "", unreadable, "%v", err)
			switch {
			case unreadable:
				require.Contains(t, u.Reason, c.unreadable)
				require.Equal(t, c.large, u.TooLarge)
				require.Equal(t, "talk", u.Header.Conversation)
				require.Equal(t, reply[:min(len(reply), MaxRaw)], string(u.Raw))
			case c.failure != "":
				require.ErrorContains(t, err, c.failure)
			default:
				require.NoError(t, err)
				require.Equal(t, c.data, string(m.Parts[0].Data))
			}
		})
	}
}

// The caller destroys what is Unreadable or not found, so a fault on the way must be neither.
func TestTroubleOnTheWayIsAnOrdinaryError(t *testing.T) {
	clients := []Client{
		answering(200, "text/html", "<html><body>Sign in</body></html>"),
		answering(200, "text/html", "<html><Header><Messaging/></Header>"+strings.Repeat(" ", maxMarkup)),
		answering(404, "text/html", "Not found"),
		answering(502, ContentType, retrieved()),
		answering(200, "multipart/related", retrieved()),
		answering(403, ContentType, fault("WS_PLUGIN:0009", "")),
		answering(500, ContentType, fault("EBMS:0004", "Could not open a connection")),
	}
	for _, whole := range []string{retrieved(), strings.Replace(retrieved(), "QUJD", "(((((", 1)} {
		for n := range len(whole) {
			clients = append(clients, answering(200, ContentType, whole[:n]))
		}
	}
	for i, c := range clients {
		_, err := c.Retrieve(t.Context(), "m")
		require.Error(t, err, i)
		require.NotErrorAs(t, err, new(*Unreadable), i)
		require.NotErrorIs(t, err, ErrNotFound, i)
	}
}

func TestSubmit(t *testing.T) {
	submit := func(code, text string) error {
		return answering(500, ContentType, fault(code, text)).Submit(t.Context(), message(nil))
	}
	require.ErrorContains(t, submit("EBMS:0010", "Property profiling for this exchange does not include a property named [ExchangeId]"), "Its PMode must")
	require.ErrorContains(t, submit("soap:Receiver", "User credentials have expired"), "expires after 90 days")
	for code, permanent := range map[string]bool{
		"EBMS:0003": true, "EBMS_0010": true, "WS_PLUGIN_0005": true, "DOMIBUS:WS_PLUGIN:0007": true,
		"EBMS:0004": false, "EBMS:0005": false, "WS_PLUGIN:0002": false,
	} {
		var f *Fault
		require.ErrorAs(t, submit(code, "File [x] already exists"), &f)
		require.Equal(t, permanent, f.Permanent(), code)
	}
	require.ErrorAs(t, answering(200, "", "").Submit(t.Context(), message(make([]byte, 50), make([]byte, 51))), new(*TooLarge))
}

func TestAMessageThatIsGone(t *testing.T) {
	for _, reply := range []string{
		fault("WS_PLUGIN:0009", ""), fault("DOMIBUS:WS_PLUGIN:0009", ""),
		fault("EBMS:0004", "Message with id [m] was already downloaded"), fault("EBMS:0004", "Message with id [m] was not found"),
	} {
		c := answering(500, ContentType, reply)
		_, err := c.Retrieve(t.Context(), "m")
		require.ErrorIs(t, err, ErrNotFound)
		require.NoError(t, c.MarkDownloaded(t.Context(), "m"))
		status, err := c.Status(t.Context(), "m")
		require.NoError(t, err)
		require.True(t, status.Unknown())
	}
}

func TestPayloadsSurviveAnySplitting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		part := rapid.Custom(func(t *rapid.T) []byte {
			return bytes.Repeat(rapid.SliceOfN(rapid.Byte(), 1, 20).Draw(t, "pattern"), rapid.IntRange(1, 3000).Draw(t, "times"))
		})
		m := message(rapid.SliceOfN(part, 1, 3).Draw(t, "parts")...)
		r := submission(m)
		text, err := io.ReadAll(r.body())
		require.NoError(t, err)
		require.EqualValues(t, len(text), r.size())
		require.True(t, bytes.Contains(text, base64.StdEncoding.AppendEncode(nil, m.Parts[0].Data)))

		split := rapid.SampledFrom([]func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader}).Draw(t, "split")
		e, err := Open(split(bytes.NewReader(text)), rapid.SampledFrom([]int64{-1, r.size()}).Draw(t, "size"), m.Size()*rapid.Int64Range(1, 4).Draw(t, "limit"))
		require.NoError(t, err)
		got, err := e.Message()
		require.NoError(t, err)
		require.Equal(t, m.Parts, got.Parts)
	})
}

func push(operation, content string) string {
	return inBody(`<p:` + operation + ` xmlns:p="eu.domibus">` + content + `</p:` + operation + `>`)
}

func TestReadPush(t *testing.T) {
	id := messageID("m")
	change := func(status string) string {
		return push("messageStatusChange", id+"<messageStatus>"+status+"</messageStatus>")
	}
	whole := strings.Replace(push("submitRequest", "<payload><value>QUJDRA==</value></payload>"), "<soap:Body>",
		`<soap:Header><p:Messaging xmlns:p="eu.domibus"><UserMessage><MessageInfo><MessageId>m</MessageId></MessageInfo></UserMessage></p:Messaging></soap:Header><soap:Body>`, 1)
	for kind, bodies := range map[Kind][]string{
		Received: {push("receiveSuccess", id), change("RECEIVED"), whole},
		Sent:     {push("sendSuccess", id), push("sendFailure", id), change("ACKNOWLEDGED")},
		Other:    {push("receiveFailure", id), push("delete", id), push("deleteBatch", "<messageIds>m</messageIds>"), change("DOWNLOADED")},
	} {
		for _, body := range bodies {
			got, err := ReadPush([]byte(body))
			require.NoError(t, err)
			require.Equal(t, Push{kind, []string{"m"}}, got, body)
		}
	}
	for _, body := range []string{"", PushReply, push("dance", id), push("sendSuccess", ""), retrieved()} {
		_, err := ReadPush([]byte(body))
		require.Error(t, err, body)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(retrieved())
	f.Add(fault("a", "b"))
	f.Add(push("sendSuccess", messageID("m")))
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = ReadPush([]byte(text))
		c := answering(200, ContentType, text)
		_, _ = c.Cause(t.Context(), "m")
		if m, err := c.Retrieve(t.Context(), "m"); err == nil {
			require.LessOrEqual(t, m.Size(), c.Limit)
		}
	})
}

func FuzzValue(f *testing.F) {
	f.Add("QUJDRA==", uint8(3))
	f.Fuzz(func(t *testing.T, text string, at uint8) {
		if strings.ContainsAny(text, "& \t") {
			return // the standard decoder knows neither references nor blanks
		}
		d := decoder{out: new(newStore(-1, DefaultLimit))}
		cut := min(int(at), len(text))
		require.NoError(t, errors.Join(d.write([]byte(text[:cut])), d.write([]byte(text[cut:]))))
		want, err := base64.StdEncoding.DecodeString(text)
		if require.Equal(t, err == nil, d.sound()); err == nil {
			require.Equal(t, want, d.out.bytes())
		}
	})
}
