package signin

import (
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/web"
)

type releaseEntry struct {
	listed
	At      moment    `json:"at"`
	Service string    `json:"service"`
	Name    lang.Text `json:"service_name"`
	// Items are the person's own, and TheirItems those of whom they acted for.
	Items           []identity.Item `json:"items"`
	TheirItems      []identity.Item `json:"their_items,omitempty"`
	StandingConsent bool            `json:"standing_consent"`
	// By acted for the person. For is whom the person acted for.
	By  *otherParty `json:"by,omitempty"`
	For *otherParty `json:"for,omitempty"`
}

// otherParty is the other end of a representation. Another person's code is only ever hinted at.
type otherParty struct {
	Kind     identity.RoleKind `json:"kind,omitempty"`
	Name     string            `json:"name,omitempty"`
	Code     string            `json:"code,omitempty"`
	CodeEnds string            `json:"code_ends,omitempty"`
	Basis    identity.Basis    `json:"basis,omitzero"`
}

// ending is enough to tell two parents apart. With more, a birthday would give away most of the code.
func ending(code string) string { return code[max(0, len(code)-2):] }

// represented is what is known today of those for whom a person may act. The trail holds no names.
type represented struct {
	// names are by code.
	names map[string]string
	// posts are the platform ids of the person's employments.
	posts []string
}

// representedBy learns no more than the profile and the mandates show.
func (f *function) representedBy(v *web.Visit, who identity.Identity) (others represented, down bool, err error) {
	others.names = map[string]string{}
	held, err := f.SQL.MandatesHeldBy(v.Context(), who.Person[identity.LTPersonalCode], momentOf(f.Now()).OnDay())
	if err != nil {
		return others, false, err
	}
	for _, mandate := range held {
		others.names[mandate.CompanyCode] = mandate.CompanyName
	}
	roles, down, err := f.charges(v, who, identity.Targets...)
	if err != nil {
		return others, down, err
	}
	for _, role := range roles {
		if others.names[role.Code().Text] = role.Subject.Name(); role.Kind != identity.AsEmployee {
			continue
		}
		post, err := f.SQL.Party(v.Context(), role.Code(), "")
		if err != nil {
			return others, down, err
		}
		if post.ID != "" && post.ID != who.Person[identity.PlatformID] && !slices.Contains(others.posts, post.ID) {
			others.posts = append(others.posts, post.ID)
		}
	}
	return others, down, nil
}

func (f *function) releasesAbout(v *web.Visit, who identity.Identity) source[releaseEntry] {
	return func(page sqlstore.Page) (entries []releaseEntry, err error) {
		releases, err := f.SQL.ReleasesAbout(v.Context(), who.Person[identity.PlatformID], page)
		for _, r := range releases {
			entry, kind := f.releaseEntry(r), kindOf(r.Grounds.Basis, identity.Self)
			if actors, subjects := divide(r.Items, kind); kind == identity.Self {
				entry.Items = actors
			} else {
				entry.Items, entry.By = subjects, &otherParty{CodeEnds: ending(r.OtherCode), Basis: r.Grounds.Basis}
			}
			entries = append(entries, entry)
		}
		return entries, err
	}
}

func (f *function) releasesBy(v *web.Visit, who identity.Identity, others represented) source[releaseEntry] {
	return func(page sqlstore.Page) (entries []releaseEntry, err error) {
		releases, err := f.SQL.ReleasesBy(v.Context(), who.Person[identity.PlatformID], others.posts, page)
		for _, r := range releases {
			other := otherParty{Kind: kindOf(r.Grounds.Basis, identity.AsEmployee), Name: others.names[r.OtherCode], Code: r.OtherCode, Basis: r.Grounds.Basis}
			if other.Kind == identity.ForChild {
				other.Code, other.CodeEnds = "", ending(r.OtherCode)
			}
			entry := f.releaseEntry(r)
			entry.Items, entry.TheirItems = divide(r.Items, other.Kind)
			entry.For = &other
			entries = append(entries, entry)
		}
		return entries, err
	}
}

func (f *function) releaseEntry(r sqlstore.Release) releaseEntry {
	return releaseEntry{listed: listed{r.ID}, At: momentOf(r.Collected), Service: r.Service, Name: f.serviceName(r.Service), StandingConsent: r.Grounds.StandingConsent}
}

// kindOf tells a release's role from its basis. Oneself and an employment have none.
func kindOf(basis identity.Basis, withoutBasis identity.RoleKind) identity.RoleKind {
	switch basis {
	case identity.Basis{}:
		return withoutBasis
	case identity.ByPopulationRegister:
		return identity.ForChild
	}
	return identity.ForCompany
}

// flatItems are the representative's, though an older service gets them among the company's.
var flatItems = []identity.Item{identity.FirstName, identity.LastName, identity.LTPersonalCode, identity.Birthday, identity.Login}

// divide parts a packet's items into those of whoever signed in, and those of whom they acted for.
func divide(items []identity.Item, kind identity.RoleKind) (actors, subjects []identity.Item) {
	actors, subjects = []identity.Item{}, []identity.Item{}
	for _, item := range items {
		name, isProxy := strings.CutPrefix(string(item), "proxy.")
		item = identity.Item(name)
		own := isProxy || item == identity.SourceData || kind == identity.Self || kind == identity.AsEmployee ||
			kind == identity.ForCompany && slices.Contains(flatItems, item)
		if !own {
			subjects = append(subjects, item)
		} else if !slices.Contains(actors, item) {
			actors = append(actors, item)
		}
	}
	return actors, subjects
}
