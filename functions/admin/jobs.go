package admin

import (
	"cmp"
	"errors"
	"slices"

	"github.com/vartai-gateway/vartai/functions/admin/jobs"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/publish"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	jobsPath   = topology.AdminPath + "jobs"
	jobRunPath = jobsPath + "/{job}/run"
)

var jobsTitle = console.T("Procesų planavimas", "Scheduled jobs") //nolint:misspell // Lithuanian

// addJobs is UC-ADM-AUTOMATION-01.
func (f *function) addJobs() {
	r, manage := f.Resource("JOB"), console.Rights{staff.IntSystemManage}
	all, broker := jobs.All(f.App.Config), publish.New(f.App)
	f.Menu(console.System, jobsTitle, jobsPath)
	r.Get(jobsPath, manage, func(v *console.Visit) (console.Reply, error) { return f.listJobs(v, all) })
	r.Post(jobRunPath, manage, audit.Execute, func(v *console.Visit) (console.Reply, error) {
		i := slices.IndexFunc(all, func(j jobs.Job) bool { return j.Name == v.Wildcard("job") })
		if i < 0 {
			return nil, fault.NotFound
		}
		if err := f.SQL.FileAudit(v.Context(), []audit.Record{v.Record(all[i].Name)}); err != nil {
			return nil, err
		}
		notice := console.T("Užduotis perduota vykdyti. Rezultatą pamatysite atnaujinę sąrašą.",
			"The job has been asked to run. Refresh the list to see its result.")
		return console.Redirect{To: jobsPath, Notice: notice}, broker.RunNow(v.Context(), all[i].Function, all[i].Job, f.App.Now())
	})
}

func (f *function) listJobs(v *console.Visit, all []jobs.Job) (console.Reply, error) {
	runs, err := f.SQL.Runs(v.Context())
	job := console.T("Užduotis", "Job")
	columns := []lang.Text{
		job, console.T("Paskutinis vykdymas", "Last run"), console.WordOutcome, console.T("Kitas vykdymas", "Next run"), console.WordActions,
	}
	ours := console.TableSection("jobs", console.T("Užduotys", "Jobs"), columns, all, func(j jobs.Job) []console.Cell {
		next, unplanned := j.NextRun(f.App.Now())
		err = errors.Join(err, unplanned)
		run := console.Link{Label: console.T("Vykdyti", "Run now"), Path: console.At(jobRunPath, j.Name), Post: true}
		return []console.Cell{
			{Text: j.Title, Hint: console.Plain(j.Name)}, console.Time(runs[j.Name].Started),
			jobResult(runs[j.Name]), console.Time(next), console.Links(run),
		}
	})
	screen := console.Screen{
		Title: jobsTitle, Actions: []console.Link{{Label: console.T("Atnaujinti", "Refresh"), Path: jobsPath}}, Sections: []console.Section{ours},
	}
	if f.Exchanges != nil {
		screen.Sections = append(screen.Sections,
			console.TableSection("specified", console.T("OOTS specifikacijos užduotys", "The OOTS specification's jobs"),
				[]lang.Text{job, console.T("Kas ją atlieka", "What does its work")}, jobs.Specified, func(e jobs.Equivalent) []console.Cell {
					return []console.Cell{console.Code(e.Name), console.Phrase(cmp.Or(e.WhyNot, console.Plain(e.Job.Name)))}
				}))
	}
	return screen, err
}

func jobResult(run sqlstore.Run) console.Cell {
	switch {
	case run.Started.IsZero():
		return console.Badge(console.Neutral, console.T("Dar nevykdyta", "Not run yet"))
	case run.Ended.IsZero():
		return console.Badge(console.Caution, console.T("Nebaigta", "Not finished"))
	case run.Failure != "":
		return console.Cell{Tone: console.Bad, Text: console.T("Nepavyko", "Failed"), Hint: console.Plain(run.Failure)}
	}
	return console.Badge(console.Good, console.T("Pavyko", "Succeeded"))
}
