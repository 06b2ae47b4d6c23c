//go:build full

package faults

import (
	"crypto/rsa"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

type failure struct {
	name string
	play func(*drill)
}

// failures are the rows of docs/failures.md. Those that bring a Redis of their own come last.
var failures = []failure{
	{"rolling_restart", (*drill).rollingRestart},
	{"functions_killed", (*drill).functionsKilled},
	{"clocks_apart", (*drill).clocksApart},
	{"postgresql_crashed", (*drill).postgresCrashed},
	{"s3_down_and_slow", (*drill).s3DownAndSlow},
	{"broker_down_and_slow", (*drill).brokerDownAndSlow},
	{"peers_down", func(d *drill) { d.troublePeers(sandbox.Down, d.Mail.Cut) }},
	{"peers_slow", func(d *drill) { d.troublePeers(sandbox.Slow, d.Mail.Stall) }},
	{"signing_key_rotated", (*drill).signingKeyRotated},
	{"sealing_key_rotated", (*drill).sealingKeyRotated},
	{"backup_restored", (*drill).backupRestored},
	{"redis_restarted", (*drill).redisRestarted},
	{"redis_emptied", (*drill).redisEmptied},
	{"redis_rewound", (*drill).redisRewound},
	{"sentinel_replica_behind", func(d *drill) { d.sentinelFailover((*rig.Link).Stall, "no replica confirmed") }},
	{"sentinel_replica_cut_off", func(d *drill) { d.sentinelFailover((*rig.Link).Cut, "NOREPLICAS", "--min-replicas-to-write", "1") }},
	{"cluster_node_restarted", (*drill).clusterNodeRestarted},
	{"cluster_failover", (*drill).clusterFailover},
}

func TestFailures(t *testing.T) {
	d := startDrill(t)
	for _, f := range failures {
		// A row that fails may leave things broken for the next.
		if !t.Run(f.name, func(t *testing.T) { d.row = t; f.play(d) }) {
			break
		}
	}
}

// outage lets requests fail, and nothing be lost.
var outage = allowance{requests: true, journeys: names(hasty)}

func (d *drill) rollingRestart() { d.during(func() { d.roll(d.Replicas) }) }

func (d *drill) functionsKilled() {
	d.during(func() {
		d.allow(outage)
		left := map[string]int{}
		for _, function := range d.Functions {
			// A killed evidence task holds its journey up for a lease. TestEveryEvidenceRequestIsAnsweredOnce kills more.
			if left[function.Name] = d.Cut(function) + 2; function.Evidence {
				left[function.Name]--
			}
		}
		for waiting := slices.Clone(d.Functions); len(waiting) > 0; time.Sleep(time.Millisecond) {
			require.NoError(d.row, d.deadline.Err(), "no kill caught %s at work", waiting[0].Name)
			rand.Shuffle(len(waiting), func(i, j int) { waiting[i], waiting[j] = waiting[j], waiting[i] })
			waiting = slices.DeleteFunc(waiting, func(function topology.Function) bool {
				replicas := d.Of(function)
				if i := slices.IndexFunc(replicas, (*fleet.Replica).IsWorking); i >= 0 {
					time.Sleep(rand.N(3 * time.Millisecond)) // to vary how far it has got
					d.restart(replicas[i : i+1])
				}
				return d.Cut(function) >= left[function.Name]
			})
		}
	})
}

func (d *drill) clocksApart() {
	skew := func(by time.Duration) {
		for i, replica := range d.Replicas {
			replica.Skew(by * time.Duration(i%2*2-1))
		}
		d.restart(d.Replicas)
	}
	skew(5 * time.Second)
	d.during(func() { d.awaitSuccess(names(journeys)...) })
	d.requireChainHolds()
	skew(0)
}

func (d *drill) postgresCrashed() {
	d.during(func() {
		d.allow(outage)
		require.NoError(d.row, d.Postgres.StopWith(syscall.SIGQUIT)) // with no checkpoint, so that it must replay its log
		d.awaitRefusals()
		d.spendReserve()
		d.Postgres.Start()
		require.Contains(d.row, d.Postgres.Log.String(), "automatic recovery in progress")
		d.Store = d.SQL()
	})
	d.requireChainHolds()
}

func (d *drill) s3DownAndSlow() {
	d.during(func() {
		d.allow(allowance{requests: true})
		d.S3.Kill()
		d.awaitLogged("s3: ")
		d.awaitSuccess(aTicket, aCode, aPayment)
		d.S3.Start()

		thaw := d.S3.Freeze()
		defer thaw()
		d.awaitSuccess(aTicket, aCode, aPayment)
		d.awaitLogged("s3: ")
	})
}

func (d *drill) brokerDownAndSlow() {
	d.during(func() {
		defer d.Sink.Mend()
		d.Sink.Cut()
		d.BrokerDown.Store(true)
		d.awaitSuccess(names(hasty, aPayment)...)
		d.BrokerDown.Store(false)

		d.Sink.Stall()
		d.awaitLogged("publishing to K_SINK")
		d.awaitSuccess(aTicket, aCode, aPayment)
		waiting := d.column(`SELECT id FROM outbox`)
		require.NotEmpty(d.row, waiting)
		trip{drill: d, began: time.Now()}.promise("the events that waited", func(t trip) {
			for _, id := range waiting {
				require.True(t.T, d.Published(id), id)
			}
		}, inSQL)
	})
}

// useKeys rolls out a list of signing keys and one of sealing keys.
func (d *drill) useKeys(signing, sealing []string, need topology.Need) {
	var signers, sealers []string
	for _, name := range signing {
		signers = append(signers, fmt.Sprintf("{id: %[1]s, certificate: %[1]s.crt, key: %[1]s.key}", name))
	}
	for _, name := range sealing {
		sealers = append(sealers, fmt.Sprintf("{id: %s, key: %s.key}", name, strings.Replace(name, "sandbox", "sealing", 1)))
	}
	d.signing = signing
	d.Configure(fmt.Sprintf("keys: {signing: [%s], sealing: [%s]}", strings.Join(signers, ","), strings.Join(sealers, ",")))
	d.roll(d.needing(need))
	d.awaitSuccess(aTicket, aCode, aPayment)
}

func (d *drill) addFile(name string, content []byte) {
	require.NoError(d.row, os.WriteFile(filepath.Join(d.Dir, name), content, 0o600))
}

func (d *drill) signingKeyRotated() {
	d.addFile("other.crt", rig.Pair("other").Certificate)
	d.addFile("other.key", rig.Pair("other").Key)
	d.during(func() {
		for _, signing := range [][]string{{"platform", "other"}, {"other", "platform"}, {"other"}} {
			d.useKeys(signing, []string{"sandbox"}, topology.SigningKeys)
		}
	})
	_, err := trusting(d.Node, d.Service.PID, "other").Start(d.row.Context(), client.Request{})
	require.NoError(d.row, err)
	_, err = trusting(d.Node, d.Service.PID, "platform").Start(d.row.Context(), client.Request{})
	require.ErrorContains(d.row, err, "signature")
	d.requireChainHolds()
}

func (d *drill) sealingKeyRotated() {
	d.addFile("newer.key", keys.NewSecret())
	d.during(func() {
		d.useKeys(d.signing, []string{"sandbox", "newer"}, topology.SealingKeys)
		d.useKeys(d.signing, []string{"newer", "sandbox"}, topology.SealingKeys)
	})
	// What the old key sealed is now spent, filed or ended, but for the administrator's session.
	d.adminBrowser = d.Browser().Client
	d.during(func() { d.useKeys(d.signing, []string{"newer"}, topology.SealingKeys) })
}

func (d *drill) backupRestored() {
	d.during(func() {
		d.await("every regular to have an id", d.allRegularsKnown)
		d.awaitSuccess(aTicket, aPayment, anAnswer)
		d.requireNothingGone() // all of which must be in the backup
		dump := filepath.Join(d.row.TempDir(), "dump")
		rig.Run(d.row, rig.PostgresProgram(d.row, "pg_dump"), "--format=custom", "--file", dump, d.Database)
		d.awaitSuccess(aTicket, aPayment)

		_, err := d.Store.DB.ExecContext(d.row.Context(), `CREATE DATABASE restored`)
		require.NoError(d.row, err)
		restored := strings.Replace(d.Database, "/postgres?", "/restored?", 1)
		rig.Run(d.row, rig.PostgresProgram(d.row, "pg_restore"), "--single-transaction", "--dbname", restored, dump)
		const payments = `SELECT id FROM payments`
		made := len(d.column(payments))
		d.Store = (&rig.Platform{T: d.T, Database: restored}).SQL()
		require.Less(d.row, len(d.column(payments)), made, "the payments since the backup are lost")

		d.Env[string(topology.Database)] = restored
		d.restart(d.needing(topology.Database))
		d.newEpoch()
		d.newMessages()
		d.allow(allowance{requests: true, journeys: names(journeys), until: time.Now(), lost: []store{inSQL}})
	})
	d.requireChainHolds()
}

// allRegularsKnown is needed since a person whom a backup lacks gets a new id, which the ledger would not pass.
func (d *drill) allRegularsKnown() bool {
	known := d.column(`SELECT code FROM identifiers`)
	d.turns.Lock()
	defer d.turns.Unlock()
	return !slices.ContainsFunc(d.people, func(who regular) bool { return !slices.Contains(known, who.code) })
}

// requireChainHolds waits until the audit records so far are linked, and verifies the chain.
func (d *drill) requireChainHolds() {
	require.Eventually(d.row, func() bool {
		report, err := d.Store.VerifyAudit(d.row.Context(), audit.NewVerifier([]*rsa.PublicKey{&rig.Key("platform").PublicKey, &rig.Key("other").PublicKey}))
		return assert.NoError(d.row, err) && (!assert.Empty(d.row, report.Faults) || report.Covered > 0 && report.Waiting == 0)
	}, rowPatience, time.Second)
}
