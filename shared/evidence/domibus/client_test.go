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
	oldestFirst = append(oldestFirst, "from an outage")
	for i := range fullList + 100 { // another application's, which keep coming
		id := fmt.Sprint("theirs ", i)
		oldestFirst, ages[id] = append(oldestFirst, id), time.Duration(fullList+100-i)*time.Minute
	}
	oldestFirst = append(oldestFirst, "new")
	calls, now := 0, time.Now()
	client := Client{URL: "http://gateway.invalid", HTTP: &http.Client{Transport: transport(func(r *http.Request) *http.Response {
		calls++
		asked, err := io.ReadAll(r.Body)
		require.NoError(t, err)
		from, to := time.Time{}, time.Now().Add(time.Hour)
		if filter := regexp.MustCompile(`<receivedFrom>(.*)</receivedFrom><receivedTo>(.*)</receivedTo>`).FindSubmatch(asked); filter != nil {
			require.NoError(t, from.UnmarshalText(filter[1]))
			require.NoError(t, to.UnmarshalText(filter[2]))
		}
		var listed []string
		for _, id := range oldestFirst {
			if at := now.Add(-ages[id]); len(listed) < fullList && !at.Before(from) && at.Before(to) {
				listed = append(listed, messageID(id))
			}
		}
		return &http.Response{StatusCode: http.StatusOK, ContentLength: -1, Body: operation("listPendingMessagesResponse", "", strings.Join(listed, "")).body()}
	})}}

	ids, err := client.Pending(t.Context())
	require.NoError(t, err)
	require.Len(t, ids, 2*fullList+100+2, "only those of one second are cut off")
	require.Subset(t, ids, []string{"stuck 0", "from an outage", "new"})

	oldestFirst, calls = oldestFirst[:3], 0
	ids, err = client.Pending(t.Context())
	require.NoError(t, err)
	require.Equal(t, oldestFirst, ids)
	require.Equal(t, 1, calls, "a list that is not full is whole")
}
