package sheet

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCellsStayText(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@SUM(A1)": "'@SUM(A1)", "  =1": "'  =1", "\t=1": "'\t=1", "＝1": "'＝1",
		"a;=1": "a;'=1", `a;"=1`: `a;'"=1`, "a\n=1": "a\n'=1", "a;=1;=2": "a;'=1;'=2",
		"Ūla, \"Šešėlė\"": "Ūla, \"Šešėlė\"", "2026-12-20": "2026-12-20", "a=1": "a=1", "": "",
	} {
		var file strings.Builder
		w, err := New(&file, "first", "second")
		require.NoError(t, err)
		require.NoError(t, w.Row("x", cell))
		require.NoError(t, w.Close())
		rows, err := csv.NewReader(strings.NewReader(file.String())).ReadAll()
		require.NoError(t, err)
		require.Equal(t, [][]string{{"\uFEFFfirst", "second"}, {"x", want}}, rows)
	}
}
