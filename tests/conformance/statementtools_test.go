//go:build full

package conformance

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestBanksStatementsAddUpAsXmllintSays(t *testing.T) {
	files, err := filepath.Glob(rig.ConformancePath(t, "statements/*.xml"))
	require.NoError(t, err)
	require.Len(t, files, 13)
	for _, path := range files {
		file, err := statement.Read(rig.Read(t, path), statement.Options{})
		require.NoError(t, err, path)
		ours := map[string]payment.Tally{}
		var credited payment.Cents
		for _, s := range file.Statements {
			for side, tally := range map[string]payment.Tally{"CRDT": s.Credits, "DBIT": s.Debits} {
				ours[side] = payment.Tally{Count: ours[side].Count + tally.Count, Sum: ours[side].Sum + tally.Sum}
			}
			for _, e := range s.Entries {
				if require.Empty(t, e.Flaw, path); !e.Debit {
					credited += e.Amount
				}
			}
		}
		xpath := func(function, side, rest string) float64 {
			out, err := exec.CommandContext(t.Context(), "xmllint", "--xpath", fmt.Sprintf(`string(%s(//*[.//*[name()="IBAN"][../parent::*[name()="Acct"]]]`+
				`/*[name()="Ntry"][normalize-space(*[name()="Sts"])="BOOK"][*[name()="CdtDbtInd"]=%q]%s))`, function, side, rest), path).Output()
			require.NoError(t, err)
			number, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
			require.NoError(t, err)
			return number
		}
		sum := func(side, only string) payment.Cents {
			return payment.Cents(math.Round(100 * xpath("sum", side, only+`/*[name()="Amt"]`)))
		}
		for side, tally := range ours {
			require.Equal(t, payment.Tally{Count: int(xpath("count", side, "")), Sum: sum(side, "")}, tally, "%s %s", path, side)
		}
		require.Equal(t, sum("CRDT", `[not(*[name()="RvslInd"]="true")]`), credited, "%s: the transfers, with batches taken apart", path)
	}
}
