//go:build full && linux

package benchmarks

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/local"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// All the load comes from one address.
const noRateLimits = "limits: {browser_requests_per_minute: 1000000, service_requests_per_minute: 1000000}"

// installation is a platform in processes of its own, on real stores, so that what each uses can be told apart.
type installation struct {
	*rig.Platform
	processes       []*rig.Process
	redis, postgres *rig.Server
	store           *allstores.Stores
	// run asks for one of housekeeping's jobs now.
	run func(topology.Job)
}

// oneProcess runs `vartai dev`.
func oneProcess(b *testing.B, flags ...string) *installation {
	in := &installation{redis: rig.Redis(b), postgres: rig.Postgres(b)}
	p, process := rig.StartDev(b, rig.Build(b, "./infra/cmd/vartai"), rig.Options{Redis: in.redis.URL, Database: in.postgres.URL, Config: noRateLimits}, flags...)
	p.Transport = &http.Transport{MaxIdleConnsPerHost: clients}
	admin := p.SignedIn("").Go(topology.AdminPath + "jobs")
	in.Platform, in.processes, in.store = p, []*rig.Process{process}, p.SQL()
	in.run = func(job topology.Job) { admin.Do(topology.AdminPath+"jobs/"+job.Name+"/run", nil).Saved() }
	return in
}

// split runs each function of a sign-in as a process of its own, in strict mode.
func split(b *testing.B) *installation {
	node := fleet.StartSplit(b, fleet.Options{Functions: fleet.Identity, Replicas: 1, Config: noRateLimits, KeepAlives: true, RealClock: true, RealTicks: true}, nil)
	in := &installation{Platform: node.Platform, redis: node.Redis, postgres: node.Postgres, store: node.SQL()}
	for _, r := range node.Replicas {
		in.processes = append(in.processes, &r.Process)
	}
	_, pings := local.Wiring([]topology.Function{topology.Housekeeping})
	in.run = func(job topology.Job) {
		node.Broker.Accept(pings[slices.Index(topology.Housekeeping.Jobs, job)].Event())
	}
	return in
}

// settle has every audit record filed, announced and linked, so that this work is counted too.
func (in *installation) settle(b *testing.B) {
	redis, err := redisstore.Open(in.redis.URL)
	require.NoError(b, err)
	defer redis.Close()
	for _, stage := range []struct {
		job  topology.Job
		done func() bool
	}{
		{topology.Relay, func() bool {
			waiting, err := redis.Outbox(nil).Oldest(b.Context())
			return err == nil && waiting.IsZero() && in.number(b, `SELECT count(*) FROM outbox WHERE type <> '`+string(events.AdminActed)+`'`) == 0
		}},
		{topology.Chain, func() bool {
			return in.number(b, `SELECT count(*) FROM audit_records WHERE position IS NULL AND action_type = ''`) == 0
		}},
	} {
		for poll := 0; !stage.done(); poll++ {
			require.Less(b, poll, 1000, "%s never finished", stage.job.Name)
			if poll%25 == 0 {
				in.run(stage.job)
			}
			time.Sleep(200 * time.Millisecond)
		}
	}
}

func (in *installation) number(b *testing.B, query string) (n float64) {
	require.NoError(b, in.store.DB.QueryRowContext(b.Context(), query).Scan(&n))
	return n
}

// redisInfo returns a number from Redis's INFO.
func (in *installation) redisInfo(b *testing.B, name string) float64 {
	info := rig.Run(b, "redis-cli", "-p", rig.Port(in.redis.Address), "info")
	n, err := strconv.ParseFloat(regexp.MustCompile(`(?m)^` + name + `:(\d+)`).FindStringSubmatch(info)[1], 64)
	require.NoError(b, err)
	return n
}

// usage is CPU time in milliseconds.
type usage struct{ platform, redis, postgres float64 }

func (u usage) total() float64 { return u.platform + u.redis + u.postgres }

func (u usage) plus(times float64, v usage) usage {
	return usage{u.platform + times*v.platform, u.redis + times*v.redis, u.postgres + times*v.postgres}
}

func (in *installation) usage(b *testing.B) usage {
	u := usage{redis: cpu(b, in.redis.PID()), postgres: cpu(b, in.postgres.PID())}
	for _, process := range in.processes {
		u.platform += cpu(b, process.PID())
	}
	return u
}

// cost returns the CPU of one journey out of so many, with all that follows from it.
func (in *installation) cost(b *testing.B, journeys int, work func()) usage {
	before := in.usage(b)
	work()
	in.settle(b)
	return usage{}.plus(1/float64(journeys), in.usage(b).plus(-1, before))
}

// cpu returns the milliseconds of user and system time of a process and of its children, living or dead.
func cpu(b *testing.B, pid int) (total float64) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil { // a child that has just ended
		return 0
	}
	_, after, _ := strings.Cut(string(stat), ") ")
	for _, field := range strings.Fields(after)[11:15] {
		ticks, err := strconv.Atoi(field)
		require.NoError(b, err)
		total += float64(ticks) * 10
	}
	children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", pid))
	for child := range strings.FieldsSeq(string(children)) {
		n, err := strconv.Atoi(child)
		require.NoError(b, err)
		total += cpu(b, n)
	}
	return total
}
