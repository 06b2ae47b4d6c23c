package signinpages

import (
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
)

type releaseEntry struct {
	listed
	At      moment    `json:"at"`
	Service string    `json:"service"`
	Name    lang.Text `json:"service_name"`
	// Items are the person's own, and TheirItems those of whom they acted for.
	Items           []signin.Item `json:"items"`
	TheirItems      []signin.Item `json:"their_items,omitempty"`
	StandingConsent bool          `json:"standing_consent"`
	// By acted for the person. For is whom the person acted for.
	By  *otherParty `json:"by,omitempty"`
	For *otherParty `json:"for,omitempty"`
}

// otherParty is the other end of a representation. Another person's code is only ever hinted at.
type otherParty struct {
	Kind     signin.RoleKind `json:"kind,omitempty"`
	Name     string          `json:"name,omitempty"`
	Code     string          `json:"code,omitempty"`
	CodeEnds string          `json:"code_ends,omitempty"`
	Basis    signin.Basis    `json:"basis,omitzero"`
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
func (f *function) representedBy(v *web.Visit, who signin.Identity) (others represented, down bool, err error) {
	others.names = map[string]string{}
	held, err := f.SQL.MandatesHeldBy(v.Context(), who.Person[signin.LTPersonalCode], momentOf(f.Now()).OnDay())
	if err != nil {
		return others, false, err
	}
	for _, mandate := range held {
		others.names[mandate.CompanyCode] = mandate.CompanyName
	}
	roles, down, err := f.charges(v, who, signin.Targets...)
	if err != nil {
		return others, down, err
	}
	for _, role := range roles {
		if others.names[role.Code().Text] = role.Subject.Name(); role.Kind != signin.AsEmployee {
			continue
		}
		post, err := f.SQL.Party(v.Context(), role.Code(), "")
		if err != nil {
			return others, down, err
		}
		if post.ID != "" && post.ID != who.Person[signin.PlatformID] && !slices.Contains(others.posts, post.ID) {
			others.posts = append(others.posts, post.ID)
		}
	}
	return others, down, nil
}

func (f *function) releasesAbout(v *web.Visit, who signin.Identity) source[releaseEntry] {
	return func(page sqlstore.Page) (entries []releaseEntry, err error) {
		releases, err := f.SQL.ReleasesAbout(v.Context(), who.Person[signin.PlatformID], page)
		for _, r := range releases {
			entry, kind := f.releaseEntry(r), kindOf(r.Grounds.Basis, signin.Self)
			if actors, subjects := divide(r.Items, kind); kind == signin.Self {
				entry.Items = actors
			} else {
				entry.Items, entry.By = subjects, &otherParty{CodeEnds: ending(r.OtherCode), Basis: r.Grounds.Basis}
			}
			entries = append(entries, entry)
		}
		return entries, err
	}
}

func (f *function) releasesBy(v *web.Visit, who signin.Identity, others represented) source[releaseEntry] {
	return func(page sqlstore.Page) (entries []releaseEntry, err error) {
		releases, err := f.SQL.ReleasesBy(v.Context(), who.Person[signin.PlatformID], others.posts, page)
		for _, r := range releases {
			other := otherParty{
				Kind: kindOf(r.Grounds.Basis, signin.AsEmployee), Name: others.names[r.OtherCode], Code: r.OtherCode, Basis: r.Grounds.Basis,
			}
			if other.Kind == signin.ForChild {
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

func (f *function) releaseEntry(r signinstore.Release) releaseEntry {
	return releaseEntry{
		listed: listed{r.ID}, At: momentOf(r.Collected), Service: r.Service,
		Name: f.serviceName(r.Service), StandingConsent: r.Grounds.StandingConsent,
	}
}

// kindOf tells a release's role from its basis. Oneself and an employment have none.
func kindOf(basis signin.Basis, withoutBasis signin.RoleKind) signin.RoleKind {
	switch basis {
	case signin.Basis{}:
		return withoutBasis
	case signin.ByPopulationRegister:
		return signin.ForChild
	}
	return signin.ForCompany
}

// flatItems are the representative's, though an older service gets them among the company's.
var flatItems = []signin.Item{signin.FirstName, signin.LastName, signin.LTPersonalCode, signin.Birthday, signin.Login}

// divide parts a packet's items into those of whoever signed in, and those of whom they acted for.
func divide(items []signin.Item, kind signin.RoleKind) (actors, subjects []signin.Item) {
	actors, subjects = []signin.Item{}, []signin.Item{}
	for _, item := range items {
		name, isProxy := strings.CutPrefix(string(item), "proxy.")
		item = signin.Item(name)
		own := isProxy || item == signin.SourceData || kind == signin.Self || kind == signin.AsEmployee ||
			kind == signin.ForCompany && slices.Contains(flatItems, item)
		if !own {
			subjects = append(subjects, item)
		} else if !slices.Contains(actors, item) {
			actors = append(actors, item)
		}
	}
	return actors, subjects
}
