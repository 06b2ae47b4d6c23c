package portals

import (
	"cmp"
	"crypto/rand"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/functions/admin/area"
	"github.com/vartai-gateway/vartai/functions/admin/providing"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	proceduresPath = portalPath + "/procedures"
	procedurePath  = proceduresPath + "/{procedure}"
)

var (
	procedureCode         = console.T("SDG procedūros ID", "SDG procedure ID")
	procedureRequirements = console.T("Reikalavimai", "Requirements")
	procedureSER          = console.T("Supaprastintas įrodymų gavimas (SER)", "Simplified evidence retrieval (SER)")
	procedureReturnURL    = console.T("Grįžimo adresas", "Return address")
	procedureUnlink       = console.T("Atsieti", "Unlink")
	procedureNewLink      = console.T("Sukurti naują nuorodą", "Make a new link")
)

// AddProcedures is UC-ADM-PORTAL-05 to 07.
func (f *Screens) AddProcedures() {
	f.Owner("procedure", func(v *console.Visit, _ string) (string, error) { return f.portalOwner(v, v.Wildcard("portal")) })

	r := f.Resource("PORTAL_PROCEDURE")
	r.Get(proceduresPath, portalViewers, f.listProcedures)
	r.Get(procedurePath, portalViewers, f.showProcedure)
	r.Form(proceduresPath+area.NewSuffix, portalManagers, audit.Create, f.newProcedure)
	r.Form(procedurePath+"/edit", portalManagers, audit.Update, f.editProcedure)
	r.Confirm(procedurePath+"/unlink", portalManagers, audit.Delete, f.unlinkProcedure)
	f.Resource("SER_LINK").Confirm(procedurePath+"/ser-link", portalManagers, audit.Create, f.renewProcedureLink)
}

// linkedProcedure is a procedure with its place in a portal. A new one's place is past the end.
type linkedProcedure struct {
	catalogue.Procedure
	portal storedPortal
	place  int
}

func (p linkedProcedure) link() console.Link {
	return console.Link{Label: p.Name, Path: console.At(procedurePath, p.portal.Entry.ID, p.ID)}
}

func (p linkedProcedure) list() console.Link {
	return console.Link{Label: p.portal.Entry.Name, Path: console.At(proceduresPath, p.portal.Entry.ID)}
}

func (p linkedProcedure) auditID() string { return p.portal.Entry.ID + "/" + p.ID }

// procedureIn returns the one in the path, from the portal that find gives.
func procedureIn(v *console.Visit, find func(*console.Visit) (storedPortal, error)) (linkedProcedure, error) {
	portal, err := find(v)
	place := slices.IndexFunc(portal.Entry.Procedures, func(p catalogue.Procedure) bool { return p.ID == v.Wildcard("procedure") })
	if err != nil || place < 0 {
		return linkedProcedure{}, cmp.Or[error](err, fault.NotFound)
	}
	return linkedProcedure{portal.Entry.Procedures[place], portal, place}, nil
}

// replaceProcedure stores the portal with another procedure in p's place, or with none.
func (f *Screens) replaceProcedure(v *console.Visit, p linkedProcedure, with ...catalogue.Procedure) (console.Reply, error) {
	portal, all := p.portal.Entry, p.portal.Entry.Procedures
	portal.Procedures = slices.Concat(all[:p.place], with, all[min(p.place+1, len(all)):])
	return console.Saved(p.list().Path), f.EvidenceStore.SaveEntry(v.Context(), portal, p.portal.Number, v.Record(p.auditID()))
}

func (f *Screens) listProcedures(v *console.Visit) (console.Reply, error) {
	stored, err := f.portalIn(v)
	if err != nil {
		return nil, err
	}
	portal := stored.Entry
	columns := []lang.Text{console.WordID, procedureCode, console.WordName, procedureRequirements}
	section := console.TableSection("rows", portalProcedures, columns, portal.Procedures, func(p catalogue.Procedure) []console.Cell {
		return []console.Cell{
			console.Code(p.ID), console.Code(p.Code),
			console.Phrase(p.Name).To(console.At(procedurePath, portal.ID, p.ID)), console.Number(len(p.Requirements)),
		}
	})
	if portal.State != catalogue.Archived {
		section.Actions = []console.Link{
			{Label: console.T("Susieti naują procedūrą", "Link a new procedure"), Path: console.At(proceduresPath, portal.ID) + area.NewSuffix},
		}
	}
	return portalScreen(v, portal, section), nil
}

