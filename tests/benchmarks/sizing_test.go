//go:build full && linux

package benchmarks

import (
	"fmt"
	"testing"

	"github.com/vartai-gateway/vartai/shared/platform/config"
)

// The assumptions of the sizing table. They are ours, and no country's measured traffic.
const (
	signInsAYear, paymentsAYear, exchangesAYear = 40, 2, 0.1 // for each resident
	// The busiest hour has this many times the year's average rate.
	peakOverAverage = 20
	// Cores are sized to be half idle in that hour, and Redis to be half empty.
	headroom = 2
)

// reportSizing works the table out from the run's own figures, if it has them all.
func reportSizing(b *testing.B) {
	if figures["split_sign_in_cpu_ms"] == 0 || figures["ticket_bytes"] == 0 {
		return
	}
	life := config.Defaults().Lifetimes
	for _, millions := range []float64{3, 80} {
		name, residents := fmt.Sprintf("country_%02.0fm_", millions), millions*1e6
		perSecond := residents * peakOverAverage / (365 * 24 * 3600) // for one journey a year
		cores := func(signIn, payment, exchange float64) float64 {
			return headroom * perSecond * (signInsAYear*signIn + paymentsAYear*payment + exchangesAYear*exchange) / 1000
		}
		// As if every ticket stayed at its largest for as long as a person has to sign in.
		held := figures["ticket_bytes"]*life.SignIn.Seconds() + figures["session_bytes"]*life.SessionIdle.Seconds()
		stored := signInsAYear*figures["split_sign_in_postgres_bytes"] + paymentsAYear*figures["payment_bytes"] + exchangesAYear*figures["exchange_bytes"]

		report(b, name+"peak_sign_ins_per_second", perSecond*signInsAYear)
		report(b, name+"function_cores", cores(figures["split_sign_in_cpu_ms"], figures["scale_payment_cpu_ms"], figures["scale_exchange_cpu_ms"]))
		report(b, name+"redis_cores", cores(figures["split_sign_in_redis_cpu_ms"], 0, 0))
		report(b, name+"postgres_cores", cores(figures["split_sign_in_postgres_cpu_ms"], figures["scale_payment_stores_cpu_ms"], figures["scale_exchange_stores_cpu_ms"]))
		report(b, name+"redis_gb", headroom*perSecond*signInsAYear*held/1e9)
		report(b, name+"postgres_gb_a_year", residents*stored/1e9)
	}
}
