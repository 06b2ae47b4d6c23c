// Package jobs describes the scheduled jobs to administrators, and says what became of those in the OOTS specification.
package jobs

import (
	"time"

	"github.com/robfig/cron/v3"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Job is a scheduled job with the function that runs it.
type Job struct {
	topology.Job
	Function topology.Function
	Title    lang.Text
}

var titles = map[topology.Job]lang.Text{
	topology.Relay:       {LT: "Audito įrašų išsaugojimas ir įvykių perdavimas", EN: "File audit records and relay events"},
	topology.Logouts:     {LT: "Pranešimai paslaugoms apie atsijungimus", EN: "Tell services of logouts"},
	topology.Sweep:       {LT: "Pranešimai apie mokėjimus ir jų terminai", EN: "Report payments and end overdue ones"},
	topology.Poll:        {LT: "Gaunamų pranešimų paėmimas", EN: "Collect incoming messages"},
	topology.Deliver:     {LT: "Pranešimų siuntimas", EN: "Send messages"},
	topology.Expire:      {LT: "Įrodymų užklausų terminų tikrinimas", EN: "End overdue evidence requests"},
	topology.Retention:   {LT: "Failų valymas ir nuasmeninimas", EN: "Delete old files and anonymise"},
	topology.Watch:       {LT: "Būsenos rodiklių atnaujinimas", EN: "Report the state's metrics"},
	topology.Chain:       {LT: "Audito įrašų susiejimas ir pasirašymas", EN: "Link and sign audit records"},
	topology.Tally:       {LT: "Statistikos skaičiavimas", EN: "Count volumes"},
	topology.Classifiers: {LT: "Klasifikatorių sinchronizavimas", EN: "Synchronise classifiers"},
	topology.Discover:    {LT: "Bendrųjų tarnybų NAPTR paieška", EN: "Look up the Common Services' NAPTR records"},
	topology.Procedures:  {LT: "Procedūrų ir reikalavimų pavadinimų atnaujinimas", EN: "Refresh procedures' and requirements' names"},
}

// All lists the jobs of an installation.
func All(c *config.Config) (all []Job) {
	for _, f := range topology.Functions {
		for _, job := range f.Jobs {
			if c.Deploys(f) {
				all = append(all, Job{job, f, titles[job]})
			}
		}
	}
	return all
}

// NextRun returns the first tick after a time, by the function table's schedule.
func (j Job) NextRun(after time.Time) (time.Time, error) {
	schedule, err := cron.NewParser(cron.SecondOptional | cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow).Parse(j.Schedule)
	if err != nil {
		return time.Time{}, err
	}
	return schedule.Next(after.UTC()), nil
}

// Equivalent says what does the work of one of the specification's jobs, or why nothing need.
type Equivalent struct {
	Name   string
	Job    topology.Job
	WhyNot lang.Text
}

// Specified lists the specification's jobs in its order.
var Specified = []Equivalent{
	{Name: "ClassifierSyncJob", Job: topology.Classifiers},
	{Name: "CommonServicesNaptrLookupJob", Job: topology.Discover},
	{Name: "DeleteOldUsersJob", WhyNot: lang.Text{
		LT: "Laikinos paskyros nekuriamos, o sesijos baigiasi savaime.", EN: "No temporary accounts are made, and sessions expire by themselves.",
	}},
	{Name: "EvidenceRequestTimeoutCheckJob", Job: topology.Expire},
	{Name: "ExternalPortalEvidenceTimeoutJob", Job: topology.Expire},
	{Name: "ExternalPortalServiceRequestTimeoutJob", Job: topology.Expire},
	{Name: "FileCleanupJob", Job: topology.Retention},
	{Name: "GatewayApiSyncJob", WhyNot: lang.Text{
		LT: "Atskiro API šliuzo nėra: duomenų paslaugos aprašytos kataloge.",
		EN: "There is no separate API gateway: data services are in the catalogue.",
	}},
	{Name: "KeycloakAdminUserSynchronizationJob", WhyNot: lang.Text{
		LT: "Administratoriai saugomi tik šioje duomenų bazėje.", EN: "Administrators are kept in this database alone.",
	}},
	{Name: "ProcedureRequirementsUpdateJob", Job: topology.Procedures},
	{Name: "SemanticRepoEntryUpdateJob", Job: topology.Classifiers},
	{Name: "UserInformationAnonymizationJob", Job: topology.Retention},
	{Name: "UserPreviewDecisionResponseJob", Job: topology.Deliver},
}
