package admin

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// UC-ADM-AUTOMATION-01
func TestJobsAreListedAndRun(t *testing.T) {
	p := start(t)
	a := p.SignedIn("").Follow("Scheduled jobs")
	for name, job := range map[string]string{
		"ClassifierSyncJob": "classifiers", "SemanticRepoEntryUpdateJob": "classifiers", "CommonServicesNaptrLookupJob": "discover",
		"EvidenceRequestTimeoutCheckJob": "expire", "ExternalPortalEvidenceTimeoutJob": "expire", "ExternalPortalServiceRequestTimeoutJob": "expire",
		"FileCleanupJob": "retention", "UserInformationAnonymizationJob": "retention",
		"ProcedureRequirementsUpdateJob": "procedures", "UserPreviewDecisionResponseJob": "deliver",
	} {
		require.Contains(t, a.TextOf("specified"), name+" "+job)
		a.Do("/admin/jobs/"+job+"/run", nil).Saved()
		p.Runtime.Settle()
		require.Regexp(t, job+` [-\d]+ [:\d]+ Succeeded [-\d]+ [:\d]+`, a.Follow("Refresh").TextOf("jobs"))
		require.Equal(t, []string{"EXECUTE", job}, []string{string(a.LastAudited().Action), a.LastAudited().ResourceID})
	}
	require.Regexp(t, "DeleteOldUsersJob No temporary.*GatewayApiSyncJob There is no.*KeycloakAdminUserSynchronizationJob Administrators", a.TextOf("specified"))
	require.Contains(t, a.TextOf("jobs"), "tally – Not run yet")
	require.NoError(t, p.SQL().RecordRun(t.Context(), "tally", p.Now(), p.Now(), "unavailable"))
	require.Contains(t, a.Follow("Refresh").TextOf("jobs"), "Failed unavailable")
}

// UC-ADM-SYSCONFIG-01
func TestOnlyChangedSettingsAreStored(t *testing.T) {
	p := start(t)
	stored := func() map[string]string {
		s, err := p.SQL().Settings(t.Context())
		require.NoError(t, err)
		return s.Overrides
	}
	a, other := p.SignedIn("").Follow("System settings"), p.SignedIn("").Follow("System settings")
	require.Contains(t, a.Save(url.Values{"file": {"45"}, "preview": {"0"}}).TextOf("preview-error"), "from 1 to 1440")
	a.Save(url.Values{"preview": {""}}).Saved()
	require.Equal(t, map[string]string{"file": "45"}, stored())
	require.Equal(t, "30 → 45", a.LastAudited().Body["file"])
	require.Equal(t, http.StatusConflict, other.Save(nil).Status)
	a.Save(url.Values{"file": {""}}).Saved()
	require.Empty(t, stored())
}

// UC-ADM-MONITOR-01
func TestTheConfigsMonitorsAndPartnersAreShown(t *testing.T) {
	p := rig.Start(t, rig.Options{Config: `admin: {enabled: true, monitoring: [{name: Grafana, url: "https://grafana.example/d"}], log_search_url: "https://logs.example/?q="}`})
	a := p.SignedIn("")
	require.Contains(t, a.Source, `href="https://grafana.example/d" target="_blank"`)
	id := newTenant(p, "ours", "Savoji").value("retrieval")
	require.Equal(t, "https://logs.example/?q="+id, a.Go("/admin/outgoing-requests/"+id).Link(id))
	require.NotContains(t, p.SignedIn("ours").Go("/admin/outgoing-requests/"+id).Source, "logs.example")

	require.Contains(t, a.Follow("Services, banks").TextOf("services"), p.Service.PID)
	require.Contains(t, a.TextOf("banks"), p.Bank.ID)
	require.Contains(t, a.TextOf("contracts"), p.Payments.PID)
	require.NotContains(t, a.TextOf("certificates"), "Expired")
	p.Advance(50 * 365 * 24 * time.Hour)
	require.Contains(t, p.SignedIn("").Go("/admin/partners").TextOf("certificates"), "Expired")
}
