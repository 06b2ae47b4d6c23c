package signin

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/contact"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/web"
)

const (
	codeLife     = 15 * time.Minute
	triesPerCode = 5
	codesPerHour = 6
)

// challenge is a code that was sent to a contact.
type challenge struct {
	ID      string `json:"id"`
	Contact string `json:"contact"`
	Code    string `json:"code"`
}

var (
	codeSubject = lang.Text{LT: "Vartai: patvirtinimo kodas", EN: "Vartai: your verification code"}
	codeText    = lang.Text{
		LT: "Jūsų patvirtinimo kodas: %s. Jis galioja 15 minučių. Niekam jo nesakykite.",
		EN: "Your verification code is %s. It is valid for 15 minutes. Do not tell it to anyone.",
	}
)

func challengeName(party string, c identity.Value) string { return party + ":" + string(c.Item) }

func (f *function) sendCode(v *web.Visit, party string, to identity.Value) error {
	if err := f.countAttempt(v, "codes:"+party, codesPerHour, time.Hour); err != nil {
		return err
	}
	n, err := rand.Int(rand.Reader, big.NewInt(1_000_000))
	if err != nil {
		return err
	}
	sent := challenge{rand.Text(), to.Text, fmt.Sprintf("%06d", n)}
	if err := f.challenges.Put(v.Context(), challengeName(party, to), sent, f.Now().Add(codeLife)); err != nil {
		return err
	}
	text := fmt.Sprintf(codeText.In(v.Language), sent.Code)
	if to.Item == identity.Phone {
		return f.sender.Text(v.Context(), contact.TextMessage{To: to.Text, Text: text})
	}
	return f.sender.Email(v.Context(), to.Text, codeSubject.In(v.Language), text)
}

// confirm verifies a contact, if the code typed is the one that was sent to it.
func (f *function) confirm(v *web.Visit, c identity.Value, record audit.Record, wrong problems) error {
	sent, err := f.challenges.Get(v.Context(), challengeName(record.Subject, c))
	if err != nil {
		return err
	}
	right := sent != nil && sent.Contact == c.Text
	if right {
		if err := f.countAttempt(v, "tries:"+sent.ID, triesPerCode, codeLife); err != nil {
			return err
		}
		right = subtle.ConstantTimeCompare([]byte(strings.Join(strings.Fields(v.Field("code")), "")), []byte(sent.Code)) == 1
	}
	if right {
		record.Details.Items = []identity.Item{c.Item}
		right, err = f.SQL.VerifyContact(v.Context(), c, record)
	}
	wrong.check("code-"+string(c.Item), right)
	return err
}

func (f *function) countAttempt(v *web.Visit, name string, limit int, within time.Duration) error {
	n, err := f.Redis.Count(v.Context(), name, 1, within)
	if err == nil && n > limit {
		return fault.TooManyAttempts.Saying(fmt.Sprintf("the limit is %d in %v", limit, within))
	}
	return err
}
