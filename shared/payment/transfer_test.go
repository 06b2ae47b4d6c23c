package payment

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// A bank makes some transfers, and tells of them in files of every kind.
func TestAnyFilesInAnyOrderGiveOneResult(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		var truth []Entry
		for i := range rapid.IntRange(1, 4).Draw(r, "transfers") {
			truth = append(truth, credit.with(func(e *Entry) {
				e.Booked, e.Debit = noon.AddDate(0, 0, rapid.IntRange(0, 1).Draw(r, "day")), rapid.IntRange(0, 3).Draw(r, "debit") == 0
				e.Line, e.Transaction = fmt.Sprint("L", i), fmt.Sprint("T", i)
			}))
		}
		file := rapid.Custom(func(r *rapid.T) Statement {
			s := Statement{Account: account, Format: rapid.SampledFrom([]string{"camt.052", "camt.053", "camt.054", "CSV"}).Draw(r, "format")}
			if s.Format != "camt.054" {
				s.From = dawn.AddDate(0, 0, rapid.IntRange(0, 1).Draw(r, "from"))
				s.Until = s.From.Add(time.Duration(rapid.SampledFrom([]int{24, 48}).Draw(r, "hours")) * time.Hour)
			}
			references := rapid.SampledFrom([]string{"both", "line", "transaction", "none"}).Draw(r, "references")
			for _, e := range truth {
				if references == "line" || references == "none" {
					e.Transaction = ""
				}
				if references == "transaction" || references == "none" {
					e.Line = ""
				}
				if s.Format == "CSV" && e.Line != "" {
					e.Line = "its own " + e.Line
				}
				if s.From.IsZero() && rapid.Bool().Draw(r, "told") || !e.Booked.Before(s.From) && e.Booked.Before(s.Until) {
					s.Entries = append(s.Entries, e)
				}
			}
			s.Digest = fmt.Sprint(s)
			return s
		})
		files := rapid.SliceOfN(file, 1, 6).Draw(r, "files")
		read := func(order []Statement) (p Payment, results [][]Kind) {
			p = paid(t)
			for _, s := range order {
				reconcile(&p, s)
			}
			for _, s := range files {
				results = append(results, reconcile(&p, s))
			}
			return p, results
		}
		once, results := read(files)
		again, otherResults := read(rapid.Permutation(slices.Concat(files, files[:len(files)/2])).Draw(r, "order"))
		require.Equal(r, results, otherResults)
		require.ElementsMatch(r, once.Flags, again.Flags)
		require.ElementsMatch(r, once.Sightings, again.Sightings)
		require.LessOrEqual(r, len(once.transfers()), len(truth), "no transfer is made up")

		reconcile(&once, Statement{Format: "camt.053", Account: account, From: dawn, Until: dawn.AddDate(0, 0, 2), Entries: truth})
		require.Len(r, once.transfers(), len(truth), "a statement of all the days settles it")
		require.False(r, slices.ContainsFunc(once.transfers(), func(t transfer) bool { return t.doubtful }))
	})
}
