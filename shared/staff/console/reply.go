package console

import (
	"net/url"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// Reply is a Screen, a Redirect, a File, a Document or a Raw.
type Reply interface{ send(*Visit) error }

const noticeCookie = "admin-notice"

// Redirect goes to a page, which shows the notice once.
type Redirect struct {
	To     string
	Notice lang.Text
}

// Saved is the usual end of a form.
func Saved(to string) Redirect {
	return Redirect{to, T("Pakeitimai išsaugoti.", "The changes are saved.")}
}

func (r Redirect) send(v *Visit) error {
	if notice := r.Notice.In(v.Language); notice != "" {
		v.SetCookie(noticeCookie, url.QueryEscape(notice))
	}
	return v.Redirect(r.To)
}

func (v *Visit) takeNotice() string {
	notice, _ := url.QueryUnescape(v.Cookie(noticeCookie)) // a broken one is none
	if notice != "" {
		v.SetCookie(noticeCookie, "")
	}
	return notice
}

// File is downloaded. Its name has an ending.
type File struct {
	Name, MediaType string
	Data            []byte
}

func (f File) send(v *Visit) error {
	web.SendFile(v.Writer, "attachment", f.Name, f.MediaType, f.Data)
	return nil
}

// Document is shown in the browser, where that is safe. Its name gets the ending of its type.
type Document File

func (d Document) send(v *Visit) error { return v.ShowDocument(d.Name, d.MediaType, d.Data) }

// Raw writes the response itself.
type Raw web.Handler

func (r Raw) send(v *Visit) error { return r(v.Visit) }
