package client

import (
	"io"
	"maps"
	"net/http"
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// RestoreHandler serves a trusted system's restore_url. When the platform asks about a ticket,
// take returns the Identity that was collected with it, or nil. It must give one only while the
// person is on their way, and only once: anyone who has seen the ticket can make the platform ask.
func (c *Client) RestoreHandler(take func(ticket string) *Identity) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", soap.ContentType)
		reply := c.answerRestore(r, take)
		if reply == nil {
			w.WriteHeader(http.StatusInternalServerError)
			reply = soap.Fault{Code: "soap:Client", Text: "no packet for this request"}.Element()
		}
		_, _ = w.Write(soap.Wrap(reply)) //nolint:gosec // the XML writer escapes text
	})
}

func (c *Client) answerRestore(r *http.Request, take func(string) *Identity) *etree.Element {
	body, err := io.ReadAll(io.LimitReader(r.Body, maxReplyBytes))
	if err != nil {
		return nil
	}
	el, err := soap.Open(body, soap.Options(r.Header.Get("Content-Type"), 0))
	if err != nil {
		return nil
	}
	request, err := viisp.ReadDataRequest(el)
	if _, unsigned := xmlsig.Verify(el, c.trust); err != nil || unsigned != nil || request.PID != c.config.PID {
		return nil
	}
	who := take(request.Ticket)
	if who == nil {
		return nil
	}
	reply := viisp.DataResponse{
		Packet: signin.Packet{Means: signin.Means(who.Provider), Subject: inOrder(who.Subject), Proxy: inOrder(who.Proxy)},
	}.Element()
	if xmlsig.Sign(reply, c.config.Key, c.config.Hash) != nil {
		return nil
	}
	return reply
}

func inOrder(named map[string]string) []signin.Value {
	var values []signin.Value
	for _, name := range slices.Sorted(maps.Keys(named)) {
		values = append(values, signin.Value{Item: signin.Item(name), Text: named[name]})
	}
	return values
}
