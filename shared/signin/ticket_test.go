package signin

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

var attempt = Attempt{ID: "1", Provider: "bank"}

var entry = Entry{Identity: &Identity{Person: Facts{PlatformID: "id"}}, Role: &Role{Kind: Self}}

var moves = map[string]func(*Ticket, keys.Browser) error{
	"open":     func(t *Ticket, b keys.Browser) error { return t.Open(b) },
	"choose":   func(t *Ticket, b keys.Browser) error { return t.Choose(b, attempt) },
	"identify": func(t *Ticket, b keys.Browser) error { return t.Identify(b, attempt, entry) },
	"resume":   func(t *Ticket, b keys.Browser) error { return t.Resume(b, attempt, entry) },
	"act":      func(t *Ticket, b keys.Browser) error { return t.Act(b, entry) },
	"allow":    func(t *Ticket, b keys.Browser) error { return t.Allow(b, Packet{}, "session", time.Time{}) },
	"deny":     func(t *Ticket, b keys.Browser) error { return t.Deny(b) },
	"collect": func(t *Ticket, b keys.Browser) error {
		_, err := t.Collect(string(b), true)
		return err
	},
}

// The browser and the service are both called "own".
func after(t *testing.T, path ...string) Ticket {
	ticket := Issue("id", "own", Request{}, time.Time{})
	for _, move := range path {
		require.NoError(t, moves[move](&ticket, "own"))
	}
	return ticket
}

func TestEveryMoveInEveryState(t *testing.T) {
	for _, c := range []struct {
		ticket Ticket
		next   map[string]State // all other moves are refused
	}{
		{after(t), map[string]State{"open": Opened}},
		{after(t, "open"), map[string]State{"open": Opened, "choose": Away, "resume": Identified, "deny": Denied}},
		{after(t, "open", "choose"), map[string]State{"open": Away, "resume": Away, "choose": Away, "identify": Identified, "deny": Denied}},
		{after(t, "open", "choose", "identify"), map[string]State{"open": Identified, "resume": Identified, "act": Identified, "choose": Away, "allow": Allowed, "deny": Denied}},
		{after(t, "open", "choose", "identify", "allow"), map[string]State{"open": Allowed, "collect": Collected}},
		{after(t, "open", "choose", "identify", "allow", "collect"), map[string]State{"open": Collected}},
		{after(t, "open", "choose", "identify", "deny"), map[string]State{"open": Denied}},
	} {
		for name, move := range moves {
			ticket := c.ticket
			if err := move(&ticket, "own"); c.next[name] == "" {
				require.Error(t, err, "%s when %s", name, c.ticket.State)
				require.Equal(t, c.ticket, ticket)
			} else {
				require.NoError(t, err, "%s when %s", name, c.ticket.State)
				require.Equal(t, c.next[name], ticket.State)
			}
			for _, stranger := range []keys.Browser{"other", ""} {
				if ticket = c.ticket; c.ticket.State != Issued || stranger == "" {
					require.Error(t, move(&ticket, stranger), "a stranger's %s when %s", name, c.ticket.State)
					require.Equal(t, c.ticket, ticket)
				}
			}
		}
	}
}

func TestOnlyTheCurrentAttemptCounts(t *testing.T) {
	ticket := after(t, "open", "choose")
	require.ErrorIs(t, ticket.Identify("own", Attempt{ID: "0", Provider: "bank"}, entry), ErrProviderNotChosen)
	require.ErrorIs(t, ticket.Identify("own", Attempt{ID: "1", Provider: "other"}, entry), ErrProviderNotChosen)
}

func TestAFinishedTicketKeepsNoPersonalData(t *testing.T) {
	for _, ticket := range []Ticket{after(t, "open", "choose", "identify", "allow", "collect"), after(t, "open", "choose", "identify", "deny")} {
		require.Nil(t, ticket.Identity)
		require.Nil(t, ticket.Packet)
	}
}

func TestRestoring(t *testing.T) {
	own := Packet{Subject: []Value{{PlatformID, "id"}}}
	ticket := after(t, "open", "resume")
	ticket.RestoreUntil = time.Unix(99, 0)
	require.NoError(t, moves["allow"](&ticket, "own"))
	require.ErrorIs(t, ticket.Restorable("own"), ErrTicketNotReady)
	require.NoError(t, moves["collect"](&ticket, "own"))
	require.Equal(t, ticket.RestoreUntil, ticket.Expires)
	require.ErrorIs(t, ticket.Restorable("other"), ErrTicketUnknown)

	for _, other := range []Packet{
		{},
		{Subject: []Value{{PlatformID, "other"}}},
		{Subject: []Value{{PlatformID, "id"}, {PlatformID, "other"}}},
		{Subject: []Value{{PlatformID, "id"}, {LTPersonalCode, "3"}}},
		{Subject: own.Subject, Proxy: []Value{{PlatformID, "other"}}},
	} {
		_, err := ticket.Restore("own", other)
		require.ErrorIs(t, err, ErrRestoreRefused, "%v", other)
	}
	who, err := ticket.Restore("own", own)
	require.NoError(t, err)
	require.Equal(t, "self", who.OnlyRole)
	require.Zero(t, ticket.Entry)
	require.ErrorIs(t, ticket.Restorable("own"), ErrTicketSpent)
	require.ErrorIs(t, moves["collect"](&ticket, "own"), ErrTicketSpent)

	untrusted := after(t, "open", "resume", "allow", "collect")
	require.ErrorIs(t, untrusted.Restorable("own"), ErrTicketUnknown)
}
