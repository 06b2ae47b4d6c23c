package keys

import (
	"crypto/sha256"
	"encoding/hex"
)

// HashOf is how a random secret is stored.
func HashOf(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:16])
}

// Browser is the hash of a browser's cookie.
type Browser string
