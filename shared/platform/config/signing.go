package config

import (
	"crypto"
)

// Signing is how we and one partner sign our messages to each other.
type Signing struct {
	Certificates  Certificates
	RefuseSHA1    bool
	ReplyHash     Hash
	SigningKey    string
	InclusiveC14N bool
}

// Check reports settings that contradict each other, or name no key of ours.
func (s Signing) Check(k Checker, c *Config) {
	k.Require(!s.RefuseSHA1 || s.ReplyHash != Hash(crypto.SHA1), "reply_hash", "cannot be sha1 when refuse_sha1 is set")
	_, known := c.Keys.SigningKey(s.SigningKey)
	k.Require(known || s.SigningKey == "", "signing_key", "is not an id in keys.signing")
}
