package openid

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/identity"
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
	f.Fuzz(func(t *testing.T, text string) {
		values := strings.Split(text, " ")
		least, plain, err := ReadLevels(values)
		require.Equal(t, slices.ContainsFunc(values, func(v string) bool { return !slices.Contains(LevelNames(), v) }), err != nil)
		if err == nil {
			require.Contains(t, values, Level(least, plain))
			for _, value := range values {
				require.True(t, identity.Assurance(path.Base(value)).Meets(least))
			}
		}
	})
}
