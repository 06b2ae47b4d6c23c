package xmlsig

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"slices"

	"github.com/beevik/etree"
)

// Step names the check that a signature failed.
type Step string

// The checks, in the order they are made.
const (
	Structure Step = "structure"
	Reference Step = "reference"
	Algorithm Step = "algorithm"
	Key       Step = "key"
	Digest    Step = "digest"
)

const notAsSigned = "the message is not the one that was signed"

// Error says why a signature was refused.
type Error struct {
	Step   Step
	Reason string
}

func (e *Error) Error() string { return string(e.Step) + " check failed: " + e.Reason }

// Policy is what a verifier trusts.
type Policy struct {
	Keys       []*rsa.PublicKey
	RefuseSHA1 bool
}

// Verified describes a good signature.
type Verified struct {
	Hash crypto.Hash // of the SignatureMethod
	Key  int         // index in Policy.Keys
}

// Verify checks that el is covered by the one signature in its document, made with a key
// of the policy. Any failure is an *Error. The document is not changed.
func Verify(el *etree.Element, policy Policy) (Verified, error) {
	s, err := read(el)
	if err != nil {
		return Verified{}, err
	}
	if policy.RefuseSHA1 && (s.hash == crypto.SHA1 || s.digestHash == crypto.SHA1) {
		return Verified{}, &Error{Algorithm, "SHA-1 is switched off: use rsa-sha256 and a sha256 digest"}
	}
	key := s.signer(s.infoC14N, s.infoC14N.detach(s.signedInfo), policy.Keys)
	if key < 0 {
		return Verified{}, &Error{Key, "SignatureValue does not verify with any registered certificate"}
	}
	if !s.covers(s.targetC14N, s.targetC14N.detach(s.target)) {
		return Verified{}, &Error{Digest, notAsSigned}
	}
	return Verified{Hash: s.hash, Key: key}, nil
}

// signer returns the index of the key that signed a copy of SignedInfo, or -1.
func (s *signature) signer(method c14n, signedInfo *etree.Element, keys []*rsa.PublicKey) int {
	sum, err := method.sum(signedInfo, s.hash)
	if err != nil {
		return -1
	}
	return slices.IndexFunc(keys, func(key *rsa.PublicKey) bool {
		return rsa.VerifyPKCS1v15(key, s.hash, sum, s.value) == nil
	})
}

// covers reports whether a copy of the target has the signed digest.
func (s *signature) covers(method c14n, target *etree.Element) bool {
	sum, err := method.sum(withoutSignature(target), s.digestHash)
	return err == nil && bytes.Equal(sum, s.digest)
}