func (f *Screens) showProcedure(v *console.Visit) (console.Reply, error) {
	p, err := procedureIn(v, f.portalIn)
	if err != nil {
		return nil, err
	}
	needs := &console.Table{
		Title: procedureRequirements, Columns: []lang.Text{console.WordName, console.WordID, providing.ToTransformations.Label},
	}
	for _, r := range p.Requirements {
		needs.Rows = append(needs.Rows, []console.Cell{
			console.Phrase(r.Name), console.Code(r.ID), console.Code(strings.Join(r.Transformations, ", ")),
		})
	}
	ser, err := f.procedureSERSection(v, p)
	screen := console.Screen{Title: p.Name, Back: p.list(), State: area.EntryState(p.portal.Entry.State), Sections: []console.Section{
		{Facts: []console.Fact{{Label: console.WordID, Value: console.Code(p.ID)}, {Label: procedureCode, Value: console.Code(p.Code)}}},
		area.EntryTexts(p.Name, p.Description), {ID: "requirements", Title: procedureRequirements, Table: needs}, ser,
	}}
	if here := p.link().Path; p.portal.Entry.State != catalogue.Archived {
		screen.Actions = []console.Link{
			{Label: console.WordEdit, Path: here + "/edit", Primary: true}, {Label: procedureUnlink, Path: here + "/unlink", Danger: true},
		}
	}
	return screen, err
}

// procedureSERSection gives a procedure its link when that is first wanted, as `vartai portal` does.
func (f *Screens) procedureSERSection(v *console.Visit, p linkedProcedure) (console.Section, error) {
	section := console.Section{ID: "ser", Title: procedureSER}
	if p.SER == nil || p.portal.Entry.State == catalogue.Archived {
		section.Text = console.T("Išjungtas.", "It is off.")
		return section, nil
	}
	link, err := f.EvidenceStore.EnsureSERLink(v.Context(), p.portal.Entry.ID, p.ID, rand.Text())
	section.Actions = []console.Link{{Label: procedureNewLink, Path: p.link().Path + "/ser-link"}}
	section.Secret = strings.TrimSuffix(f.App.Config.PublicURL, "/") + topology.Fill(topology.SERPath, link)
	section.Facts = []console.Fact{{Label: procedureReturnURL, Value: console.Code(p.SER.ReturnURL)}}
	return section, err
}

func (f *Screens) unlinkProcedure(v *console.Visit) (console.Confirmation, error) {
	p, err := procedureIn(v, f.changeablePortal)
	return console.Confirmation{
		Title: console.T("Atsieti procedūrą?", "Unlink the procedure?"),
		Text: console.T("Portalas nebegalės prašyti jai įrodymų, o jos SER nuoroda nustos veikti.",
			"The portal will no longer be able to ask for its evidence, and its SER link will stop working."),
		Submit: procedureUnlink, Danger: true, Back: p.link(), Revision: p.portal.Number,
		Do: func() (console.Reply, error) { return f.replaceProcedure(v, p) },
	}, err
}

func (f *Screens) renewProcedureLink(v *console.Visit) (console.Confirmation, error) {
	p, err := procedureIn(v, f.changeablePortal)
	if err == nil && p.SER == nil {
		err = fault.NotFound
	}
	return console.Confirmation{
		Title: console.T("Sukurti naują SER nuorodą?", "Make a new SER link?"),
		Text: console.T("Esama nuoroda iškart nustos veikti visur, kur ji paskelbta.",
			"The present link will stop working at once, wherever it is published."),
		Submit: procedureNewLink, Danger: true, Back: p.link(), Revision: p.portal.Number,
		Do: func() (console.Reply, error) {
			return console.Saved(p.link().Path), f.EvidenceStore.SetSERLink(v.Context(), p.portal.Entry.ID, p.ID, rand.Text(), v.Record(p.auditID()))
		},
	}, err
}
