package xmlsig

import (
	"bytes"
	"crypto/rsa"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Explain is Verify for integrators. When the key or digest check fails, it undoes the usual
// mistakes one at a time and adds the one that fits to the error. That takes several times as
// long, so production does not call it.
func Explain(el *etree.Element, policy Policy) (Verified, error) {
	verified, err := Verify(el, policy)
	failure, ok := errors.AsType[*Error](err)
	if !ok || failure.Step != Key && failure.Step != Digest {
		return verified, err
	}
	s, err := read(el)
	if err != nil {
		return Verified{}, err
	}
	var cause string
	if failure.Step == Key {
		cause = s.explainKey(policy.Keys)
	} else {
		cause = s.explainDigest(el)
	}
	return Verified{}, &Error{failure.Step, failure.Reason + ". Likely cause: " + cause}
}

// mistake pairs a slip with the way to get back what the signer hashed.
type mistake struct {
	cause string
	undo  func(el, message *etree.Element, declared c14n) (*etree.Element, c14n)
}

var mistakes = []mistake{
	{
		"the XML was indented after it was signed; send the signed bytes unchanged",
		func(el, _ *etree.Element, m c14n) (*etree.Element, c14n) {
			return mapText(m.detach(el), dropIndent), m
		},
	},
	{
		"the message was signed alone and then wrapped, so the envelope's namespaces now count; use exclusive canonicalisation",
		func(el, message *etree.Element, m c14n) (*etree.Element, c14n) {
			alone := message.Copy()
			for e := range xmldoc.All(alone) {
				if e.Tag == el.Tag {
					return m.detach(e), m
				}
			}
			return alone, m // URI="" meant the message, not the envelope
		},
	},
	{
		"a PrefixList is declared, but the signer did not apply it",
		func(el, _ *etree.Element, m c14n) (*etree.Element, c14n) {
			m.prefixList = ""
			return m.detach(el), m
		},
	},
	{
		"the signer mixed up inclusive and exclusive canonicalisation",
		func(el, _ *etree.Element, m c14n) (*etree.Element, c14n) {
			m = c14n{exclusive: !m.exclusive}
			return m.detach(el), m
		},
	},
	{
		"UTF-8 text was read as Latin-1 after it was signed; use UTF-8 throughout",
		func(el, _ *etree.Element, m c14n) (*etree.Element, c14n) {
			return mapText(m.detach(el), undoLatin1), m
		},
	},
}

func (s *signature) explainDigest(message *etree.Element) string {
	for _, m := range mistakes {
		if target, method := m.undo(s.target, message, s.targetC14N); s.covers(method, target) {
			if s.target != message {
				return `URI="" covers the whole envelope, and ` + m.cause + ` and URI="#id"`
			}
			return m.cause
		}
	}
	if strings.Contains(s.targetC14N.prefixList, "#default") {
		return "#default in a PrefixList is not supported"
	}
	return "a value, a prefix or white space changed after signing"
}

func (s *signature) explainKey(registered []*rsa.PublicKey) string {
	if !slices.ContainsFunc(registered, s.madeWith) {
		var known []string
		for _, key := range registered {
			known = append(known, keys.Fingerprint(key))
		}
		cause := "it was signed with a private key that belongs to none of them"
		if claimed := s.claimedKey(); claimed != nil && slices.Contains(known, keys.Fingerprint(claimed)) {
			cause = "KeyInfo names a registered key, but SignatureValue is damaged or was made with another"
		} else if claimed != nil {
			cause += "; KeyInfo names key " + keys.Fingerprint(claimed)
		}
		return fmt.Sprintf("%s (registered: %s)", cause, strings.Join(known, ", "))
	}
	message := s.signedInfo.Parent().Parent()
	for _, m := range mistakes {
		if info, method := m.undo(s.signedInfo, message, s.infoC14N); s.signer(method, info, registered) >= 0 {
			return "the key is right, but " + m.cause
		}
	}
	for _, a := range algorithms {
		other := *s
		if other.hash = a.hash; other.signer(s.infoC14N, s.infoC14N.detach(s.signedInfo), registered) >= 0 {
			return fmt.Sprintf("the key is right, but the signer hashed with %v while SignatureMethod says %v", a.hash, s.hash)
		}
	}
	return "the key is right, but SignedInfo changed after signing or was not canonicalised"
}

// madeWith reports whether the value is a signature by key over anything at all: only then
// does raising it to the public exponent give PKCS #1 padding.
func (s *signature) madeWith(key *rsa.PublicKey) bool {
	if len(s.value) != key.Size() {
		return false
	}
	block := new(big.Int).Exp(new(big.Int).SetBytes(s.value), big.NewInt(int64(key.E)), key.N)
	return bytes.HasPrefix(block.Bytes(), []byte("\x01\xff\xff\xff\xff\xff\xff\xff\xff"))
}

// claimedKey returns the key that KeyInfo names, if any. It is good for a fingerprint only.
func (s *signature) claimedKey() *rsa.PublicKey {
	if s.keyInfo == nil {
		return nil
	}
	var r xmldoc.Reader
	for el := range xmldoc.All(s.keyInfo) {
		switch el.Tag {
		case "Modulus":
			return &rsa.PublicKey{N: new(big.Int).SetBytes(readBase64(&r, el))}
		case "X509Certificate":
			pin, _ := keys.ParsePinned(readBase64(&r, el))
			return pin.Key
		}
	}
	return nil
}

func mapText(root *etree.Element, change func(string) string) *etree.Element {
	for el := range xmldoc.All(root) {
		for _, token := range el.Child {
			if text, ok := token.(*etree.CharData); ok {
				text.SetData(change(text.Data))
			}
		}
	}
	return root
}

func dropIndent(text string) string {
	if strings.TrimSpace(text) == "" {
		return ""
	}
	return text
}

func undoLatin1(text string) string {
	latin1, _ := charset.Lookup("latin1")
	if raw, err := latin1.Encode(text); err == nil && utf8.Valid(raw) {
		return string(raw)
	}
	return text
}

// ExplainWithoutKey makes every check that needs no key. It says nothing of who signed.
func ExplainWithoutKey(el *etree.Element) error {
	s, err := read(el)
	if err != nil {
		return err
	}
	if !s.covers(s.targetC14N, s.targetC14N.detach(s.target)) {
		return &Error{Digest, notAsSigned + ". Likely cause: " + s.explainDigest(el)}
	}
	return nil
}
