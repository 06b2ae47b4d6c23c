package console

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// Group is a heading in the menu.
type Group int

// The groups, in their order.
const (
	Overview Group = iota
	Configuration
	Monitoring
	Services
	Entities
	System
)

var groupLabels = []lang.Text{
	Overview:      {},
	Configuration: T("Konfigūracija", "Configuration"),
	Monitoring:    T("Stebėsena", "Monitoring"),
	Services:      T("Tapatybė ir mokėjimai", "Identity and payments"),
	Entities:      T("Subjektai", "Entities"),
	System:        T("Sistema", "System"),
}

// Menu adds an entry. One that leads to another site opens a new tab.
func (c *Console) Menu(group Group, label lang.Text, path string) {
	c.menu[group] = append(c.menu[group], Link{Label: label, Path: path, NewTab: !strings.HasPrefix(path, "/")})
}

type menuGroup struct {
	Label lang.Text
	Links []Link
}

func (v *Visit) menu() (groups []menuGroup) {
	for group, label := range groupLabels {
		links := v.permitted(v.console.menu[Group(group)])
		for i, link := range links {
			links[i].current = link.current || strings.HasPrefix(v.Request.URL.Path, link.Path+"/")
		}
		if len(links) > 0 {
			groups = append(groups, menuGroup{label, links})
		}
	}
	return groups
}

func (v *Visit) mayFollow(link Link) bool {
	address, err := url.Parse(link.Path)
	if err != nil || !strings.HasPrefix(link.Path, topology.AdminPath) {
		return err == nil && link.Path != ""
	}
	method := http.MethodGet
	if link.Post {
		method = http.MethodPost
	}
	route := v.console.routeOf(method, address)
	return route.Open || v.Admin.May(route.Rights...)
}

func (v *Visit) permitted(links []Link) (kept []Link) {
	for _, link := range links {
		if link.current = link.Path == v.Request.URL.EscapedPath(); v.mayFollow(link) {
			kept = append(kept, link)
		}
	}
	return kept
}

// permittedScreen returns a copy with no link that the administrator would be refused.
func (v *Visit) permittedScreen(s Screen) Screen {
	if !v.mayFollow(s.Back) {
		s.Back = Link{}
	}
	s.Actions, s.Tabs, s.Sections = v.permitted(s.Actions), v.permitted(s.Tabs), each(s.Sections, v.permittedSection)
	return s
}

func (v *Visit) permittedSection(s Section) Section {
	fact := func(f Fact) Fact { return Fact{f.Label, v.permittedCell(f.Value)} }
	s.Actions, s.Figures, s.Facts = v.permitted(s.Actions), each(s.Figures, fact), each(s.Facts, fact)
	if s.Table != nil {
		table := *s.Table
		table.Rows = each(table.Rows, func(row []Cell) []Cell { return each(row, v.permittedCell) })
		s.Table = &table
	}
	return s
}

func (v *Visit) permittedCell(c Cell) Cell {
	if c.Links = v.permitted(c.Links); !v.mayFollow(Link{Path: c.Path}) {
		c.Path = ""
	}
	return c
}

func each[A, B any](all []A, change func(A) B) []B {
	changed := make([]B, len(all))
	for i, one := range all {
		changed[i] = change(one)
	}
	return changed
}
