package audit

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"errors"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// MinIdentityLifetime is the age below which no record may be anonymised, whatever a setting says.
const MinIdentityLifetime = 365 * 24 * time.Hour

// Checkpoint is our signed word on where the chain ended.
type Checkpoint struct {
	// Number counts from 1, so that none can be taken out.
	Number int64
	Time   time.Time
	Head
	// Horizon, if set, allows the records from before it to be anonymised.
	Horizon time.Time
	// Signer is the key's fingerprint.
	Signer, Signature string
}

func (c Checkpoint) digest() []byte {
	return digest("vartai audit checkpoint 1", decimal(c.Number), instant(c.Time), decimal(c.Position), c.Link, instant(c.Horizon), c.Signer)
}

// Next signs the checkpoint that follows c. Its times are in whole seconds, which any database keeps.
func (c Checkpoint) Next(signer crypto.Signer, head Head, horizon, now time.Time) (Checkpoint, error) {
	key, ok := signer.Public().(*rsa.PublicKey)
	if !ok {
		return c, errors.New("the signing key is not RSA")
	}
	next := Checkpoint{
		Number: c.Number + 1, Time: now.UTC().Truncate(time.Second), Head: head,
		Horizon: horizon.UTC().Truncate(time.Second), Signer: keys.Fingerprint(key),
	}
	signature, err := signer.Sign(rand.Reader, next.digest(), crypto.SHA256)
	next.Signature = base64.StdEncoding.EncodeToString(signature)
	return next, err
}

func (c Checkpoint) verify(trusted map[string]*rsa.PublicKey) error {
	key := trusted[c.Signer]
	if key == nil {
		return fmt.Errorf("is signed by the key %q, whose certificate was not given", c.Signer)
	}
	signature, err := base64.StdEncoding.DecodeString(c.Signature)
	if err != nil || rsa.VerifyPKCS1v15(key, crypto.SHA256, c.digest(), signature) != nil {
		return errors.New("has a false signature")
	}
	if c.Horizon.After(c.Time.Add(-MinIdentityLifetime)) {
		return errors.New("allows records younger than a year to be anonymised")
	}
	return nil
}

// String is the form in which a head is logged.
func (h Head) String() string { return decimal(h.Position) + ":" + h.Link }

// ParseHead reads what String wrote.
func ParseHead(text string) (h Head, err error) {
	if _, err := fmt.Sscanf(text, "%d:%s", &h.Position, &h.Link); err != nil || h.Position < 1 {
		return h, fmt.Errorf("%q is not a head as the log has it, POSITION:HASH", text)
	}
	return h, nil
}
