package demo

import (
	"cmp"
	"context"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery"
)

// walk is a browser's way through pages. After a failure its methods do nothing, so a journey
// reads as its steps and checks err once.
type walk struct {
	browser *browse.Browser
	page    *browse.Page
	err     error
}

func (s *Stage) open(ctx context.Context, address string) *walk {
	w := &walk{browser: browse.New(s.Transport)}
	w.page, w.err = w.browser.Open(ctx, address)
	return w
}

// form returns what a button would send.
func (w *walk) form(name, value string) (form browse.Form) {
	if w.err == nil {
		form, w.err = w.page.Press(name, value)
	}
	return form
}

func (w *walk) submit(ctx context.Context, form browse.Form) {
	if w.err == nil {
		w.page, w.err = w.browser.Submit(ctx, form)
	}
}

func (w *walk) press(ctx context.Context, name, value string) { w.submit(ctx, w.form(name, value)) }

// pressWith fills in a field first, or picks the option whose text starts so.
func (w *walk) pressWith(ctx context.Context, name, value, field, text string) {
	if form := w.form(name, value); w.err == nil {
		form.Fields.Set(field, cmp.Or(w.page.Option(field, text), text))
		w.submit(ctx, form)
	}
}

// await reloads the page until it has an element with that id.
func (w *walk) await(ctx context.Context, id string) {
	if w.err == nil {
		w.page, w.err = w.browser.Await(ctx, w.page, id)
	}
}

func (w *walk) get(ctx context.Context, address string) *browse.Page {
	if w.err != nil {
		return w.page
	}
	page, err := w.browser.Open(ctx, address)
	if w.err = err; err != nil {
		return w.page
	} else if page.Status != http.StatusOK {
		w.err = fmt.Errorf("%s answers %d: %s", page.URL.Path, page.Status, page.Text())
	}
	return page
}

func (w *walk) link(label string) string {
	if w.err != nil {
		return ""
	}
	if w.page.Link(label) == "" {
		w.err = fmt.Errorf("no link %q on a page that says: %s", label, w.page.Text())
	}
	return w.page.Link(label)
}

func (w *walk) follow(ctx context.Context, label string) { w.page = w.get(ctx, w.link(label)) }

// fetch returns what an address serves, and stays on the page.
func (w *walk) fetch(ctx context.Context, address string) string {
	if page := w.get(ctx, address); w.err == nil {
		return page.Source
	}
	return ""
}

// save keeps what an address serves.
func (w *walk) save(ctx context.Context, s *Stage, name, address string) {
	if page := w.get(ctx, address); w.err == nil {
		w.err = s.save(name, []byte(page.Source))
	}
}

// saveExchange keeps the four messages of an exchange with a preview, and their headers.
func (w *walk) saveExchange(ctx context.Context, s *Stage, conversation string) {
	for n, name := range []string{"request", "preview-error", "second-request", "response"} {
		message := fmt.Sprintf("%s%s%s/%d/", s.URL, edelivery.MessagesPath, conversation, n)
		w.save(ctx, s, name+"-header.xml", message+"header")
		w.save(ctx, s, name+".xml", message+"0")
	}
}

// textOf returns that of the page's element with that id.
func (w *walk) textOf(id string) string {
	if w.err != nil {
		return ""
	}
	return w.page.TextOf(id)
}
