// Package browse is a browser without JavaScript, for the demos and tests: it keeps cookies,
// follows redirects and submits forms.
package browse

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"time"

	"golang.org/x/net/html"
)

const maxPageBytes = 4 << 20

// Browser is one person's browser.
type Browser struct {
	*http.Client
}

// New makes a browser with no cookies. A nil transport means the default one.
func New(transport http.RoundTripper) *Browser {
	jar, _ := cookiejar.New(nil) // it cannot fail without options
	return &Browser{&http.Client{Transport: transport, Jar: jar, Timeout: time.Minute}}
}

// Open goes to an address.
func (b *Browser) Open(ctx context.Context, address string) (*Page, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	return b.Load(request)
}

// Forget drops a site's cookie, whichever prefix its name has.
func (b *Browser) Forget(site, name string) {
	address, err := url.Parse(site)
	if err != nil {
		return // then it has none
	}
	for _, cookie := range b.Jar.Cookies(address) {
		if strings.HasSuffix(cookie.Name, name) {
			b.Jar.SetCookies(address, []*http.Cookie{{Name: cookie.Name, Path: "/", MaxAge: -1}}) //nolint:gosec // it only removes one
		}
	}
}

// Await reloads a page until it has an element with that id, for a minute at most.
func (b *Browser) Await(ctx context.Context, page *Page, id string) (_ *Page, err error) {
	for deadline := time.Now().Add(time.Minute); page.TextOf(id) == ""; {
		if time.Now().After(deadline) || page.Status >= http.StatusBadRequest {
			return page, fmt.Errorf("no %s came at %s (status %d), which says: %s", id, page.URL.Path, page.Status, page.Text())
		}
		time.Sleep(100 * time.Millisecond)
		if page, err = b.Open(ctx, page.URL.String()); err != nil {
			return nil, err
		}
	}
	return page, nil
}

// Submit sends a form.
func (b *Browser) Submit(ctx context.Context, form Form) (*Page, error) {
	if strings.HasSuffix(form.Action, "?") {
		return b.Open(ctx, form.Action+form.Fields.Encode())
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, form.Action, strings.NewReader(form.Fields.Encode()))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return b.Load(request)
}

// Load makes any request.
func (b *Browser) Load(request *http.Request) (*Page, error) {
	if request.Header.Get("Accept") == "" {
		request.Header.Set("Accept", "text/html")
	}
	response, err := b.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxPageBytes))
	if err != nil {
		return nil, err
	}
	root, err := html.Parse(strings.NewReader(string(body)))
	return &Page{response.Request.URL, response.StatusCode, response.Header, string(body), root}, err
}

// Form is what a browser would post. An Action that ends in ? takes the fields as its query instead.
type Form struct {
	Action string
	Fields url.Values
}
