package ltid

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/ratelimit"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

const (
	peoplePerTicket = 3
	// A person's day is so many times their attempts: from one address or known browser, and in all.
	dayFromOnePlace = 2
	dayInAll        = 6

	knownCookie = "known"
	knownFor    = 180 * ratelimit.Day
)

// prompts keeps a stranger from flooding a person's device until they confirm by mistake, and from
// doing so to many people. Only prompts that nobody confirms count, so a busy office is not held up.
//
// Strangers could use up a person's own limits. So a browser in which the person has confirmed
// before gets a cookie, and with it limits that nobody else can touch.
type prompts struct {
	counter ratelimit.Counter
	config  *signinconfig.Config
	// secret keys the counters' names: there are few enough personal codes to try them all against a hash.
	secret   []byte
	attempts int
	window   time.Duration
}

// prompt is one that has been counted.
type prompt struct {
	ID      string            `json:"id"`
	Counted []ratelimit.Quota `json:"counted"`
}

func (p prompts) keyed(text string) string {
	mac := hmac.New(sha256.New, p.secret)
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil)[:16])
}

// knownAs returns the browser's own name, if the person has confirmed in it.
func (p prompts) knownAs(v *web.Visit, person string) (string, bool) {
	name, proof, _ := strings.Cut(v.Cookie(knownCookie), ".")
	return name, hmac.Equal([]byte(proof), []byte(p.keyed("known "+name+" "+person)))
}

// quotas go from the caller's own to those that are shared, so that a caller who is refused costs nobody else anything.
func (p prompts) quotas(v *web.Visit, person string) []ratelimit.Quota {
	if name, known := p.knownAs(v, person); known {
		return []ratelimit.Quota{
			{Name: "prompts in " + name, Most: p.attempts, Within: p.window, Of: "browser"},
			{Name: "prompts in " + name, Most: dayFromOnePlace * p.attempts, Within: ratelimit.Day, Of: "browser"},
		}
	}
	from, to, rate := "prompts from "+v.Network(), "prompts to "+p.keyed(person), p.config.Limits.BrowserRate
	return []ratelimit.Quota{
		{Name: from, Most: max(rate/8, 1), Within: p.window, Of: "address"},
		{Name: from, Most: rate, Within: ratelimit.Day, Of: "address"},
		{Name: from + " " + to, Most: dayFromOnePlace * p.attempts, Within: ratelimit.Day, Of: "person from one address"},
		{Name: to, Most: p.attempts, Within: p.window, Of: "person"},
		{Name: to, Most: dayInAll * p.attempts, Within: ratelimit.Day, Of: "person"},
	}
}

// spend counts a prompt that is about to be sent, or refuses it.
func (p prompts) spend(v *web.Visit, attempt provider.Attempt, person string) (prompt, error) {
	ctx, life := v.Context(), p.config.Lifetimes.SignIn
	asked := "prompted " + string(attempt.Ticket) + " " + p.keyed(person)
	times, err := p.counter.Count(ctx, asked, 0, life)
	if err != nil {
		return prompt{}, err
	}
	counted := prompt{rand.Text(), p.quotas(v, person)}
	quotas := counted.Counted
	if times == 0 {
		people := ratelimit.Quota{
			Name: "people prompted for " + string(attempt.Ticket), Most: peoplePerTicket, Within: life, Of: "sign-in, counting different people",
		}
		quotas = append([]ratelimit.Quota{people}, quotas...)
	}
	if err := ratelimit.Spend(ctx, p.counter, quotas...); err != nil {
		return prompt{}, err
	}
	_, err = p.counter.Count(ctx, asked, 1, life) // only now, or a twin of a refused request would pass as a repeat
	return counted, err
}

// confirmed takes a prompt off the counts, once however often its outcome is read, and remembers the browser.
func (p prompts) confirmed(v *web.Visit, sent prompt, person string) error {
	name, known := p.knownAs(v, person)
	if !known {
		name = rand.Text()
	}
	v.KeepCookie(knownCookie, name+"."+p.keyed("known "+name+" "+person), knownFor)
	if reads, err := p.counter.Count(v.Context(), "prompt confirmed "+sent.ID, 1, p.config.Lifetimes.SignIn); err != nil || reads > 1 {
		return err
	}
	return ratelimit.Refund(v.Context(), p.counter, sent.Counted...)
}
