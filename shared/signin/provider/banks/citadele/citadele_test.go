package citadele_test

import (
	"crypto"
	"crypto/rsa"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
)

func newSigner() citadele.Signer {
	pair, _ := keys.NewPair("test", 1024, time.Now(), time.Now().Add(time.Hour))
	key, _ := keys.ParsePrivate(pair.Key)
	pin, _ := keys.ParsePinned(pair.Certificate)
	return citadele.Signer{Key: key, Certificate: pin.Certificate}
}

var (
	signer = sync.OnceValue(newSigner)
	header = citadele.Header{Timestamp: "20260701120000250", From: "10000", UID: "u", Language: "LT"}
	ula    = citadele.Reply{Header: header, Code: citadele.Success, PersonCode: "38507149914", Person: "Ūla Bandymaitė"}
)

func bank() citadele.Bank {
	return citadele.Bank{Code: "10000", Keys: []*rsa.PublicKey{signer().Key.Public().(*rsa.PublicKey)}}
}

func signed(t testing.TB, m citadele.Reply, by citadele.Signer) string {
	form, err := m.Sign(by)
	require.NoError(t, err)
	return form.Get(citadele.Field)
}

func parse(t testing.TB, document string) *etree.Element {
	root, err := xmldoc.Parse([]byte(document), xmldoc.Options{})
	require.NoError(t, err)
	return root
}

// reissued returns a reply that the bank changed before it signed.
func reissued(t *testing.T, old, replacement string) *etree.Element {
	unsigned := regexp.MustCompile(`<Signature .*</Signature>`).ReplaceAllString(signed(t, ula, signer()), "")
	require.Contains(t, unsigned, old)
	root := parse(t, strings.ReplaceAll(unsigned, old, replacement))
	require.NoError(t, xmlsig.SignDocument(root.FindElement("//SignatureData"), signer().Key, crypto.SHA1, signer().Certificate))
	return root
}

func TestARequestIsOneLineThatTheBankCanVerify(t *testing.T) {
	request := citadele.Request{Header: header, ReturnURL: "https://v.example/?a&b"}
	form, err := request.Sign(signer())
	require.NoError(t, err)
	require.Regexp(t, `^[ -~]+$`, form.Get(citadele.Field))
	got, err := citadele.VerifyRequest(parse(t, form.Get(citadele.Field)), bank().Keys)
	require.NoError(t, err)
	require.Equal(t, request, got)

	_, err = request.Sign(citadele.Signer{Key: signer().Key, Certificate: newSigner().Certificate})
	require.ErrorContains(t, err, "the certificate of that key")
}

func TestTimestamps(t *testing.T) {
	at := time.Date(2026, 7, 1, 9, 0, 0, 250e6, time.UTC)
	require.Equal(t, header.Timestamp, citadele.TimestampOf(at))
	require.True(t, at.Equal(header.Timestamp.Instants()[0]))
	for text, want := range map[citadele.Timestamp]int{"20261025033000000": 2, "20260329033000000": 0, "20260701120000": 0, "202607011200002500": 0, "": 0} {
		require.Len(t, text.Instants(), want, text)
	}
}

func TestRepliesThatNameTheSamePerson(t *testing.T) {
	sound := signed(t, ula, signer())
	for name, root := range map[string]*etree.Element{
		"as sent":             parse(t, sound),
		"the older namespace": reissued(t, "v1-2", "v1-1"),
		"an unknown element":  reissued(t, "<Code>", "<Extra>x</Extra><Code>"),
		"a comment in a name": parse(t, strings.Replace(sound, "Bandy", "Bandy<!---->", 1)),
		"a person in KeyInfo": parse(t, strings.Replace(sound, "<KeyInfo>", `<KeyInfo><Person xmlns="http://online.citadele.lv/XMLSchemas/amai/">A B</Person>`, 1)),
	} {
		got, err := bank().Verify(root)
		require.NoError(t, err, name)
		require.Equal(t, []string{ula.PersonCode, ula.Person}, []string{got.PersonCode, got.Person}, name)
	}
}

func TestRefusedReplies(t *testing.T) {
	sound := signed(t, ula, signer())
	for want, root := range map[string]*etree.Element{
		"key check failed":        parse(t, signed(t, ula, newSigner())),
		"digest check failed":     parse(t, strings.Replace(sound, "38507149914", "39001010000", 1)),
		"is not signed":           parse(t, regexp.MustCompile(`<Signature .*</Signature>`).ReplaceAllString(sound, "")),
		"is not FIDAVISTA":        reissued(t, "v1-2", "v9"),
		"Amai is missing":         reissued(t, "online.citadele.lv", "other.example"),
		"Request is not AUTHRESP": reissued(t, "AUTHRESP", "ESERVICEREQ"),
		"From is not":             reissued(t, "10000", "10001"),
		"Timestamp is not":        reissued(t, "20260701", "20261301"),
		"Code is not":             reissued(t, ">100<", ">ok<"),
		"PersonCode is missing":   reissued(t, "PersonCode", "Other"),
		"may appear only once":    reissued(t, "<Code>", "<Person>A B</Person><Code>"),
	} {
		_, err := bank().Verify(root)
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), ula.PersonCode)
	}
}

func FuzzReadReply(f *testing.F) {
	f.Add(regexp.MustCompile(`<Signature .*</Signature>`).ReplaceAllString(signed(f, ula, signer()), ""))
	f.Fuzz(func(t *testing.T, document string) {
		root, err := xmldoc.Parse([]byte(document), xmldoc.Options{})
		if err != nil {
			return
		}
		m, err := citadele.ReadReply(root)
		if err != nil {
			return
		}
		require.NotEmpty(t, m.Timestamp.Instants())
		again, err := citadele.Bank{Code: m.From, Keys: bank().Keys}.Verify(parse(t, signed(t, m, signer())))
		require.NoError(t, err)
		require.Equal(t, m.Header, again.Header)
		require.Equal(t, []string{m.PersonCode, m.Person}, []string{again.PersonCode, again.Person})
	})
}
