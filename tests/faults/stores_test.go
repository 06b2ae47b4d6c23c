//go:build full

// Package faults checks what holds when stores and processes fail or race.
package faults

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestParallelPickupsAcrossTwoProcessesGiveOnePacket(t *testing.T) {
	binary, stores := rig.Build(t, "./infra/cmd/vartai"), rig.Options{Redis: rig.Redis(t).URL, Database: rig.Postgres(t).URL}
	first, _ := rig.StartDev(t, binary, stores)
	second, _ := rig.StartDev(t, binary, stores)
	clients := []*client.Client{first.Client(), second.Client()}

	for range 10 {
		ticket, _ := first.Allowed()
		codes, start := make([]string, 64), make(chan struct{})
		var group sync.WaitGroup
		for i := range codes {
			group.Go(func() {
				<-start
				_, err := clients[i%2].Collect(t.Context(), ticket)
				codes[i] = rig.Code(err)
			})
		}
		close(start)
		group.Wait()
		tally := map[string]int{}
		for _, code := range codes {
			tally[code]++
		}
		require.Equal(t, map[string]int{"": 1, "ticket_spent": 63}, tally)
	}
	ticket, _ := first.Allowed()
	require.Empty(t, second.Refusal(ticket), "the processes do share their tickets")
}

func readiness(p *rig.Platform) int { return p.Get("/health/readiness").Status }

func awaitReady(t *testing.T, p *rig.Platform) {
	require.Eventually(t, func() bool { return readiness(p) == http.StatusOK }, time.Minute, 50*time.Millisecond)
}

func TestRedisDown(t *testing.T) {
	server := rig.Redis(t)
	p := rig.Start(t, rig.Options{Redis: server.URL})
	allowed, _ := p.Allowed()
	reviewed := p.Ticket()
	b := p.AtReview(reviewed, p.Packet())
	allow := b.Form("decision", "allow")

	require.NoError(t, server.Stop())
	require.Equal(t, http.StatusServiceUnavailable, readiness(p))
	require.Equal(t, http.StatusOK, p.Get("/health/liveness").Status)
	_, err := p.Client().Start(t.Context(), client.Request{})
	var refusal *client.Fault
	require.ErrorAs(t, err, &refusal)
	require.Equal(t, http.StatusServiceUnavailable, refusal.Status)
	require.Equal(t, "unavailable", p.Refusal(allowed))
	require.Equal(t, "unavailable", b.Submit(allow).Problem())
	require.Equal(t, http.StatusServiceUnavailable, b.Status)

	server.Start()
	awaitReady(t, p)
	b.Submit(allow)
	require.Empty(t, p.Refusal(allowed))
	require.Empty(t, p.Refusal(reviewed))
}

func TestPostgreSQLDown(t *testing.T) {
	server := rig.Postgres(t)
	p := rig.Start(t, rig.Options{Database: server.URL})
	p.Allowed()
	ticket, form := p.Ticket(), p.BankForm(p.Packet())
	b := p.AtBank(ticket)

	require.NoError(t, server.Stop())
	require.Equal(t, http.StatusServiceUnavailable, readiness(p))
	require.Equal(t, "unavailable", b.Submit(form).Problem())
	require.Equal(t, http.StatusServiceUnavailable, b.Status)

	server.Start()
	awaitReady(t, p)
	b.Submit(form).Press("decision", "allow")
	require.Empty(t, p.Refusal(ticket), "the outage did not use up the bank's packet")
}

func TestRedisHoldsNothingInClear(t *testing.T) {
	server := rig.Redis(t)
	p := rig.Start(t, rig.Options{Redis: server.URL})
	ticket, packet := p.Allowed()
	raw := redis.NewClient(&redis.Options{Addr: server.Address})
	defer raw.Close()

	names := raw.Keys(t.Context(), "*").Val()
	require.NotEmpty(t, names)
	for _, name := range names {
		stored := name + raw.Get(t.Context(), name).Val() + fmt.Sprint(raw.XRange(t.Context(), name, "-", "+").Val())
		require.True(t, strings.HasSuffix(name, ":audit") || raw.PTTL(t.Context(), name).Val() > 0, "%s never expires", name)
		for _, secret := range []string{ticket, packet.PersonCode, packet.LastName, "127.0.0.1"} {
			require.NotContains(t, stored, secret)
		}
	}
}
