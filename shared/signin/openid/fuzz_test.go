package openid

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin"
)

func FuzzReadScopes(f *testing.F) {
	f.Add("openid profile act.profile source_data profile act.openid other")
	f.Add(strings.Join(ScopeNames(), " "))
	f.Fuzz(func(t *testing.T, text string) {
		scopes := strings.Split(text, " ")
		w := ReadScopes(scopes)
		for _, scope := range scopes {
			require.Equal(t, slices.Contains(ScopeNames(), scope), slices.Contains(w.Scopes, scope), scope)
		}
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(w.Scopes))), len(w.Scopes))
		require.Equal(t, w, ReadScopes(w.Scopes), "the granted scopes say all that is released")
	})
}

func FuzzReadLevels(f *testing.F) {
	f.Add("high http://eidas.europa.eu/LoA/substantial")
	f.Add("low HIGH")
	f.Add("gold high urn:example:low")
	f.Add("gold")
	f.Fuzz(func(t *testing.T, text string) {
		values := strings.Split(text, " ")
		least, plain := ReadLevels(values)
		known := slices.DeleteFunc(values, func(v string) bool { return !slices.Contains(LevelNames(), v) })
		require.Equal(t, len(known) == 0, least == "")
		for _, value := range known {
			require.Contains(t, known, Level(least, plain))
			require.True(t, signin.Assurance(path.Base(value)).Meets(least))
		}
	})
}
