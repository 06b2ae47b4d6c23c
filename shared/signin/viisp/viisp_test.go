package viisp_test

import (
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

func request(t *testing.T, content string) (viisp.AuthenticationRequest, error) {
	el, err := xmldoc.Parse([]byte(`<authenticationRequest xmlns="`+topology.AuthenticationNamespace+`">`+content+`</authenticationRequest>`), xmldoc.Options{})
	require.NoError(t, err)
	return viisp.ReadAuthenticationRequest(el)
}

func TestRequestAsClientsWriteIt(t *testing.T) {
	m, err := request(t, `<pid> P </pid><authenticationProvider>auth.stork</authenticationProvider>
		<authenticationAttribute>stork-eid</authenticationAttribute>
		<userInformation>firstName</userInformation><userInformation>firstName</userInformation><customData/>`)
	require.NoError(t, err)
	require.Equal(t, viisp.AuthenticationRequest{PID: "P", Request: signin.Request{
		Means: []signin.Means{"auth.stork"}, Subject: []signin.Item{"stork-eid", "firstName"}, CustomData: new(""),
	}}, m)
}

func TestRequestFaults(t *testing.T) {
	for content, want := range map[string]string{
		``:                                       "pid is missing",
		`<pid/><postBackURL/>`:                   "/authenticationRequest/postBackURL: is spelt postbackUrl",
		`<pid/><serviceTarget>x</serviceTarget>`: `"x" is not one of [citizen business provider]`,
		`<pid/><userInformation>lt-personal-code</userInformation>`: `"lt-personal-code" is not one of`,
		`<customData/><pid/>`: "pid: must come before customData",
	} {
		_, err := request(t, content)
		require.ErrorContains(t, err, want)
	}
}

var (
	fullRequest = viisp.AuthenticationRequest{PID: "P", Request: signin.Request{
		Target: signin.Business, Means: []signin.Means{signin.Bank}, PostbackURL: "https://a.example/?b&c", CustomData: new(" <x>\r\n"),
		Subject: []signin.Item{signin.CompanyCode, signin.CompanyName}, Proxy: []signin.Item{signin.LTPersonalCode, signin.Birthday},
	}}
	fullResponse = viisp.DataResponse{CustomData: new(""), Packet: signin.Packet{
		Means:   signin.Bank,
		Subject: []signin.Value{{Item: signin.CompanyCode, Text: "1"}, {Item: signin.CompanyName, Text: "A & B"}},
		Proxy:   []signin.Value{{Item: signin.LTPersonalCode, Text: "3"}, {Item: signin.Birthday, Text: "1990-01-02"}},
		Source:  &signin.Source{Type: signin.SourceBanklink, Parameters: []signin.Parameter{{Name: `"`, Value: "<"}}},
	}}
)

func roundTrip[M interface{ Element() *etree.Element }](t *testing.T, m M, read func(*etree.Element) (M, error)) {
	el, err := soap.Open(soap.Wrap(m.Element()), xmldoc.Options{})
	require.NoError(t, err)
	again, err := read(el)
	require.NoError(t, err)
	require.Equal(t, m, again)
}

func TestRoundTrips(t *testing.T) {
	roundTrip(t, fullRequest, viisp.ReadAuthenticationRequest)
	roundTrip(t, viisp.AuthenticationResponse{Ticket: "t"}, viisp.ReadAuthenticationResponse)
	roundTrip(t, viisp.DataRequest{PID: "P", Ticket: "t", IncludeSourceData: true}, viisp.ReadDataRequest)
	roundTrip(t, fullResponse, viisp.ReadDataResponse)
}

func FuzzMessages(f *testing.F) {
	f.Add(soap.Wrap(fullRequest.Element()))
	f.Add(soap.Wrap(fullResponse.Element()))
	f.Fuzz(func(t *testing.T, raw []byte) {
		peeked, peekErr := soap.Peek(raw, xmldoc.Options{})
		el, err := soap.Open(raw, xmldoc.Options{})
		if err != nil {
			return
		}
		require.NoError(t, peekErr)
		require.Equal(t, xmldoc.Name(el), peeked, "the gateway and the function see the same message")
		if m, err := viisp.ReadAuthenticationRequest(el); err == nil {
			roundTrip(t, m, viisp.ReadAuthenticationRequest)
		}
		if m, err := viisp.ReadDataResponse(el); err == nil {
			roundTrip(t, m, viisp.ReadDataResponse)
		}
	})
}
