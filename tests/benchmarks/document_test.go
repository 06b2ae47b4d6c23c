//go:build full && linux

package benchmarks

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
)

const marksPage = `<html xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><table>
	<thead><tr><th>Dalykas</th><th>Data</th><th>Įvertinimas</th></tr></thead>
	<xsl:for-each select="data/item"><tr><xsl:for-each select="*"><td><xsl:value-of select="."/></td></xsl:for-each></tr></xsl:for-each></table></html>`

const textPage = `<html xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><p><xsl:value-of select="."/></p></html>`

// BenchmarkDocument compares documents of 100 and 1,000 records. Linear cost gives ratios of 10 or less.
func BenchmarkDocument(b *testing.B) {
	e, err := engine.New(engine.Settings{Deadline: 10 * time.Minute})
	require.NoError(b, err)
	through := func(stylesheet string) []transform.Step {
		return []transform.Step{{Kind: transform.XSLT, Stylesheet: stylesheet, Output: transform.HTML}, {Kind: transform.HTMLToPDF}}
	}
	for name, steps := range map[string][]transform.Step{"table": through(marksPage), "text": through(textPage), "generic": {{Kind: transform.GenericPDF}}} {
		chain := transform.Chain{Input: transform.JSON, Steps: append([]transform.Step{{Kind: transform.JSONToXML}}, steps...)}
		smallTime, smallMemory := documentCost(b, e, chain, 100)
		largeTime, largeMemory := documentCost(b, e, chain, 1000)
		report(b, "document_"+name+"_cpu_ms", smallTime)
		report(b, "document_"+name+"_tenfold_cpu_ratio", largeTime/smallTime)
		report(b, "document_"+name+"_tenfold_allocation_ratio", largeMemory/smallMemory)
		require.Less(b, largeMemory/smallMemory, 12.0, "allocation does not depend on the machine's load")
	}
}

// documentCost returns the median processor time, with xsltproc's, and the bytes that one run allocates.
func documentCost(b *testing.B, e *engine.Engine, chain transform.Chain, records int) (cpuMilliseconds, allocated float64) {
	var list []string
	for i := range records {
		list = append(list, fmt.Sprintf(`{"subject": "Lietuvių kalba ir literatūra %04d", "date": "2026-06-01", "mark": 9}`, i))
	}
	job := engine.Job{Data: []byte("[" + strings.Join(list, ",") + "]"), Now: time.Now()}
	var times []float64
	var before, after runtime.MemStats
	for range 7 {
		runtime.GC()
		runtime.ReadMemStats(&before)
		from := familyCPU(b)
		_, err := e.Run(b.Context(), chain, job)
		require.NoError(b, err)
		times = append(times, milliseconds(familyCPU(b)-from))
		runtime.ReadMemStats(&after)
	}
	slices.Sort(times)
	return times[len(times)/2], float64(after.TotalAlloc - before.TotalAlloc)
}

func familyCPU(b *testing.B) (total time.Duration) {
	for _, who := range []int{syscall.RUSAGE_SELF, syscall.RUSAGE_CHILDREN} {
		var usage syscall.Rusage
		require.NoError(b, syscall.Getrusage(who, &usage))
		total += time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return total
}
