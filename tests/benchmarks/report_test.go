//go:build full && linux

// Package benchmarks measures cost as ratios within one run. `make bench` runs it.
package benchmarks

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

var figures = map[string]float64{}

// report prints a figure, and adds it to bench.json.
func report(b *testing.B, name string, value float64) {
	figures[name] = math.Round(value*100) / 100
	fmt.Printf("%-48s %10.2f\n", name, value)
	file, err := json.MarshalIndent(figures, "", "  ")
	require.NoError(b, err)
	require.NoError(b, os.WriteFile(rig.Root("bench.json"), append(file, '\n'), 0o600))
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
