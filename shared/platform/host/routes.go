package host

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// Get serves a page.
func (a *App) Get(path string, handle web.Handler) { a.page(http.MethodGet, path, handle) }

// Post takes a form from one of our own pages, and refuses it from any other site.
func (a *App) Post(path string, handle web.Handler) {
	a.page(http.MethodPost, path, func(v *web.Visit) error {
		if err := v.SameOrigin(); err != nil {
			return err
		}
		// A hand-over from our own page goes to an address that an outsider chose, query and all.
		v.Request.Form = v.Request.PostForm
		return handle(v)
	})
}

// PostFromAnySite takes a form that a service or a provider makes the browser send.
func (a *App) PostFromAnySite(path string, handle web.Handler) { a.page(http.MethodPost, path, handle) }

// PostOrPutFromAnySite is the same for OOTS, whose previews may be entered and left by either.
func (a *App) PostOrPutFromAnySite(path string, handle web.Handler) {
	a.PostFromAnySite(path, handle)
	a.page(http.MethodPut, path, handle)
}

func (a *App) route(method, path string, handle http.HandlerFunc) {
	covers := func(route string) bool {
		return route == path || strings.HasSuffix(route, "/") && strings.HasPrefix(path, route)
	}
	if !slices.ContainsFunc(a.row.Routes, covers) {
		a.Check(fmt.Errorf("the function table does not route %s to %s", path, a.row.Name))
	}
	a.methods[path] = append(a.methods[path], method)
	a.mux.HandleFunc(method+" "+path, handle)
}

func (a *App) page(method, path string, handle web.Handler) {
	a.route(method, path, func(w http.ResponseWriter, r *http.Request) {
		v := a.Site.Visit(w, r)
		err := v.ReadForm()
		if err == nil {
			err = handle(v)
		}
		if err != nil {
			a.failVisit(v, err)
		}
	})
}

// Forward takes requests for another function, unread. Only the gateway uses it.
func (a *App) Forward(pattern string, handle http.HandlerFunc) { a.mux.HandleFunc(pattern, handle) }

// finish checks that the function serves all that the table says, and adds the host's own routes.
func (a *App) finish() error {
	for _, path := range a.row.Routes {
		if a.methods[path] == nil {
			a.Check(fmt.Errorf("%s has no handler for %s", a.row.Name, path))
		}
		a.mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Allow"] = a.methods[path]
			a.Fail(w, r, fault.MethodNotAllowed)
		})
	}
	for _, want := range a.row.Calls {
		if !slices.ContainsFunc(a.calls, func(c call) bool { return c.Call == want }) {
			a.Check(fmt.Errorf("%s does not answer %s", a.row.Name, want.Message.Local))
		}
	}
	for _, job := range a.row.Jobs {
		if a.jobs[job.Name] == nil {
			a.Check(fmt.Errorf("%s does not run the job %s", a.row.Name, job.Name))
		}
	}
	for _, kind := range a.row.Events {
		if a.events[kind] == nil {
			a.Check(fmt.Errorf("%s does not handle %s", a.row.Name, kind))
		}
	}
	if a.row.DeadLetterSink && a.methods[topology.DeadLettersPath] == nil {
		a.Check(fmt.Errorf("%s takes no dead letters", a.row.Name))
	}
	if len(a.calls) > 0 {
		for _, path := range topology.SOAPPaths {
			a.methods[path] = append(a.methods[path], http.MethodPost)
			a.mux.HandleFunc("POST "+path, a.serveSOAP)
		}
	}
	if !a.row.Public {
		a.mux.HandleFunc("POST "+topology.EventsPath, a.serveEvent)
	}
	a.mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { a.Fail(w, r, fault.NotFound) })
	return errors.Join(a.Config.Err(), errors.Join(a.faults...))
}
