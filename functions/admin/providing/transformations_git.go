package providing

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/functions/admin/providing/gitsync"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// gitTimeout leaves a request the time to say that the repository did not answer.
const gitTimeout = 12 * time.Second

var (
	gitSyncOne = console.T("Sinchronizuoti su Git", "Synchronise with Git")
	gitSyncAll = console.T("Sinchronizuoti viską su Git", "Synchronise all with Git")
	gitResults = map[gitsync.Move]console.Cell{
		gitsync.Agree:    console.Badge(console.Good, console.T("Sinchronizuota", "Synchronised")),
		gitsync.Export:   console.Badge(console.Good, console.T("Eksportuota", "Exported")),
		gitsync.Import:   console.Badge(console.Good, console.T("Importuota", "Imported")),
		gitsync.Conflict: console.Badge(console.Bad, console.T("Pakeista abiejose vietose", "Changed on both sides")),
	}
)

// gitRemoteOf returns nil if the config names no repository.
func gitRemoteOf(f *area.Base) *gitsync.Remote {
	g := f.Exchanges.Evidence.Transformations.Git
	if g == nil {
		return nil
	}
	password, err := g.Password.Secret()
	f.App.Check(err)
	return &gitsync.Remote{URL: g.URL, Branch: cmp.Or(g.Branch, "main"), Username: g.Username, Password: password}
}

// withGit returns its fields or links only if there is a repository.
func withGit[T console.Field | console.Link](f *Screens, all ...T) []T {
	if f.tools.git == nil {
		return nil
	}
	return all
}

var gitField = console.Field{Name: "git", Label: gitSyncOne, Input: console.Tick}

func (f *Screens) gitState(t catalogue.Transformation) console.Cell {
	switch {
	case f.tools.git == nil || !t.InGit():
		return console.Cell{}
	case t.Git.Checksum != t.Checksum():
		return console.Badge(console.Caution, console.T("Neeksportuota", "Not exported"))
	}
	return gitResults[gitsync.Agree]
}

// gitChosen applies a form's gitField, if it had one.
func (f *Screens) gitChosen(t catalogue.Transformation, in console.Values) *catalogue.GitCopy {
	if on := in.Bool(gitField.Name); f.tools.git != nil && on != t.InGit() {
		return &catalogue.GitCopy{On: on}
	}
	return t.Git
}

// saveTransformation exports it too, if it is kept in Git. A failure there loses nothing.
func (f *Screens) saveTransformation(v *console.Visit, t catalogue.Transformation, revision int, then string) (console.Reply, error) {
	reply, err := f.SaveEntry(v, t, revision, then)
	if err != nil || f.tools.git == nil || !t.InGit() {
		return reply, err
	}
	if jobs, err := f.syncWithGit(v, t.ID, ""); err != nil || slices.ContainsFunc(jobs, gitJob.stuck) {
		reply = console.Redirect{To: toTransformation(t).Path, Notice: console.T(
			"Pakeitimai išsaugoti, bet į Git neeksportuoti. Priežastį pamatysite sinchronizuodami.",
			"The changes are saved, but not exported to Git. Synchronise to see why.")}
	}
	return reply, nil
}

func (f *Screens) gitFormForAll(v *console.Visit) (console.Form, error) {
	return f.gitForm(v, console.Screen{Title: gitSyncAll, Back: ToTransformations}, storedTransformation{})
}

func (f *Screens) gitFormForOne(v *console.Visit) (console.Form, error) {
	stored, err := f.transformationIn(v)
	if err != nil || !stored.Entry.InGit() {
		return console.Form{}, cmp.Or[error](err, fault.NotFound)
	}
	return f.gitForm(v, console.Screen{Title: gitSyncOne, Back: toTransformation(stored.Entry)}, stored, console.Field{
		Name: "winner", Label: console.T("Jei pakeista abiejose vietose", "If both sides have changed"),
		Input: console.Select, Choices: console.Choices{
			{Value: string(gitsync.Export), Label: console.T("Palikti šią versiją", "Keep this version")},
			{Value: string(gitsync.Import), Label: console.T("Paimti Git versiją", "Take Git's version")},
		},
	})
}

func (f *Screens) gitForm(
	v *console.Visit, screen console.Screen, only storedTransformation, fields ...console.Field,
) (console.Form, error) {
	if f.tools.git == nil {
		return console.Form{}, fault.NotFound
	}
	screen.Sections = []console.Section{
		{Text: console.T("Tai, kas pakeista čia, bus eksportuota, o tai, kas pakeista saugykloje, – importuota kaip nauja versija.",
			"What has changed here is exported. What has changed in the repository is imported as a new version.")},
	}
	return console.Form{
		Screen: screen, Revision: only.Number, Fields: fields,
		Submit: console.T("Sinchronizuoti", "Synchronise"), Save: func(in console.Values) (console.Reply, error) {
			jobs, err := f.syncWithGit(v, only.Entry.ID, gitsync.Move(in.Get("winner")))
			table := &console.Table{Title: screen.Title, Columns: []lang.Text{console.WordID, console.WordState}}
			for _, job := range jobs {
				table.Rows = append(table.Rows, []console.Cell{console.Code(job.id).To(console.At(transformationPath, job.id)), job.result()})
			}
			return console.Screen{Title: screen.Title, Back: screen.Back, Sections: []console.Section{{ID: "rows", Table: table}}}, err
		},
	}, nil
}

