package console

import (
	_ "embed"
	"net/http"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// T is a phrase in both languages.
func T(lt, en string) lang.Text { return lang.Text{LT: lt, EN: en} }

// Plain is text that has no translation.
func Plain(text string) lang.Text { return lang.Text{LT: text} }

// Screen is a page of the portal.
type Screen struct {
	Title lang.Text
	// Back leads to the page above.
	Back Link
	// State is a Badge beside the title.
	State           Cell
	Notice, Warning lang.Text
	Actions, Tabs   []Link
	Sections        []Section
}

// Section is a part of a screen. It shows those of its fields that are set, in this order.
type Section struct {
	// ID lets a link or a test find it.
	ID            string
	Title         lang.Text
	Actions       []Link
	Warning, Text lang.Text
	// Secret is a value to be copied, such as a new key.
	Secret string
	// Figures are facts in large type.
	Figures, Facts []Fact
	Chart          *Chart
	Table          *Table
	Pre            string

	form *formView
}

// Link is a button, a tab or a menu entry. It is left out for whoever may not use its route.
type Link struct {
	Label lang.Text
	Path  string
	// Post makes it a button for a route declared with Post.
	Post                    bool
	Primary, Danger, NewTab bool

	current bool
}

// Current reports whether it leads to the page that shows it.
func (l Link) Current() bool { return l.current }

// Fact is a name and a value.
type Fact struct {
	Label lang.Text
	Value Cell
}

// FactOf returns a fact whose name is in both languages.
func FactOf(lt, en string, value Cell) Fact { return Fact{T(lt, en), value} }

//go:embed screen.html
var screenHTML string

var screenPage = web.NewPage[screenView](screenHTML)

type screenView struct {
	Screen
	Done, Who, SignOut string
	Employer           lang.Text
	Menu               []menuGroup
}

// Form is for the template.
func (s Section) Form() *formView { return s.form } //nolint:revive // only the template calls it

func (s Screen) with(sections ...Section) Screen {
	s.Sections = slices.Concat(s.Sections, sections)
	return s
}

func (s Screen) send(v *Visit) error {
	view := screenView{Screen: v.permittedScreen(s), Done: v.takeNotice()}
	if v.Admin.ID != "" {
		view.Who, view.Employer, view.SignOut, view.Menu = v.Admin.Name(), v.Employer, SignOutPath, v.menu()
	}
	status := http.StatusOK
	if v.failure != nil {
		status, view.Warning = v.failure.Status, v.failure.Message
	}
	if status >= http.StatusBadGateway { // or the gateway would put its own page in our place
		v.Writer.Header().Set("Retry-After", "5")
	}
	return screenPage.ShowWithStatus(v.Visit, status, view)
}
