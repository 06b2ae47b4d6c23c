package stores

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
)

// Such a key may list under its prefix and do nothing with the bucket as a whole.
func TestAKeyThatIsLimitedToOurPrefixIsReady(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.URL.Query().Get("prefix"), "ours/") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		fmt.Fprint(w, "<ListBucketResult/>")
	}))
	defer server.Close()
	for prefix, ready := range map[string]bool{"ours": true, "theirs": false} {
		store, err := s3store.Open(strings.Replace(server.URL, "//", "//key:secret@", 1) + "/bucket/" + prefix)
		require.NoError(t, err)
		require.Equal(t, ready, store.Ping(t.Context()) == nil, prefix)
		require.NoError(t, store.Close())
	}
}