// gitJob is one transformation's part in a synchronisation. Either side may be absent.
type gitJob struct {
	id      string
	ours    storedTransformation
	theirs  catalogue.Transformation
	move    gitsync.Move
	failure error
}

func (j gitJob) stuck() bool { return j.failure != nil || j.move == gitsync.Conflict }

func (j gitJob) result() console.Cell {
	if j.failure != nil {
		return console.Cell{Tone: console.Bad, Text: console.T("Nepavyko", "Failed"), Hint: console.Plain(j.failure.Error())}
	}
	return gitResults[j.move]
}

// syncWithGit takes one transformation, or with no id all. A winner settles a conflict.
func (f *Screens) syncWithGit(v *console.Visit, id string, winner gitsync.Move) ([]gitJob, error) {
	ctx, cancel := context.WithTimeout(v.Context(), gitTimeout)
	defer cancel()
	checkout, err := f.tools.git.Open(ctx)
	if err != nil {
		return nil, staff.ErrRunFailed.Saying("the repository cannot be read: " + err.Error())
	}
	jobs, err := f.gitJobs(v, checkout, id)
	if err != nil {
		return nil, err
	}
	message := "Update transformations\n"
	for i := range jobs {
		job := &jobs[i]
		if job.decide(checkout, winner); job.move == gitsync.Export {
			err, message = errors.Join(err, checkout.Put(job.ours.Entry)), message+"\n"+job.id+": "+cmp.Or(job.ours.Entry.Note, job.ours.Entry.Name)
		}
	}
	if err == nil {
		err = checkout.Push(ctx, message, v.Admin.Name(), v.Admin.Email, f.App.Now())
	}
	if err != nil {
		return nil, staff.ErrRunFailed.Saying("the repository cannot be written: " + err.Error())
	}
	for i, job := range jobs {
		if !job.stuck() {
			jobs[i].failure = f.settleGitJob(v, job)
		}
	}
	return jobs, nil
}

// gitJobs leaves out those that the catalogue has, but does not keep in Git.
func (f *Screens) gitJobs(v *console.Visit, checkout *gitsync.Checkout, only string) (jobs []gitJob, _ error) {
	stored, errOurs := evidencestore.Every[catalogue.Transformation](v.Context(), f.EvidenceStore)
	added, errTheirs := checkout.IDs()
	for _, t := range stored {
		if added = slices.DeleteFunc(added, func(id string) bool { return id == t.Entry.ID }); t.Entry.InGit() {
			jobs = append(jobs, gitJob{id: t.Entry.ID, ours: t})
		}
	}
	for _, id := range added {
		jobs = append(jobs, gitJob{id: id})
	}
	return slices.DeleteFunc(jobs, func(j gitJob) bool { return only != "" && j.id != only }), cmp.Or(errOurs, errTheirs)
}

func (j *gitJob) decide(checkout *gitsync.Checkout, winner gitsync.Move) {
	if j.theirs, j.failure = checkout.Get(j.id); j.failure != nil {
		if winner == gitsync.Export { // which mends a broken copy too
			j.move, j.failure = winner, nil
		}
		return
	}
	agreed := cmp.Or(j.ours.Entry.Git, &catalogue.GitCopy{}).Checksum
	if j.move = gitsync.Decide(j.ours.Entry.Checksum(), j.theirs.Checksum(), agreed); j.move == gitsync.Conflict {
		j.move = cmp.Or(winner, j.move)
	}
}

// settleGitJob stores what both sides now have.
func (f *Screens) settleGitJob(v *console.Visit, job gitJob) error {
	t := job.ours.Entry
	if job.move == gitsync.Agree && t.Git.Checksum == t.Checksum() {
		return nil
	} else if job.move == gitsync.Import {
		t = job.theirs
		t.Note = "Git"
	}
	t.Git = &catalogue.GitCopy{On: true, Checksum: t.Checksum()}
	record := v.RecordOf(audit.Sync, transformationResource, t.ID)
	record.Details.Admin.Body = map[string]string{"git": string(job.move), "checksum": t.Git.Checksum}
	return f.EvidenceStore.SaveEntry(v.Context(), t, job.ours.Number, record)
}
