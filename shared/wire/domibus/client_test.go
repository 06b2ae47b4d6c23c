package domibus

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestMessagesThatStayPendingHideNoOthers(t *testing.T) {
	ages := map[string]time.Duration{"new": 0, "from an outage": 19*time.Hour + 55*time.Minute}
	var oldestFirst []string
	for i := range fullList + 100 {
		id := fmt.Sprint("stuck ", i)
		oldestFirst, ages[id] = append(oldestFirst, id), 20*time.Hour
	}
	oldestFirst = append(oldestFirst, "from an outage", "new")
	calls := 0
	client := Client{URL: "http://gateway.invalid", HTTP: &http.Client{Transport: transport(func(r *http.Request) *http.Response {
		calls++
		asked, err := io.ReadAll(r.Body)
		require.NoError(t, err)
		var from time.Time
		if filter := regexp.MustCompile(`<receivedFrom>(.*)</receivedFrom>`).FindSubmatch(asked); filter != nil {
			require.NoError(t, from.UnmarshalText(filter[1]))
		}
		var listed []string
		for _, id := range oldestFirst {
			if len(listed) < fullList && time.Now().Add(-ages[id]).After(from) {
				listed = append(listed, messageID(id))
			}
		}
		return &http.Response{StatusCode: http.StatusOK, ContentLength: -1, Body: operation("listPendingMessagesResponse", "", strings.Join(listed, "")).body()}
	})}}

	ids, err := client.Pending(t.Context())
	require.NoError(t, err)
	require.Len(t, ids, fullList+2)
	require.Subset(t, ids, []string{"stuck 0", "from an outage", "new"})

	oldestFirst, calls = oldestFirst[fullList:], 0
	ids, err = client.Pending(t.Context())
	require.NoError(t, err)
	require.Equal(t, oldestFirst, ids)
	require.Equal(t, 1, calls, "a list that is not full is whole")
}
