package stores

import (
	"crypto/rand"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

func sessionSuite(t *testing.T, store *redisstore.Store) {
	ctx, key, later := t.Context(), sealer(t, "a"), time.Now().Add(time.Hour).UTC().Round(0)
	sessions := signinredis.NewSessions(store, key, time.Now)
	of := func(person string) signin.Session {
		return signin.Session{Identity: signin.Identity{Person: signin.Facts{signin.PlatformID: person}}, Ends: later, Proof: rand.Text()}
	}
	start := func(t *testing.T, person string) *signinredis.Session {
		id := signinredis.SessionID(rand.Text())
		require.NoError(t, sessions.Put(ctx, id, of(person), later))
		read, err := sessions.Get(ctx, id)
		require.NoError(t, err)
		return read
	}
	list := func(t *testing.T, person string) []signinredis.Session {
		open, err := sessions.Of(ctx, person)
		require.NoError(t, err)
		return open
	}

	t.Run("a late renewal undoes neither a new sign-in nor an end", func(t *testing.T) {
		read, again := start(t, "renewed"), of("renewed")
		require.NoError(t, sessions.Renew(ctx, read, later.Add(time.Minute)))
		require.Equal(t, later.Add(time.Minute), list(t, "renewed")[0].Expires)
		read = &list(t, "renewed")[0]
		require.NoError(t, sessions.Put(ctx, read.ID, again, later))
		require.NoError(t, sessions.Renew(ctx, read, later))
		read = &list(t, "renewed")[0]
		require.Equal(t, again, read.Session)
		require.NoError(t, sessions.End(ctx, read.ID))
		require.NoError(t, sessions.Renew(ctx, read, later))
		require.Empty(t, list(t, "renewed"))
	})

	t.Run("a session whose key has been removed is over, and hides no other", func(t *testing.T) {
		old := start(t, "rotated")
		_, err := sessions.Listen(ctx, old.ID, signinredis.Listener{Service: "service", Subject: "rotated"}, time.Hour)
		require.NoError(t, err)
		rotated, id := signinredis.NewSessions(store, sealer(t, "b"), time.Now), signinredis.SessionID(rand.Text())
		require.NoError(t, rotated.Put(ctx, id, of("rotated"), later))

		gone, err := rotated.Get(ctx, old.ID)
		require.NoError(t, err)
		require.Nil(t, gone)
		listeners, err := rotated.Listeners(ctx, old.ID)
		require.NoError(t, err)
		require.Empty(t, listeners)
		open, err := rotated.AllOf(ctx, "rotated")
		require.NoError(t, err)
		require.Len(t, open, 1)
		require.Equal(t, id, open[0].ID)
	})

	t.Run("a session of the first release opens", func(t *testing.T) {
		type first struct {
			Identity signin.Identity `json:"identity"`
			Ends     time.Time       `json:"ends"`
		}
		require.NoError(t, redisstore.NewNotes[first](store, key, "session", time.Now).Put(ctx, "cookie", first{of("old").Identity, later}, later))
		read, err := sessions.Get(ctx, signinredis.SessionID("cookie"))
		require.NoError(t, err)
		require.True(t, read.Person() == "old" && read.IsProvedBy("") && !read.IsProvedBy("guess"))
		require.False(t, start(t, "new").IsProvedBy(""))
	})

	t.Run("each listener stays until it has been told", func(t *testing.T) {
		id, unheard := start(t, "heard").ID, start(t, "heard").ID
		listen := func(service string) bool {
			open, err := sessions.Listen(ctx, id, signinredis.Listener{Service: service, Subject: "heard"}, time.Hour)
			require.NoError(t, err)
			return open
		}
		take := func(retryAt time.Time) []signin.SessionID {
			due, err := sessions.TakeLogouts(ctx, retryAt, 10)
			require.NoError(t, err)
			return due
		}
		require.True(t, listen("up") && listen("down") && listen("up"))
		require.NoError(t, errors.Join(sessions.End(ctx, id), sessions.End(ctx, unheard)))
		require.False(t, listen("late"))

		require.Equal(t, []signin.SessionID{id}, take(time.Time{}))
		require.NoError(t, sessions.Announce(ctx, id, time.Hour, func(l signinredis.Listener) bool { return l.Service == "up" }))
		left, err := sessions.Listeners(ctx, id)
		require.NoError(t, err)
		require.Equal(t, []signinredis.Listener{{Service: "down", Subject: "heard"}}, left)
		require.Equal(t, []signin.SessionID{id}, take(time.Time{}))
		require.NoError(t, sessions.Announce(ctx, id, time.Hour, func(signinredis.Listener) bool { return true }))
		require.Empty(t, take(later))
	})
}
