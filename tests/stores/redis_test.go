package stores

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// race runs work n times at once and returns the results.
func race[T any](t *testing.T, n int, work func() (T, error)) []T {
	results, start := make([]T, n), make(chan struct{})
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() {
			<-start
			var err error
			results[i], err = work()
			assert.NoError(t, err)
		})
	}
	close(start)
	group.Wait()
	return results
}

func count(results []bool) (n int) {
	for _, won := range results {
		if won {
			n++
		}
	}
	return n
}

func sealer(t *testing.T, id string) keys.Sealer {
	key, err := keys.ParseSealingKey(id, keys.NewSecret())
	require.NoError(t, err)
	return keys.Sealer{key}
}

func newTicket(life time.Duration) signin.Ticket {
	ticket := signin.Issue(uuid.NewString(), "P", signin.Request{CustomData: new("")}, time.Now().Add(life).UTC().Round(0))
	ticket.State, ticket.Packet = signin.Allowed, &signin.Packet{Subject: []signin.Value{{Item: "firstName", Text: "Ūla"}}}
	return ticket
}

func redisSuite(t *testing.T, url string) {
	store, err := redisstore.Open(url)
	require.NoError(t, err)
	defer store.Close()
	ctx, key := t.Context(), sealer(t, "a")
	require.NoError(t, store.Ping(ctx))
	tickets := signinredis.NewTickets(store, key, time.Now)
	create := func(t *testing.T, life time.Duration) signin.Ticket {
		ticket := newTicket(life)
		_, err := tickets.Create(ctx, ticket)
		require.NoError(t, err)
		return ticket
	}

	t.Run("a creation that arrives again, late, does not take a ticket back", func(t *testing.T) {
		ticket := create(t, time.Minute)
		_, err := tickets.Update(ctx, ticket.Ref(), func(t *signin.Ticket) error { t.Request.PostbackURL = "later"; return nil })
		require.NoError(t, err)
		_, err = tickets.Create(ctx, ticket)
		require.NoError(t, err)
		stored, err := tickets.Get(ctx, ticket.Ref())
		require.NoError(t, err)
		require.Equal(t, "later", stored.Request.PostbackURL)
	})

	t.Run("a change and its audit record are one write, which stays until filed", func(t *testing.T) {
		const n = 520 // in one shard, which is more than one batch
		outbox := store.Outbox(key)
		for range n {
			ticket := newTicket(time.Minute)
			for ticket.Ref()[0] != '7' {
				ticket.ID = uuid.NewString()
			}
			_, err := tickets.Create(ctx, ticket)
			require.NoError(t, err)
			_, err = tickets.Update(ctx, ticket.Ref(), func(t *signin.Ticket) error { _, err := t.Collect("P", false); return err })
			require.NoError(t, err)
		}
		filed := map[string]int{}
		file := func(_ context.Context, records []audit.Record) error {
			for _, r := range records {
				filed[r.ID]++
				require.Equal(t, []string{"firstName"}, r.Details.Items)
			}
			return nil
		}
		require.ErrorIs(t, outbox.Drain(ctx, always, func(context.Context, []audit.Record) error { return fault.Unavailable }), fault.Unavailable)
		require.ErrorContains(t, store.Outbox(sealer(t, "b")).Drain(ctx, always, file), "cannot be filed")
		require.NoError(t, outbox.Drain(ctx, func() bool { return false }, file))
		oldest, err := outbox.Oldest(ctx)
		require.NoError(t, err)
		require.WithinDuration(t, time.Now(), oldest, time.Hour)

		require.NoError(t, outbox.Drain(ctx, always, file))
		require.Len(t, filed, n)
		oldest, err = outbox.Oldest(ctx)
		require.NoError(t, err)
		require.Zero(t, oldest)
	})

	t.Run("a ticket comes back whole, also after its key is retired", func(t *testing.T) {
		ticket := create(t, time.Minute)
		got, err := signinredis.NewTickets(store, append(sealer(t, "b"), key...), time.Now).Get(ctx, ticket.Ref())
		require.NoError(t, err)
		require.Equal(t, ticket, got.Ticket)
		_, err = signinredis.NewTickets(store, sealer(t, "a"), time.Now).Get(ctx, ticket.Ref())
		require.Error(t, err, "but not under another key")
		_, err = tickets.Get(ctx, signin.RefOf("other"))
		require.ErrorIs(t, err, signin.ErrTicketUnknown)
	})

	t.Run("a failed change stores nothing", func(t *testing.T) {
		ticket := create(t, time.Minute)
		_, err := tickets.Update(ctx, ticket.Ref(), func(t *signin.Ticket) error { t.Service = "Q"; return signin.ErrTicketSpent })
		require.ErrorIs(t, err, signin.ErrTicketSpent)
		got, _ := tickets.Get(ctx, ticket.Ref())
		require.Equal(t, ticket, got.Ticket)
	})

	t.Run("one of many racers spends a ticket", func(t *testing.T) {
		for range 10 {
			ticket := create(t, time.Minute)
			require.Equal(t, 1, count(race(t, 32, func() (bool, error) {
				_, err := tickets.Update(ctx, ticket.Ref(), func(t *signin.Ticket) error { _, err := t.Collect("P", false); return err })
				if errors.Is(err, signin.ErrTicketSpent) {
					return false, nil
				}
				return true, err
			})))
		}
	})

	t.Run("no racing change is lost", func(t *testing.T) {
		ticket := create(t, time.Minute)
		race(t, 10, func() (signinredis.Read, error) {
			return tickets.Update(ctx, ticket.Ref(), func(t *signin.Ticket) error { t.Service += "+"; return nil })
		})
		got, _ := tickets.Get(ctx, ticket.Ref())
		require.Equal(t, "P++++++++++", got.Service)
	})

	t.Run("one of many racers claims a thing, and may ask again", func(t *testing.T) {
		require.Equal(t, 1, count(race(t, 32, func() (bool, error) { return store.Claim(ctx, []byte("raced"), uuid.NewString(), time.Minute) })))
		require.Equal(t, 4, count(race(t, 4, func() (bool, error) { return store.Claim(ctx, []byte("repeated"), "me", time.Minute) })))
	})

	t.Run("sessions", func(t *testing.T) { sessionSuite(t, store) })

	t.Run("a note is there until it expires or is spent", func(t *testing.T) {
		notes, later := redisstore.NewNotes[string](store, key, "test", time.Now), time.Now().Add(time.Minute)
		get := func(notes *redisstore.Notes[string]) *string {
			value, err := notes.Get(ctx, "name")
			require.NoError(t, err)
			return value
		}
		require.NoError(t, notes.Put(ctx, "name", "one", later))
		require.Equal(t, new("one"), get(notes))
		require.Nil(t, get(redisstore.NewNotes[string](store, key, "test", func() time.Time { return later })))
		spent, err := notes.Spend(ctx, "name")
		require.NoError(t, err)
		require.True(t, spent)
		require.Nil(t, get(notes))
	})

	t.Run("racing counts add up", func(t *testing.T) {
		require.Contains(t, race(t, 20, func() (int, error) { return store.Count(ctx, "n", 3, time.Minute) }), 60)
	})

	t.Run("the server drops everything in time", func(t *testing.T) {
		const life = 200 * time.Millisecond
		created, updated, past := create(t, life), create(t, time.Hour), time.Now()
		_, err := tickets.Update(ctx, updated.Ref(), func(t *signin.Ticket) error { t.Expires = time.Now().Add(life); return nil })
		require.NoError(t, err)
		_, _ = store.Claim(ctx, []byte("brief"), "first", life)
		_, _ = store.Count(ctx, "brief", 1, life)
		stopped := signinredis.NewTickets(store, key, func() time.Time { return past.Add(-time.Hour) })
		require.Eventually(t, func() bool {
			_, createdErr := stopped.Get(ctx, created.Ref())
			_, updatedErr := stopped.Get(ctx, updated.Ref())
			free, _ := store.Claim(ctx, []byte("brief"), "second", time.Minute)
			total, _ := store.Count(ctx, "brief", 0, life)
			return errors.Is(createdErr, signin.ErrTicketUnknown) && errors.Is(updatedErr, signin.ErrTicketUnknown) && free && total == 0
		}, 30*time.Second, 50*time.Millisecond)
	})
}
