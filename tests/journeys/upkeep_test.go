package journeys

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/functions/admin/jobs"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/refresh"
	"github.com/vartai-gateway/vartai/shared/evidence/settings"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func lastRun(p *rig.Platform, name string) sqlstore.Run {
	runs, err := p.SQL().Runs(p.T.Context())
	require.NoError(p.T, err)
	return runs[name]
}

func TestEveryJobRecordsItsRun(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	var ran []topology.Job
	for _, job := range jobs.All(p.Runtime.Config.Config) {
		p.Runtime.Tick(job.Function, job.Job)
		run := lastRun(p, job.Name)
		require.NotZero(t, run.Ended, job.Name)
		require.Empty(t, run.Failure, job.Name)
		next, err := job.NextRun(run.Started)
		require.NoError(t, err)
		require.WithinRange(t, next, run.Started, run.Started.Add(24*time.Hour))
		require.NotEmpty(t, job.Title.LT)
		ran = append(ran, job.Job)
	}
	require.Len(t, jobs.Specified, 13)
	for _, specified := range jobs.Specified {
		require.NotEqual(t, slices.Contains(ran, specified.Job), specified.WhyNot.EN != "", specified.Name)
	}
}

func TestUserInformationAnonymizationJobFollowsTheSettings(t *testing.T) {
	t.Parallel()
	p, ctx := rig.Start(t, rig.Options{}), t.Context()
	record := audit.Record{Action: events.SignInAllowed, Actor: audit.Person("p"), Subject: "p"}.Stamped(ctx, p.Now())
	require.NoError(t, p.SQL().FileAudit(ctx, []audit.Record{record}))
	p.Runtime.Tick(topology.Housekeeping, topology.Chain)
	require.Contains(t, p.Log.String(), `"head":"1:`)
	p.Runtime.Tick(topology.Housekeeping, topology.Tally)
	hour := record.Time.Truncate(time.Hour)
	volumes, err := p.SQL().Volumes(ctx, []time.Time{hour, hour.Add(time.Hour)})
	require.NoError(t, err)
	require.EqualValues(t, 1, volumes[0].Amounts[staffstore.SignIns])

	subjectAfter := func(wait time.Duration) string {
		p.Advance(wait)
		p.Runtime.Tick(topology.Housekeeping, topology.Retention)
		stored, err := p.SQL().AuditRecord(ctx, record.ID)
		require.NoError(t, err)
		return stored.Subject
	}
	require.Equal(t, "p", subjectAfter(400*24*time.Hour))
	require.NoError(t, p.SQL().SaveSettings(ctx, evidencestore.Settings{Overrides: map[string]string{"audit_identity": "365"}}, record.Stamped(ctx, p.Now())))
	require.Empty(t, subjectAfter(settings.CacheFor))
}

func TestANewRetrievalTakesTheTimersInForce(t *testing.T) {
	t.Parallel()
	p, ctx := rig.Start(t, rig.Options{}), t.Context()
	portal, subject := p.Portal(), resident.PortalSubject(true)
	before := portal.Ask(sandbox.BirthRequirement, subject)
	record := audit.Record{Action: events.ProfileChanged}.Stamped(ctx, p.Now())
	require.NoError(t, p.SQL().SaveSettings(ctx, evidencestore.Settings{Overrides: map[string]string{"evidence_request": "1"}}, record))
	p.Advance(settings.CacheFor)
	after := portal.Ask(sandbox.BirthRequirement, subject)
	require.Equal(t, portal.StatusOf(before.ID).State, portal.StatusOf(after.ID).State)
	p.Advance(2 * time.Minute)
	p.Runtime.Tick(topology.EvidenceTimeout, topology.Expire)
	require.NotEqual(t, portal.StatusOf(before.ID).State, portal.StatusOf(after.ID).State)
}

func TestClassifierSyncJob(t *testing.T) {
	t.Parallel()
	p, ctx := rig.Start(t, rig.Options{}), t.Context()
	syncFrom := func(address string) map[string]lang.Text {
		kept, _ := p.SQL().Classifiers(ctx, []string{"forms"}) // unknown at first
		entry := catalogue.Classifier{ID: "forms", Name: lang.Text{LT: "Formos", EN: "Forms"}, Values: kept["forms"], Sync: &catalogue.Sync{URL: address, Minutes: 60}}
		_, err := p.SQL().ApplyCatalogue(ctx, catalogue.Of(entry), "test", p.Now())
		require.NoError(t, err)
		p.Advance(time.Hour)
		p.Runtime.Tick(topology.Housekeeping, topology.Classifiers)
		found, err := p.SQL().Classifiers(ctx, []string{"forms"})
		require.NoError(t, err)
		return found["forms"]
	}
	values := syncFrom(p.URL + dataservices.ClassifierPath)
	require.Equal(t, "Ištęstinės studijos", values["I"].LT)

	elsewhere := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `{"values": {"X": {"lt": "X", "en": "X"}}}`)
	}))
	defer elsewhere.Close()
	for address, cause := range map[string]string{
		elsewhere.URL + "/list":                   "data_service_origins",
		p.URL + dataservices.ClassifierPath + "2": "status 404",
		p.URL + topology.CertificatePath:          "cannot be read",
		p.URL + topology.OpenAPIPath:              "the source's answer",
	} {
		require.Equal(t, values, syncFrom(address))
		require.Contains(t, lastRun(p, refresh.RunName("forms")).Failure, cause)
	}
}

func TestProcedureRequirementsUpdateJob(t *testing.T) {
	t.Parallel()
	p, ctx := rig.Start(t, rig.Options{}), t.Context()
	stored := func() catalogue.Portal {
		all, err := p.SQL().Catalogue(ctx)
		require.NoError(t, err)
		return all.Portals[0]
	}
	portal := stored()
	first := &portal.Procedures[0].Requirements[0]
	want := first.Name.EN
	first.Name.EN = "Stale"
	_, err := p.SQL().ApplyCatalogue(ctx, catalogue.Of(portal), "test", p.Now())
	require.NoError(t, err)
	p.Runtime.Tick(topology.Housekeeping, topology.Procedures)
	require.Equal(t, want, stored().Procedures[0].Requirements[0].Name.EN)
}
