package allconfig_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/functions/gateway"
	"github.com/vartai-gateway/vartai/functions/housekeeping"
	paymentcallback "github.com/vartai-gateway/vartai/functions/payment-callback"
	ticketissue "github.com/vartai-gateway/vartai/functions/ticket-issue"
	"github.com/vartai-gateway/vartai/shared/platform/config/configtest"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

func TestHousekeepingChecksEverySectionAndOthersTheirOwn(t *testing.T) {
	faults := func(f *host.Function, more string) string {
		// With no stores it cannot start, and lists all that is wrong.
		err := f.Start(t.Context(), map[string]string{topology.ConfigVariable: configtest.Write(t, configtest.Sound+more)})
		require.ErrorContains(t, err, "is not set")
		return err.Error()
	}
	for _, row := range []struct{ section, fault, alsoRead string }{
		{"lt_id: {}", "lt_id.url", "ticket-issue"},
		{"payment_banks: [{id: b}]", "payment_banks[0].url", "payment-callback"},
		{"evidence: {}", "evidence.domibus.url", ""},
		{"admin: {enabeld: true}", "admin.enabeld", ""},
		{"servics: []", "servics: is not a setting", "gateway ticket-issue payment-callback"},
		{"limits: {bdy: 1}", "limits.bdy", "gateway ticket-issue payment-callback"},
	} {
		require.Contains(t, faults(housekeeping.New(), row.section), row.fault)
		for _, f := range []*host.Function{gateway.New(), ticketissue.New(), paymentcallback.New()} {
			require.Equal(t, strings.Contains(row.alsoRead, f.Name), strings.Contains(faults(f, row.section), row.fault), "%s: %s", f.Name, row.section)
		}
	}
}
