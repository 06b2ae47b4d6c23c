package settings

import (
	"context"
	"strings"
	"sync/atomic"
	"time"

	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Defaults returns the config's values.
func Defaults(c *evidenceconfig.Config) Values {
	v := Values{Lifetimes: c.Lifetimes}
	if c.Evidence != nil {
		v.SupportEmail = c.Evidence.SupportEmail
	}
	return v
}

// Check reads a whole form, by key. It returns what to store, or else each problem by key.
// A value that is empty, missing or the config's own follows the config.
func Check(c *evidenceconfig.Config, typed map[string]string) (overrides map[string]string, problems map[string]lang.Text) {
	v := Defaults(c)
	overrides, problems = map[string]string{}, map[string]lang.Text{}
	for _, d := range Definitions {
		text := strings.TrimSpace(typed[d.Key])
		if text == "" || text == d.Text(v) {
			continue
		}
		if problem, ok := d.set(&v, text, c); !ok {
			problems[d.Key] = problem
		}
		overrides[d.Key] = d.Text(v)
	}
	if len(problems) == 0 && c.Evidence != nil && v.File <= v.LongestExchange() {
		problems[fileKey] = lang.Text{
			LT: "Failai turi būti saugomi ilgiau, nei kartu trunka atsakymas, nuorodos atvėrimas, peržiūra ir išsiuntimas.",
			EN: "Files must be kept for longer than the times to answer, follow the link, decide and send together.",
		}
	}
	if len(problems) > 0 {
		return nil, problems
	}
	return overrides, nil
}

// Resolve returns the values in force. The config may have changed since the overrides were checked:
// one that no longer fits is left out, and files still outlast their exchange.
func Resolve(c *evidenceconfig.Config, overrides map[string]string) Values {
	v := Defaults(c)
	for _, d := range Definitions {
		if text, ok := overrides[d.Key]; ok {
			d.set(&v, text, c)
		}
	}
	if v.File <= v.LongestExchange() {
		v.File = v.LongestExchange() + time.Hour
	}
	return v
}

// CacheFor is how long a change may take to reach every replica.
const CacheFor = 5 * time.Second

// Reader reads the settings through a cache.
type Reader struct {
	Config *evidenceconfig.Config
	SQL    *evidencestore.Store
	Now    func() time.Time
	last   atomic.Pointer[reading]
}

type reading struct {
	values Values
	at     time.Time
}

// Current returns the values in force. It fails rather than guess, since a wrong period would delete data.
func (r *Reader) Current(ctx context.Context) (Values, error) {
	now := r.Now()
	if last := r.last.Load(); last != nil && now.Sub(last.at).Abs() < CacheFor {
		return last.values, nil
	}
	stored, err := r.SQL.Settings(ctx)
	if err != nil {
		return Values{}, err
	}
	values := Resolve(r.Config, stored.Overrides)
	r.last.Store(&reading{values, now})
	return values, nil
}
