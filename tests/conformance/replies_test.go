package conformance

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"net/http"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const awkward = "{\"ž\": \"<&>\"}\r\nsecond\tline\n"

// replies returns the platform's two replies in one sign-in.
func replies(t *testing.T, p *rig.Platform, hash crypto.Hash) (first, second rig.Reply) {
	first = p.Post("", nil, rig.Signed(viisp.AuthenticationRequest{PID: p.Service.PID, Request: signin.Request{
		Subject:    []signin.Item{"lt-personal-code", "lt-company-code", "firstName", "birthday", "email", "companyName"},
		CustomData: new(awkward),
	}}.Element(), "service", hash))
	ticket := first.Ticket(t)
	p.AtReview(ticket, p.Packet()).Press("decision", "allow")
	return first, p.Post("", nil, rig.Signed(viisp.DataRequest{PID: p.Service.PID, Ticket: ticket, IncludeSourceData: true}.Element(), "service", hash))
}

// Each subtest is something that a public client breaks on.
func TestRepliesSuitEveryKnownClient(t *testing.T) {
	first, second := replies(t, rig.Start(t, rig.Options{}), crypto.SHA1)
	data, err := viisp.ReadDataResponse(second.Message(t))
	require.NoError(t, err)
	platform := xmlsig.Policy{Keys: []*rsa.PublicKey{&rig.Key("platform").PublicKey}}
	both := func(name string, check func(*testing.T, rig.Reply)) {
		t.Run(name, func(t *testing.T) { check(t, first); check(t, second) })
	}

	both("the Body can be cut out by pattern, and stands alone", func(t *testing.T, r rig.Reply) {
		cut := regexp.MustCompile(`<soap:Body>(.*)</soap:Body>`).FindSubmatch(r.Body)
		require.NotNil(t, cut)
		alone, err := xmldoc.Parse(cut[1], xmldoc.Options{})
		require.NoError(t, err)
		_, err = xmlsig.Verify(alone, platform)
		require.NoError(t, err)
	})
	both("the prefixes are soap and authentication", func(t *testing.T, r rig.Reply) {
		for el := range xmldoc.All(xmldoc.Root(r.Message(t))) {
			require.Equal(t, map[string]string{
				"http://schemas.xmlsoap.org/soap/envelope/": "soap", topology.AuthenticationNamespace: "authentication",
			}[el.NamespaceURI()], el.Space)
		}
	})
	both("the charset is stated", func(t *testing.T, r rig.Reply) {
		require.Equal(t, "text/xml;charset=UTF-8", r.Header.Get("Content-Type"))
	})
	both("there is no CR, no line break after the declaration and no indentation", func(t *testing.T, r rig.Reply) {
		_, root, _ := bytes.Cut(r.Body, []byte("?>\n"))
		require.NotEmpty(t, root)
		require.NotContains(t, string(r.Body), "\r")
		require.NotRegexp(t, `\n|>\s+<`, string(root))
	})
	both("the reply is signed", func(t *testing.T, r rig.Reply) {
		_, err := xmlsig.Verify(r.Message(t), platform)
		require.NoError(t, err)
	})
	both("the status is 200 and there is no DOCTYPE", func(t *testing.T, r rig.Reply) {
		require.Equal(t, http.StatusOK, r.Status)
		require.NotContains(t, string(r.Body), "<!")
	})
	t.Run("unknown values and unasked items are left out", func(t *testing.T) {
		names := regexp.MustCompile(`<authentication:(?:attribute|information)>([^<]*)`).FindAllStringSubmatch(string(second.Body), -1)
		require.Len(t, names, 3)
		require.Equal(t, []string{"lt-personal-code", "firstName", "birthday"}, []string{names[0][1], names[1][1], names[2][1]})
		require.NotRegexp(t, `[vV]alue/>|<authentication:\w*[vV]alue></`, string(second.Body))
	})
	t.Run("the ticket is a lower-case UUID", func(t *testing.T) {
		require.Regexp(t, `^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`, first.Ticket(t))
	})
	t.Run("customData comes back", func(t *testing.T) { require.Equal(t, new(awkward), data.CustomData) })
	t.Run("the personal code starts with 3 to 6", func(t *testing.T) { require.Regexp(t, `^[3-6]\d{10}$`, data.Subject[0].Text) })
	t.Run("the birthday is a dateValue", func(t *testing.T) {
		require.Regexp(t, `<authentication:dateValue>\d{4}-\d\d-\d\d<`, string(second.Body))
	})
}
