package keys

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
)

// Blind hides a text that could be guessed from a plain hash, such as a name. The result changes
// with the first key, so it suits only what may be forgotten at a rotation.
func (s Sealer) Blind(text string) string {
	key := sha256.Sum256(append([]byte("vartai blind "), s[0].Secret[:]...))
	mac := hmac.New(sha256.New, key[:])
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}
