package signin

import (
	"net/url"
	"path"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzParsePersonalCode(f *testing.F) {
	f.Add("38507149914")
	f.Fuzz(func(t *testing.T, text string) {
		if code, err := ParsePersonalCode(text); err == nil {
			require.Regexp(t, `^[3-69]\d{10}$`, code)
			if day, known := code.Birthday(); known {
				require.Equal(t, text[1:7], day.Format("060102"))
			}
		}
	})
}

func FuzzPostback(f *testing.F) {
	f.Add("https://service.example/back/a?b=c#d")
	f.Add("https://service.example/back/%2e%2e/other")
	f.Add("https://service.example@other.example/back/")
	policy := Policy{AllowedPostbacks: []string{"https://service.example/back"}}
	f.Fuzz(func(t *testing.T, requested string) {
		if address, err := policy.Postback(requested); err == nil {
			require.Regexp(t, `^(?i:https://service\.example)/back($|[/?#])`, address)
			u, err := url.Parse(address)
			require.NoError(t, err)
			require.Regexp(t, `^/back($|/)`, path.Clean(u.Path))
		}
	})
}
