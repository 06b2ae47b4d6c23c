//go:build full

package stores

import (
	"crypto/rand"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// lastingChanges prepares one of each change that a failover must not undo. Each fails unless it is the first.
func lastingChanges(t *testing.T, url string) map[string]func() error {
	store, err := redisstore.Open(url)
	require.NoError(t, err)
	t.Cleanup(func() { _ = store.Close() })
	key, err := keys.ParseSealingKey("a", keys.NewSecret())
	require.NoError(t, err)
	ctx, sealer, name, later := t.Context(), keys.Sealer{key}, rand.Text(), time.Now().Add(time.Hour)
	tickets, sessions, notes := signinredis.NewTickets(store, sealer, time.Now), signinredis.NewSessions(store, sealer, time.Now), redisstore.NewNotes[int](store, sealer, "test", time.Now)

	ticket, err := tickets.Create(ctx, signin.Issue(name, "service", signin.Request{}, later))
	require.NoError(t, err)
	require.NoError(t, notes.Put(ctx, name, 1, later))
	first := func(won bool, err error) error {
		require.True(t, won || err != nil, "the change did not know itself for the first")
		return err
	}
	return map[string]func() error{
		"ticket": func() error {
			tries := 0
			_, err := tickets.UpdateFrom(ctx, ticket, func(t *signin.Ticket) error { tries++; return t.Open("browser") })
			return first(tries == 1, err)
		},
		"claim": func() error { return first(store.Claim(ctx, []byte(name), "claimant", time.Hour)) },
		"spend": func() error { return first(notes.Spend(ctx, name)) },
		// There is no such session, as when an end is asked for again.
		"end": func() error { return sessions.End(ctx, signinredis.SessionID(name)) },
	}
}

func requireAllLast(t *testing.T, changes map[string]func() error) {
	t.Helper()
	for name, change := range changes {
		require.NoError(t, change(), name)
	}
}

func requireNoneConfirmed(t *testing.T, changes map[string]func() error) {
	t.Helper()
	for name, change := range changes {
		err := change()
		require.ErrorIs(t, err, fault.Unavailable, name)
		require.ErrorContains(t, err, "no replica confirmed", name)
	}
}

func TestAChangeWaitsForAReplicaAtAPlainAddress(t *testing.T) {
	set := rig.RedisSentinel(t)
	requireAllLast(t, lastingChanges(t, set.Master.URL))
	set.Replication.Stall()
	requireNoneConfirmed(t, lastingChanges(t, set.Master.URL))

	set.Replication.Cut()
	rig.AwaitAnswer(t, set.Master, "connected_slaves:0", "info", "replication")
	requireAllLast(t, lastingChanges(t, set.Master.URL))
}

func TestAChangeWaitsForItsOwnMastersReplicaInACluster(t *testing.T) {
	cluster := rig.RedisCluster(t, true)
	requireAllLast(t, lastingChanges(t, cluster.URL))
	changes := lastingChanges(t, cluster.URL)

	// A key that a master lacks while its slot is being moved is reached through ASK.
	store, err := redisstore.Open(cluster.URL)
	require.NoError(t, err)
	defer store.Close()
	changes["redirected"] = func() error { _, err := store.Claim(t.Context(), nil, "", time.Hour); return err }
	slot := strings.TrimSpace(rig.Ask(t, cluster.Masters[0], "cluster", "keyslot", "vartai:once:v1:"+keys.HashOf("")))
	number, err := strconv.Atoi(slot)
	require.NoError(t, err)
	owner := slices.IndexFunc([]int{5460, 10922, 16383}, func(last int) bool { return number <= last })
	from, to := cluster.Masters[owner], cluster.Masters[(owner+1)%3]
	rig.Ask(t, to, "cluster", "setslot", slot, "importing", rig.NodeID(t, from))
	rig.Ask(t, from, "cluster", "setslot", slot, "migrating", rig.NodeID(t, to))

	for _, replica := range cluster.Replicas {
		defer replica.Freeze()()
	}
	requireNoneConfirmed(t, changes)
	require.Contains(t, rig.Ask(t, to, "info", "commandstats"), "cmdstat_asking")
}

func TestAChangeWhoseReplyIsLostKnowsItselfAndStillWaits(t *testing.T) {
	set := rig.RedisSentinel(t)
	link := rig.NewLink(t, set.Master.Address).Only("evalsha")
	requireAllLast(t, lastingChanges(t, "redis://"+link.Address)) // so that the server has the scripts
	for name, change := range lastingChanges(t, "redis://"+link.Address) {
		link.LoseReply()
		require.NoError(t, change(), name)
	}

	changes := lastingChanges(t, "redis://"+link.Address)
	set.Replication.Stall()
	for name, change := range changes {
		link.LoseReply()
		require.ErrorContains(t, change(), "no replica confirmed", name)
	}
}

func TestALoneRedisIsNotWaitedFor(t *testing.T) {
	server := rig.Redis(t)
	requireAllLast(t, lastingChanges(t, server.URL))
	require.NotContains(t, rig.Ask(t, server, "info", "commandstats"), "cmdstat_wait")

	rig.Ask(t, server, "acl", "setuser", "default", "-@dangerous") // which takes ROLE away
	requireAllLast(t, lastingChanges(t, server.URL))
}

func TestAManagedRedisIsUsedAndSaysWhatItLacks(t *testing.T) {
	set := rig.RedisSentinel(t)
	store, err := redisstore.Open(set.Master.URL)
	require.NoError(t, err)
	defer store.Close()
	lacks := func() (all string) {
		guarantees, err := store.Guarantees(t.Context())
		require.NoError(t, err)
		for _, g := range guarantees {
			all += g.Lack
		}
		return all
	}
	rig.Ask(t, set.Master, "config", "set", "appendonly", "yes")
	require.Empty(t, lacks())
	rig.Ask(t, set.Master, "config", "set", "appendonly", "no")
	require.Regexp(t, "^it shows no append-only file", lacks())
	for _, command := range []string{"wait", "role"} {
		rig.Ask(t, set.Master, "acl", "setuser", "default", "+@all", "-"+command)
		require.Contains(t, lacks(), "it refuses "+strings.ToUpper(command))
		requireAllLast(t, lastingChanges(t, set.Master.URL))
	}
}
