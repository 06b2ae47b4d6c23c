package web

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

//go:embed layout.html
var layout string

const (
	contentPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'"
	// Other sites learn our origin, and never a path, which may hold a ticket.
	referrerPolicy = "strict-origin"
)

// Page is a template inside the shared layout, filled from a view of type V.
//
// The template defines "title" and "main", and may define "head", "account" and "beside".
// Its text is written [[lietuviškai || in English]],
// so a phrase and its translation change together. {{say .Name}} picks from a lang.Text.
type Page[V any] struct {
	exit      bool
	templates map[lang.Language]func() (*template.Template, error)
}

// NewPage makes a page whose forms stay on the platform.
func NewPage[V any](source string) *Page[V] {
	page := NewExitPage[V](source)
	page.exit = false
	return page
}

// NewExitPage makes a page with a form that leads to another site. It cannot restrict
// form-action, which browsers would apply to that site's own redirects too.
func NewExitPage[V any](source string) *Page[V] {
	// Parsing waits for first use, to keep a cold start short.
	in := func(l lang.Language) func() (*template.Template, error) {
		return sync.OnceValues(func() (*template.Template, error) { return parse(source, l) })
	}
	return &Page[V]{
		exit: true,
		templates: map[lang.Language]func() (*template.Template, error){
			lang.Lithuanian: in(lang.Lithuanian),
			lang.English:    in(lang.English),
		},
	}
}

func parse(source string, l lang.Language) (*template.Template, error) {
	text, err := Translate(layout+source, l)
	if err != nil {
		return nil, err
	}
	return template.New("layout").Funcs(template.FuncMap{
		"say": func(t lang.Text) string { return t.In(l) },
	}).Parse(strings.ReplaceAll(text, "?v=VERSION", "?v="+assetsVersion()))
}

var phrase = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)\[\[(.*?)\]\]`) })

// Translate keeps one language of each phrase in a template.
func Translate(source string, l lang.Language) (text string, err error) {
	text = phrase().ReplaceAllStringFunc(source, func(both string) string {
		lt, en, _ := strings.Cut(both[2:len(both)-2], "||")
		t := lang.Text{LT: strings.TrimSpace(lt), EN: strings.TrimSpace(en)}
		if t.LT == "" || t.EN == "" {
			err = fmt.Errorf("%s lacks a translation", both)
		}
		return t.In(l)
	})
	return text, err
}

// frame is what the layout reads.
type frame[V any] struct {
	View            V
	Sandbox         bool
	InOtherLanguage string
}

// Show answers the visit with the page.
func (p *Page[V]) Show(v *Visit, view V) error { return p.ShowWithStatus(v, http.StatusOK, view) }

// ShowWithStatus is Show with another status than 200.
func (p *Page[V]) ShowWithStatus(v *Visit, status int, view V) error {
	t, err := p.templates[v.Language]()
	if err != nil {
		return fmt.Errorf("parsing a page: %w", err)
	}
	body := bytes.NewBuffer(make([]byte, 0, 4096))
	if err := t.Execute(body, frame[V]{view, v.Sandbox, v.inOtherLanguage()}); err != nil {
		return fmt.Errorf("rendering a page: %w", err)
	}
	h := v.Writer.Header()
	h.Set("Content-Type", "text/html; charset=utf-8")
	if p.exit || v.MayLeave {
		h.Set("Content-Security-Policy", contentPolicy)
	} else {
		h.Set("Content-Security-Policy", contentPolicy+"; form-action 'self'")
	}
	h.Set("Cache-Control", "no-store")
	h.Set("Referrer-Policy", referrerPolicy)
	Send(v.Writer, status, body.Bytes())
	return nil
}

// Send writes a whole response.
func Send(w http.ResponseWriter, status int, body []byte) {
	w.Header().Set("Content-Length", fmt.Sprint(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // a failure means that the client has gone
}
