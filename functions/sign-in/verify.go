package signinpages

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	codeLife     = 15 * time.Minute
	triesPerCode = 5

	codesPerHour = 6
	codesPerDay  = 20
	// One person, even at all three levels, cannot use up what a recipient may get, which would keep its owner from verifying it.
	codesToRecipient         = 20
	codesToRecipientFromEach = 6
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

func challengeName(party string, c signin.Value) string { return party + ":" + string(c.Item) }

// codeQuotas keep codes from pestering a stranger, and from running up a bill for text messages.
// They count by who is signed in, however many profiles are theirs. Each level counts apart, so that a weak
// sign-in cannot use up what a strong one needs.
func (f *function) codeQuotas(who signin.Identity, to signin.Value) []ratelimit.Quota {
	sender, recipient := who.Person[signin.PlatformID]+" "+string(who.Assurance), f.sealer.Blind(contact.Recipient(to.Text))
	quotas := []ratelimit.Quota{
		{Name: "codes from " + sender, Most: codesPerHour, Within: time.Hour, Of: "person"},
		{Name: "codes from " + sender, Most: codesPerDay, Within: ratelimit.Day, Of: "person"},
		{Name: "codes from " + sender + " to " + recipient, Most: codesToRecipientFromEach, Within: ratelimit.Day, Of: "person and recipient"},
		{Name: "codes to " + recipient, Most: codesToRecipient, Within: ratelimit.Day, Of: "recipient"},
	}
	if country := config.CallingCode(to.Text); to.Item == signin.Phone && !slices.Contains(f.Config.SMS.Countries, country) {
		quotas = append(quotas, ratelimit.Quota{
			Name: "codes to " + country, Most: *f.Config.SMS.OtherCountryLimit, Within: ratelimit.Day, Of: "country",
		})
	}
	return quotas
}

func (f *function) sendCode(v *web.Visit, who signin.Identity, party string, to signin.Value) error {
	if err := ratelimit.Spend(v.Context(), f.Redis, f.codeQuotas(who, to)...); err != nil {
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
	if to.Item == signin.Phone {
		return f.sender.Text(v.Context(), contact.TextMessage{To: to.Text, Text: text})
	}
	return f.sender.Email(v.Context(), to.Text, codeSubject.In(v.Language), text)
}

// confirm verifies a contact, if the code typed is the one that was sent to it.
func (f *function) confirm(v *web.Visit, c signin.Value, record audit.Record, wrong problems) error {
	sent, err := f.challenges.Get(v.Context(), challengeName(record.Subject, c))
	if err != nil {
		return err
	}
	right := sent != nil && sent.Contact == c.Text
	if right {
		if err := ratelimit.Spend(v.Context(), f.Redis, ratelimit.Quota{
			Name: "tries " + sent.ID, Most: triesPerCode, Within: codeLife, Of: "code",
		}); err != nil {
			return err
		}
		right = subtle.ConstantTimeCompare([]byte(strings.Join(strings.Fields(v.Field("code")), "")), []byte(sent.Code)) == 1
	}
	if right {
		record.Details.Items = []string{string(c.Item)}
		right, err = f.SQL.VerifyContact(v.Context(), c, record)
	}
	wrong.check("code-"+string(c.Item), right)
	return err
}
