package web

import (
	_ "embed"
	"net/url"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// HandOver takes the browser to another site with a form. It submits itself, and shows a
// button for browsers without JavaScript.
type HandOver struct {
	// To names the site.
	To     lang.Text
	Action string
	Fields url.Values
	// Charset is the one in which the browser is to post them.
	Charset charset.Charset
	// ByGet puts them in the query instead, in the place of the Action's own.
	ByGet bool
}

//go:embed handover.html
var handOverHTML string

var handOverPage = NewExitPage[HandOver](handOverHTML)

// HandOver answers the visit with the form.
func (v *Visit) HandOver(h HandOver) error { return handOverPage.Show(v, h) }
