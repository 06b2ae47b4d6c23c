//go:build full

package conformance

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

var ownAccessPoint = ebms.Party{ID: "AP_LT", Type: "urn:example"}

// wiretap keeps every request and reply that passes.
type wiretap struct {
	mu        sync.Mutex
	envelopes [][]byte
}

func (w *wiretap) serve(t *testing.T, h http.Handler) string {
	server := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		var request bytes.Buffer
		reply := httptest.NewRecorder()
		r.Body = io.NopCloser(io.TeeReader(r.Body, &request))
		h.ServeHTTP(reply, r)
		_, _ = io.Copy(io.Discard, r.Body)
		w.mu.Lock()
		defer w.mu.Unlock()
		w.envelopes = append(w.envelopes, request.Bytes(), reply.Body.Bytes())
		out.WriteHeader(reply.Code)
		_, _ = out.Write(reply.Body.Bytes())
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func messageToSelf(id string) ebms.Message {
	return ebms.Message{
		Header: ebms.Header{
			MessageID: id, Time: time.Now(), Conversation: "c", Action: ebms.Response, From: ownAccessPoint, To: ownAccessPoint,
			Sender: ebms.Party{ID: "ž&", Type: "t"}, Recipient: ebms.Party{ID: "urn:r"}, Exchange: "e", Specification: "s",
		},
		Parts: []ebms.Part{{ID: "cid:a", MediaType: ebms.BodyType, Data: []byte("<a/>")}, {ID: "cid:b", MediaType: "application/pdf", Data: make([]byte, 70_000)}},
	}
}

func TestOurEnvelopesPassThePluginsSchema(t *testing.T) {
	var tap wiretap
	n, ctx := accesspoint.New(time.Now), t.Context()
	backend := tap.serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, domibus.PushReply) }))
	c := domibus.Client{URL: tap.serve(t, n.Gateway(accesspoint.Options{Party: ownAccessPoint, PushURL: backend}))}
	for _, condition := range []accesspoint.Condition{accesspoint.Reachable, accesspoint.Unreachable, accesspoint.Down} {
		n.Set(ownAccessPoint, condition)
		id := fmt.Sprint(condition, "<@example")
		require.NoError(t, c.Submit(ctx, messageToSelf(id)))
		_, err := c.Pending(ctx)
		require.NoError(t, err)
		_, err = c.Retrieve(ctx, id)
		require.Equal(t, condition == accesspoint.Reachable, err == nil)
		require.NoError(t, c.MarkDownloaded(ctx, id))
		_, err = c.Status(ctx, id)
		require.NoError(t, err)
		_, err = c.Cause(ctx, id)
		require.NoError(t, err)
	}
	n.Wait()

	xmllint := []string{"--nonet", "--noout", "--schema", rig.ConformancePath(t, "oots/domibus/wsplugin-offline.xsd")}
	submission := tap.envelopes[slices.IndexFunc(tap.envelopes, func(e []byte) bool { return bytes.Contains(e, []byte("submitRequest")) })]
	// The schema is lax about what an envelope holds, so controls show that it does look inside.
	for from, to := range map[string]string{"<value>": "<value>A", "eb:Role>": "eb:Part>"} {
		control := rig.Write(t, "control.xml", bytes.ReplaceAll(submission, []byte(from), []byte(to)))
		require.True(t, fails(t, "xmllint", append(xmllint, control)...), to)
	}
	for _, envelope := range tap.envelopes {
		// The plugin's schema allows no Fault in a Body, not even Domibus's own, so a fault is checked alone.
		if _, rest, found := bytes.Cut(envelope, []byte("<soap:Fault>")); found {
			content, _, _ := bytes.Cut(rest, []byte("</soap:Body>"))
			envelope = fmt.Appendf(nil, "<soap:Fault xmlns:soap=%q>%s", domibus.SOAPNamespace, content)
		}
		xmllint = append(xmllint, rig.Write(t, "envelope.xml", envelope))
	}
	rig.Run(t, "xmllint", xmllint...)
	t.Logf("%d envelopes", len(tap.envelopes))
}

func TestOurHeaderPassesTheSchemaOfEbMS(t *testing.T) {
	// The schema imports SOAP's two from the web, for mustUnderstand alone. The first import of a namespace wins.
	soap := func(namespace string) string {
		return fmt.Sprintf(`<import namespace=%q schemaLocation=%q/>`, namespace, rig.Write(t, "soap.xsd",
			fmt.Appendf(nil, `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace=%q><attribute name="mustUnderstand"/></schema>`, namespace)))
	}
	schema := rig.Write(t, "offline.xsd", fmt.Appendf(nil, `<schema xmlns="http://www.w3.org/2001/XMLSchema">%s%s
		<import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation=%q/><import namespace=%q schemaLocation=%q/></schema>`,
		soap("http://schemas.xmlsoap.org/soap/envelope/"), soap(domibus.SOAPNamespace), rig.ConformancePath(t, "oots/xsd/xml/xml.xsd"),
		ebms.Namespace, rig.ConformancePath(t, "oots/xsd/ebms3/ebms-header-3_0-200704.xsd")))
	arguments := func(id string) []string {
		return []string{"--nonet", "--noout", "--schema", schema, rig.Write(t, "header.xml", xmldoc.Write(messageToSelf(id).Element()))}
	}
	rig.Run(t, "xmllint", arguments("m@example")...)
	require.True(t, fails(t, "xmllint", arguments("")...))
}

func TestAClientGeneratedFromDomibussWSDLCallsTheSimulator(t *testing.T) {
	server := httptest.NewServer(accesspoint.New(time.Now).Gateway(accesspoint.Options{Party: ownAccessPoint, Username: "user", Password: "secret"}))
	defer server.Close()
	wsdl := rig.ConformancePath(t, "oots/domibus/wsdl-5.1.9/web_service_plugin/WebServicePlugin.wsdl")
	require.JSONEq(t, `{"unknown party": "EBMS:0003", "submitted": ["zeep@example"], "pending": ["zeep@example"], "status": "ACKNOWLEDGED",
		"action": "ExecuteQueryRequest", "payload": "<ž/>", "again": "WS_PLUGIN:0009"}`,
		rig.Run(t, "/usr/bin/python3", "testdata/zeep_domibus.py", wsdl, server.URL))
}
