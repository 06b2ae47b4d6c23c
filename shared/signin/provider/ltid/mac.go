package ltid

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1" //nolint:gosec // the protocol has no other hash for its MACs
	"encoding/base64"
	"strconv"
	"strings"
)

// Text is what a MAC signs: a message's values in order, with nothing between them.
type Text string

func textOf(values ...string) Text {
	return Text(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.Join(values, "")))
}

// Text returns what the request's MAC signs.
func (r Request) Text() Text {
	person := r.PersonCode + "_" + r.CompanyCode
	switch methods[r.Method].takes {
	case aKey:
		return textOf(r.License, r.PublicKey)
	case aSession:
		return textOf(r.License, r.Session.String())
	case aPerson:
		return textOf(r.License, person)
	case aTask:
		var data []byte
		for _, item := range r.Data {
			data = base64.StdEncoding.AppendEncode(data, item)
		}
		return textOf(r.License, person, string(r.Hash), string(data), r.Display, strconv.Itoa(r.Seconds))
	default:
		return textOf(r.License)
	}
}

// Text returns what the MAC of a reply to that method signs.
func (r Reply) Text(to Method) Text {
	head := strconv.Itoa(int(r.Code)) + r.Message
	switch methods[to].gives {
	case aKey:
		return textOf(head, r.PublicKey)
	case dates:
		return textOf(head, writeDate(r.From, dateInMAC), writeDate(r.Till, dateInMAC))
	case aSession:
		return textOf(head, r.Session.String())
	case anOutcome:
		return textOf(head, string(r.Status), strings.Join(r.Signatures, ""), r.Certificate)
	case aCertificate:
		return textOf(head, r.Certificate)
	default:
		return textOf(head)
	}
}

func (s Session) String() string { return strconv.FormatInt(int64(s), 10) }

// Sign returns the MAC under an RSA key.
func (t Text) Sign(key crypto.Signer) ([]byte, error) {
	return key.Sign(rand.Reader, t.digest(), crypto.SHA1)
}

// Verify returns ErrMAC unless one of the keys made mac.
func (t Text) Verify(mac []byte, keys ...*rsa.PublicKey) error {
	for _, key := range keys {
		if rsa.VerifyPKCS1v15(key, crypto.SHA1, t.digest(), mac) == nil {
			return nil
		}
	}
	return ErrMAC
}

func (t Text) digest() []byte {
	sum := sha1.Sum([]byte(t)) //nolint:gosec // as above
	return sum[:]
}
