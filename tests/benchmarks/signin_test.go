//go:build full && linux

package benchmarks

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"net/http"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/wire/bank01"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const (
	clients = 16
	people  = 400
	rounds  = 8

	maxFloorRatio = 2.5

	// The platform signs two replies, and checks two requests and the bank's packet.
	signInSignatures, signInChecks = 2, 3
)

// floor returns the CPU time of the cryptography that a journey cannot avoid.
func floor(b *testing.B, signatures, checks int) time.Duration {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	now := func() time.Duration {
		var t unix.Timespec
		require.NoError(b, unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t))
		return time.Duration(t.Nano())
	}
	key, sum := rig.Key("platform"), sha256.Sum256(nil)
	var signature []byte
	var err error
	started := now()
	for range signatures {
		signature, _ = key.Sign(nil, sum[:], crypto.SHA256)
	}
	for range checks {
		err = rsa.VerifyPKCS1v15(&key.PublicKey, crypto.SHA256, sum[:], signature)
	}
	took := now() - started
	require.NoError(b, err)
	return took
}

func startPlatform(b *testing.B) (*rig.Platform, *rig.Process) {
	p, process := rig.StartDev(b, rig.Build(b, "./infra/cmd/vartai"), rig.Options{
		Redis: rig.Redis(b).URL, Database: rig.Postgres(b).URL,
		Config: "limits: {browser_requests_per_minute: 1000000, service_requests_per_minute: 1000000}",
	}, "--cpu-profile", "/tmp/cpu.prof")
	p.Transport = &http.Transport{MaxIdleConnsPerHost: clients}
	return p, process
}

func signIn(b *testing.B, p *rig.Platform, service *client.Client, packet bank01.Packet) {
	ticket, err := service.Start(b.Context(), client.Request{Subject: sandbox.Wanted, CustomData: "benchmark"})
	require.NoError(b, err)
	browser := p.Browser().Login(ticket)
	// The bank's own page is not the platform's work.
	browser.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	browser.Press("provider", p.Bank.ID)
	browser.Client.CheckRedirect = nil
	browser.Submit(p.BankForm(packet)).Press("decision", "allow")
	who, err := service.CollectWithSource(b.Context(), ticket)
	require.NoError(b, err)
	require.Equal(b, packet.PersonCode, who.Subject["lt-personal-code"])
}

// awaitRelay waits for the next relay, so that filing the audit trail is counted too.
func awaitRelay(b *testing.B, p *rig.Platform) {
	ticket, _ := p.Allowed()
	store, id := p.SQL(), p.Collect(ticket).Subject["id"]
	require.Eventually(b, func() bool {
		filed, _ := store.AuditOf(b.Context(), id, 3)
		waiting, _ := store.OldestNotice(b.Context())
		return len(filed) == 3 && waiting.IsZero()
	}, time.Minute, 200*time.Millisecond)
}

// BenchmarkSignIn drives `vartai dev` from outside, so that the CPU counted is the platform's
// alone. The floor is sampled between sign-ins, under the same load.
func BenchmarkSignIn(b *testing.B) {
	p, process := startPlatform(b)
	service, crowd := p.Client(), newCrowd(p)
	var floors atomic.Int64
	round := func() {
		crowd.round(clients, func(packet bank01.Packet) {
			signIn(b, p, service, packet)
			floors.Add(int64(floor(b, signInSignatures, signInChecks)))
		})
	}
	round() // warms up, and gives everyone their platform id
	awaitRelay(b, p)
	floors.Store(0)
	before := cpu(b, process.PID())
	for range rounds {
		round()
	}

	awaitRelay(b, p)
	each, least := (cpu(b, process.PID())-before)/(rounds*people), time.Duration(floors.Load())/(rounds*people)
	ratio := float64(each) / float64(least)
	report(b, "sign_in_cpu_ms", milliseconds(each))
	report(b, "sign_in_floor_ms", milliseconds(least))
	report(b, "sign_in_floor_ratio", ratio)
	require.LessOrEqual(b, ratio, maxFloorRatio)
}
