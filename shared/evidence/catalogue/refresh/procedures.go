package refresh

import (
	"context"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const country = evidence.Home

// Broker knows what a procedure needs.
type Broker interface {
	Requirements(ctx context.Context, procedureCode, country string) ([]commonservices.Requirement, error)
}

// Procedures gives portals' procedures and requirements the names that the Evidence Broker has.
// It adds and removes none: what a portal may ask for is an administrator's decision.
func (r *Refresher) Procedures(ctx context.Context, broker Broker) error {
	all, err := r.sql.Catalogue(ctx)
	if err != nil || len(all.Portals) == 0 {
		return err
	}
	known, err := broker.Requirements(ctx, "", country)
	if err != nil {
		return err
	}
	_, err = r.sql.EditCatalogue(ctx, func(current evidencestore.Revisions) catalogue.Catalogue {
		portals := current.Catalogue().Portals
		for i, portal := range portals {
			portals[i].Procedures = renamed(portal.Procedures, known)
		}
		return catalogue.Catalogue{Portals: portals}
	}, author, r.now())
	return err
}

// renamed returns a copy, since the stored entries are compared with it. A code is shared by
// many procedures, so one is renamed only where both sides have just one with its code.
func renamed(procedures []catalogue.Procedure, known []commonservices.Requirement) []catalogue.Procedure {
	uses := map[string]int{}
	for _, p := range procedures {
		uses[p.Code]++
	}
	procedures = slices.Clone(procedures)
	for i := range procedures {
		p := &procedures[i]
		if theirs := withCode(known, p.Code); len(theirs) == 1 && uses[p.Code] == 1 {
			p.Name = Overlaid(p.Name, theirs[0].Titles)
		}
		p.Requirements = slices.Clone(p.Requirements)
		for j, ours := range p.Requirements {
			if k := slices.IndexFunc(known, func(r commonservices.Requirement) bool { return r.ID == ours.ID }); k >= 0 {
				p.Requirements[j].Name = Overlaid(ours.Name, known[k].Names)
			}
		}
	}
	return procedures
}

func withCode(known []commonservices.Requirement, code string) (found []commonservices.Procedure) {
	for _, requirement := range known {
		for _, p := range requirement.Procedures {
			seen := slices.ContainsFunc(found, func(earlier commonservices.Procedure) bool { return earlier.ID == p.ID })
			if !seen && slices.Contains(p.Codes, code) && slices.Contains(p.Countries, country) {
				found = append(found, p)
			}
		}
	}
	return found
}

// Overlaid keeps our wording in a language that theirs lacks.
func Overlaid(name lang.Text, theirs []edm.Text) lang.Text {
	for _, text := range theirs {
		value := strings.Join(strings.Fields(text.Value), " ")
		switch language, _ := lang.Parse(text.Language); {
		case value == "":
		case language == lang.Lithuanian:
			name.LT = value
		case language == lang.English:
			name.EN = value
		}
	}
	return name
}
