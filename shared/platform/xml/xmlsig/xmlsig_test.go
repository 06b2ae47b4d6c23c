package xmlsig_test

import (
	"crypto"
	"crypto/rsa"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// seededKey gives the same key in every process, so that fuzzing workers can verify the seed.
func seededKey(seed byte) func() *rsa.PrivateKey {
	return sync.OnceValue(func() *rsa.PrivateKey {
		random := rand.NewChaCha8([32]byte{seed})
		prime := func() *big.Int {
			for raw := make([]byte, 64); ; {
				_, _ = random.Read(raw)
				raw[0] |= 0xC0
				if p := new(big.Int).SetBytes(raw); p.ProbablyPrime(4) {
					return p
				}
			}
		}
		p, q, one := prime(), prime(), big.NewInt(1)
		key := &rsa.PrivateKey{PublicKey: rsa.PublicKey{N: new(big.Int).Mul(p, q), E: 65537}, Primes: []*big.Int{p, q}}
		key.D = new(big.Int).ModInverse(big.NewInt(65537), new(big.Int).Mul(new(big.Int).Sub(p, one), new(big.Int).Sub(q, one)))
		key.Precompute()
		return key
	})
}

var ours, theirs = seededKey(1), seededKey(2)

func trusted() xmlsig.Policy { return xmlsig.Policy{Keys: []*rsa.PublicKey{&ours().PublicKey}} }

func signed(t require.TestingT, ticket string, key crypto.Signer, hash crypto.Hash) string {
	el := viisp.DataRequest{PID: "PID", Ticket: ticket}.Element()
	require.NoError(t, xmlsig.Sign(el, key, hash))
	return string(soap.Wrap(el))
}

func open(t require.TestingT, envelope string) *etree.Element {
	el, err := soap.Open([]byte(envelope), xmldoc.Options{})
	require.NoError(t, err)
	return el
}

func cut(envelope, tag string) string {
	return regexp.MustCompile(`<` + tag + `[ >].*?</` + tag + `>`).FindString(envelope)
}

func TestEachHashAndASecondKey(t *testing.T) {
	policy := xmlsig.Policy{Keys: []*rsa.PublicKey{&theirs().PublicKey, &ours().PublicKey}}
	for _, hash := range []crypto.Hash{crypto.SHA1, crypto.SHA256, crypto.SHA384, crypto.SHA512} {
		el := open(t, signed(t, "t", ours(), hash))
		before := xmldoc.Write(el)
		verified, err := xmlsig.Verify(el, policy)
		require.NoError(t, err)
		require.Equal(t, xmlsig.Verified{Hash: hash, Key: 1}, verified)
		require.Equal(t, before, xmldoc.Write(el), "verifying leaves the document alone")

		_, err = xmlsig.Verify(el, xmlsig.Policy{Keys: policy.Keys, RefuseSHA1: true})
		require.Equal(t, hash == crypto.SHA1, err != nil)
	}
}

func TestHostileMessages(t *testing.T) {
	good := signed(t, "mine", ours(), crypto.SHA256)
	message, signature := cut(good, "authentication:authenticationDataRequest"), cut(good, "Signature")
	unsigned := strings.Replace(message, signature, "", 1)
	forged := strings.Replace(message, "mine", "yours", 1)
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(good) }
	inHeader := func(hidden, body string) string {
		return swap("<soap:Header/>", "<soap:Header>"+hidden+"</soap:Header>", message, body)
	}

	for name, c := range map[string]struct {
		envelope string
		step     xmlsig.Step
	}{
		"a changed value":             {swap("mine", "yours"), xmlsig.Digest},
		"an added element":            {swap(signature, "<authentication:includeSourceData>1</authentication:includeSourceData>"+signature), xmlsig.Digest},
		"a rebound prefix":            {swap(topology.AuthenticationNamespace, "urn:other"), xmlsig.Key},
		"a changed digest":            {swap("mine", "yours", cut(good, "DigestValue"), cut(signed(t, "yours", theirs(), crypto.SHA256), "DigestValue")), xmlsig.Key},
		"a foreign key in KeyInfo":    {signed(t, "mine", theirs(), crypto.SHA256), xmlsig.Key},
		"no signature":                {swap(signature, ""), xmlsig.Structure},
		"a doubled signature":         {swap(signature, signature+signature), xmlsig.Structure},
		"a doubled SignedInfo":        {swap("<SignatureValue>", cut(good, "SignedInfo")+"<SignatureValue>"), xmlsig.Structure},
		"a doubled Reference":         {swap("</SignedInfo>", cut(good, "Reference")+"</SignedInfo>"), xmlsig.Structure},
		"no SignatureValue":           {swap(cut(good, "SignatureValue"), ""), xmlsig.Structure},
		"an empty SignatureValue":     {swap(cut(good, "SignatureValue"), "<SignatureValue/>"), xmlsig.Structure},
		"a huge SignedInfo":           {swap("</SignedInfo>", strings.Repeat("<a/>", 5000)+"</SignedInfo>"), xmlsig.Structure},
		"the original in the header":  {inHeader(message, strings.Replace(unsigned, "mine", "yours", 1)), xmlsig.Structure},
		"both signed":                 {inHeader(message, forged), xmlsig.Structure},
		"the original in an Object":   {swap("mine", "yours", "</Signature>", "<Object>"+unsigned+"</Object></Signature>"), xmlsig.Structure},
		"the same id in the header":   {inHeader(unsigned, forged), xmlsig.Reference},
		"the same id in KeyInfo":      {swap("mine", "yours", "</KeyInfo>", unsigned+"</KeyInfo>"), xmlsig.Reference},
		"a reference to the header":   {inHeader(unsigned, strings.Replace(forged, `id="uniqueId"`, `id="other"`, 1)), xmlsig.Reference},
		"a prefixed id":               {swap(`id="uniqueId"`, `authentication:id="uniqueId"`), xmlsig.Reference},
		"an outside reference":        {swap("#uniqueId", "http://127.0.0.1:9/"), xmlsig.Reference},
		"HMAC":                        {swap("xmldsig-more#rsa-sha256", "xmldsig-more#hmac-sha256"), xmlsig.Algorithm},
		"MD5":                         {swap("xmlenc#sha256", "xmldsig-more#md5"), xmlsig.Algorithm},
		"an XSLT transform":           {swap("</Transforms>", `<Transform Algorithm="http://www.w3.org/TR/1999/REC-xslt-19991116"/></Transforms>`), xmlsig.Algorithm},
		"no enveloped-signature step": {swap("xmldsig#enveloped-signature", "xmldsig#base64"), xmlsig.Algorithm},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := xmlsig.Verify(open(t, c.envelope), trusted())
			var failure *xmlsig.Error
			require.ErrorAs(t, err, &failure)
			require.Equal(t, c.step, failure.Step, failure.Reason)
		})
	}
}

