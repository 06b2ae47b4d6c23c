// Package console is the kit that the administration portal is made of: routes that are denied
// by default and audited, and screens, lists and forms that are plain values.
package console

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/staff"
)

// The portal's own doors.
const (
	SignInPath  = topology.AdminPath + "sign-in"
	SignOutPath = topology.AdminPath + "sign-out"
)

// Rights let in whoever holds any one of them. The right to manage includes that to view.
type Rights []staff.Right

// Anyone lets in every administrator.
func Anyone() Rights { return slices.Concat(staff.Internal.Rights(), staff.External.Rights()) }

// Handler answers a visit. It writes nothing itself, so that the audit record can go first.
type Handler func(*Visit) (Reply, error)

// Route is one address, and who may use it.
type Route struct {
	Method, Path string
	Rights       Rights
	// Open is true of the sign-in pages, which take no rights.
	Open     bool
	Resource string
	Action   audit.Action
	// Personal is true if it shows people's data, so that every look is audited.
	Personal bool
}

// Wildcards lists the names in the path.
func (r Route) Wildcards() (names []string) {
	for segment := range strings.SplitSeq(r.Path, "/") {
		if strings.HasPrefix(segment, "{") && segment != "{$}" {
			names = append(names, strings.Trim(segment, "{.}"))
		}
	}
	return names
}

// At fills a path's wildcards, in order.
func At(path string, values ...string) string {
	for _, value := range values {
		path = topology.Fill(path, url.PathEscape(value))
	}
	return path
}

// OwnerOf returns the institution that owns what a wildcard's value names, or "" if none does.
type OwnerOf func(v *Visit, value string) (institution string, err error)

// Console is a portal being assembled, and then running.
type Console struct {
	app      *host.App
	sql      *sqlstore.Store
	identify func(*Visit) error
	explain  func(error) error
	routes   []Route
	// matcher finds the route behind a link.
	matcher *http.ServeMux
	owners  map[string]OwnerOf
	menu    map[Group][]Link
}

// New returns a portal with no routes. identify fills in a visit's administrator, or returns
// signin.ErrSessionEnded or staff.ErrNotAnAdministrator. explain turns a module's own errors into Objections or faults.
func New(app *host.App, sql *sqlstore.Store, identify func(*Visit) error, explain func(error) error) *Console {
	return &Console{
		app: app, sql: sql, identify: identify, explain: explain,
		matcher: http.NewServeMux(), owners: map[string]OwnerOf{}, menu: map[Group][]Link{},
	}
}

// Routes lists every route.
func (c *Console) Routes() []Route { return slices.Clone(c.routes) }

// Owner opens a wildcard to external administrators, for the values that are their institution's.
func (c *Console) Owner(wildcard string, ownerOf OwnerOf) {
	if c.owners[wildcard] != nil {
		c.app.Check(fmt.Errorf("{%s} has two owner look-ups", wildcard))
	}
	c.owners[wildcard] = ownerOf
}

// Open serves a page to someone who has not signed in.
func (c *Console) Open(method, path string, handle Handler) {
	c.add(Route{Method: method, Path: path, Open: true}, handle)
}

// OpenForm is Open for a form.
func (c *Console) OpenForm(path string, build func(*Visit) (Form, error)) {
	c.Open(http.MethodGet, path, showForm(build))
	c.Open(http.MethodPost, path, formTaker(build))
}

func (c *Console) add(route Route, handle Handler) {
	if len(route.Rights) == 0 && !route.Open {
		c.app.Check(fmt.Errorf("%s %s names no right", route.Method, route.Path))
	}
	c.routes = append(c.routes, route)
	c.matcher.Handle(route.Method+" "+route.Path, http.NotFoundHandler())
	register := c.app.Get
	if route.Method == http.MethodPost {
		register = c.app.Post
	}
	register(route.Path, func(v *web.Visit) error {
		return (&Visit{Visit: v, console: c, route: route, action: route.Action}).serve(handle)
	})
}

// routeOf returns the route that a link leads to, or one that lets nobody in.
func (c *Console) routeOf(method string, address *url.URL) Route {
	_, pattern := c.matcher.Handler(&http.Request{Method: method, URL: address})
	for _, route := range c.routes {
		if route.Method+" "+route.Path == pattern {
			return route
		}
	}
	return Route{}
}

// Resource declares the routes about one type of thing.
type Resource struct {
	console  *Console
	name     string
	personal bool
}

// Resource takes the type's name in the audit trail, such as USER.
func (c *Console) Resource(name string) Resource { return Resource{c, name, false} }

// Personal is Resource for what holds people's data. None of its pages is shown until the look has been audited.
func (c *Console) Personal(name string) Resource { return Resource{c, name, true} }

// Get serves a page that changes nothing.
func (r Resource) Get(path string, rights Rights, handle Handler) {
	r.Download(path, rights, audit.View, handle)
}

// Download is Get for what must be audited before it is shown.
func (r Resource) Download(path string, rights Rights, action audit.Action, handle Handler) {
	r.console.add(Route{Method: http.MethodGet, Path: path, Rights: rights, Resource: r.name, Action: action, Personal: r.personal}, handle)
}

// Post takes a button that overwrites nothing, and so needs no revision. Any other needs a Form.
func (r Resource) Post(path string, rights Rights, action audit.Action, handle Handler) {
	r.console.add(Route{Method: http.MethodPost, Path: path, Rights: rights, Resource: r.name, Action: action, Personal: r.personal}, handle)
}

// Form shows a form and takes it. build runs for each request, on what is stored at the time.
func (r Resource) Form(path string, rights Rights, action audit.Action, build func(*Visit) (Form, error)) {
	r.Get(path, rights, showForm(build))
	r.Post(path, rights, action, formTaker(build))
}

// Confirm asks before it acts.
func (r Resource) Confirm(path string, rights Rights, action audit.Action, build func(*Visit) (Confirmation, error)) {
	r.Form(path, rights, action, func(v *Visit) (Form, error) {
		confirmation, err := build(v)
		return confirmation.form(), err
	})
}
