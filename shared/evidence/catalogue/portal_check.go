package catalogue

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
)

var (
	// A procedure's id is one that its portal already sends, so it may have capitals.
	procedurePattern   = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$`)
	requirementPattern = regexp.MustCompile(
		`^https://sr(\.[a-z]+)?\.oots\.tech\.ec\.europa\.eu/requirements/[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)
)

func (p Portal) check(k checker) {
	k.text("name", p.Name, maxName)
	k.optionalText("description", p.Description)
	k.require(p.Institution != "", "institution", "is required")
	oneOf(k, "state", p.State, Enabled, Disabled, Archived)
	for i, origin := range p.CallbackOrigins {
		u, err := partner.ParseURL(origin)
		k.require(err == nil && strings.EqualFold(strings.TrimSuffix(origin, "/"), u.Scheme+"://"+u.Host),
			fmt.Sprintf("callback_origins[%d]", i), "must be a scheme and a host with no path, such as https://portal.example")
	}
	for i, procedure := range p.Procedures {
		_, taken := Portal{Procedures: p.Procedures[:i]}.Procedure(procedure.ID)
		k.require(!taken, procedureAt(i)+".id", "is used twice")
		procedure.check(k, procedureAt(i))
	}
}

func (p Procedure) check(k checker, at string) {
	k.require(procedurePattern.MatchString(p.ID), at+".id", "is required, and must be up to 100 of A-Z, a-z, 0-9, ., - and _")
	oneOf(k, at+".code", p.Code, edm.Procedures()...)
	k.text(at+".name", p.Name, maxName)
	k.optionalText(at+".description", p.Description)
	if p.SER != nil && p.SER.ReturnURL != "" {
		k.url(at+".ser.return_url", p.SER.ReturnURL)
	}
	k.require(len(p.Requirements) > 0, at+".requirements", "needs at least one requirement")
	for i, r := range p.Requirements {
		here := requirementAt(at, i)
		_, taken := Procedure{Requirements: p.Requirements[:i]}.Requirement(r.ID)
		k.require(requirementPattern.MatchString(r.ID), here+".id",
			"is required, and must be like https://sr.oots.tech.ec.europa.eu/requirements/<UUID>")
		k.require(!taken, here+".id", "is used twice")
		k.text(here+".name", r.Name, maxName)
		for j, id := range r.Transformations {
			k.require(!slices.Contains(r.Transformations[:j], id), transformationAt(here, j), "is listed twice")
		}
	}
}

func (p Portal) checkLinks(k checker, all index) {
	followInstitution(k, all, p.Institution, p.State)
	if p.State == Archived {
		return // it can no longer be edited, and must not hold back a change to what it used
	}
	for i, procedure := range p.Procedures {
		for j, r := range procedure.Requirements {
			for n, id := range r.Transformations {
				follow[Transformation](k, all, transformationAt(requirementAt(procedureAt(i), j), n), id)
			}
		}
	}
}

func procedureAt(i int) string { return fmt.Sprintf("procedures[%d]", i) }

func requirementAt(at string, i int) string { return fmt.Sprintf("%s.requirements[%d]", at, i) }

func transformationAt(at string, i int) string { return fmt.Sprintf("%s.transformations[%d]", at, i) }

// TakesCallback reports whether a person may be sent back to an address.
func (p Portal) TakesCallback(address *url.URL) bool {
	return len(p.CallbackOrigins) == 0 || slices.ContainsFunc(p.CallbackOrigins, func(origin string) bool {
		allowed, err := url.Parse(origin)
		return err == nil && originOf(allowed) == originOf(address)
	})
}

func originOf(u *url.URL) string {
	usualPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host), usualPort)
}