func TestExplainNamesTheMistake(t *testing.T) {
	good := signed(t, "ž", ours(), crypto.SHA256)
	other := signed(t, "ž", theirs(), crypto.SHA256)
	for want, envelope := range map[string]string{
		"digest check failed: .* indented":                     strings.Replace(good, "<authentication:pid>", "\n  <authentication:pid>", 1),
		"key check failed: .* the key is right, .* indented":   strings.ReplaceAll(good, "><", ">\n<"),
		"digest check failed: .* read as Latin-1":              strings.Replace(good, "ž", "Å¾", 1),
		"digest check failed: .* changed after signing":        strings.Replace(good, "ž", "z", 1),
		"key check failed: .* belongs to none .* KeyInfo name": other,
		"key check failed: .* KeyInfo names a registered key":  strings.Replace(other, cut(other, "KeyInfo"), cut(good, "KeyInfo"), 1),
		"key check failed: .* SignedInfo changed":              strings.Replace(good, "<Reference ", `<Reference Id="r" `, 1),
	} {
		_, err := xmlsig.Explain(open(t, envelope), trusted())
		require.Error(t, err, want)
		require.Regexp(t, want, err.Error())
	}
	require.NoError(t, xmlsig.ExplainWithoutKey(open(t, other)))
	require.ErrorContains(t, xmlsig.ExplainWithoutKey(open(t, strings.Replace(good, "ž", "z", 1))), "digest check failed")
}

func TestAnyTextSurvivesSigning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("a <>&\"'\t\r\n]ž😀\u0085\u2028"))).Draw(t, "text")
		envelope := signed(t, text, ours(), crypto.SHA256)
		require.Equal(t, 1, strings.Count(envelope, "\n")+strings.Count(envelope, "\r"), "only the declaration ends a line")
		el := open(t, envelope)
		_, err := xmlsig.Verify(el, trusted())
		require.NoError(t, err)
		require.Equal(t, text, new(xmldoc.Reader).Text(el.SelectElement("ticket")))
	})
}

// However a signed message is changed, it either fails or still reads the same.
func FuzzVerify(f *testing.F) {
	f.Add([]byte(signed(f, "mine", ours(), crypto.SHA1)))
	f.Fuzz(func(t *testing.T, raw []byte) {
		el, err := soap.Open(raw, xmldoc.Options{})
		if err != nil {
			return
		}
		if _, err := xmlsig.Explain(el, trusted()); err == nil {
			m, _ := viisp.ReadDataRequest(el)
			require.Equal(t, viisp.DataRequest{PID: "PID", Ticket: "mine"}, m)
		}
	})
}
