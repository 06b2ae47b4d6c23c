package access

import (
	"cmp"
	"crypto"
	"fmt"
	"html"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	portal "github.com/vartai-gateway/vartai/functions/admin"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// caller is someone with their credentials, who knows every id and link of his but a payment's page.
type caller struct {
	browser *rig.Browser
	bearer  string
	// pids are those that they can sign as.
	pids       []string
	paymentKey string
	// replies are what they have got by other ways than our routes.
	replies []string
}

func asAdmin(institution string, rights ...staff.Right) func(*scene, *caller) {
	return func(s *scene, c *caller) { c.browser = s.SignedIn(institution, rights...).Browser }
}

// asPortal also starts a request of its own about him, and takes it as far as it goes without his sign-in.
func asPortal(entry func(*scene) *rig.Portal) func(*scene, *caller) {
	return func(s *scene, c *caller) {
		p := entry(s)
		credentials := fmt.Sprintf(`{"username": %q, "apiKey": %q}`, p.Username, p.APIKey)
		c.bearer = s.Post(topology.APITokenPath, http.Header{"Content-Type": {"application/json"}}, []byte(credentials)).Claims(s.T)["accessToken"]
		require.NotEmpty(s.T, c.bearer)
		if b := c.browser.Open(p.Ask(sandbox.BirthRequirement, zydrunas.PortalSubject(true)).RedirectURL+"?language=en").Press("action", "start"); !needsSignIn(b) {
			require.True(s.T, needsSignIn(b.Pick("country", "Lithuania").Pick("format", "XML").Press("action", "ask")))
		}
	}
}

// asState asks for a document with no preview, repeats his own request's link, and follows any link that it gets.
func asState(kind string) func(*scene, *caller) {
	return func(s *scene, c *caller) {
		asking, stealing := s.Conversation(kind, zydrunas), s.Conversation(kind, zydrunas)
		asking.Request.PreviewPossible, stealing.Request.Requesters[0].ID.Value = false, "another-authority"
		stealing.Again(s.preview)
		for _, answer := range append(asking.Send().Answers(), stealing.Answers()...) {
			for _, document := range answer.Documents {
				c.replies = append(c.replies, string(document.Data))
			}
			if link := answer.Exception.PreviewLocation; link != "" && c.browser.Open(link+"?language=en").Press("action", "start").Settled().Link("View") != "" {
				c.replies = append(c.replies, c.browser.Original("View").Source)
			}
		}
	}
}

func asSystem(pid string) func(*scene, *caller) {
	return func(s *scene, c *caller) {
		c.pids, c.browser = []string{pid}, s.restore(s.restorable, "pid", pid, "externalServicePid", "PLAIN")
		c.replies = append(c.replies, c.browser.Source)
	}
}

// callers are the rows of the table in the threat model.
var callers = map[string]func(*scene, *caller){
	"A stranger":                            func(*scene, *caller) {},
	"A stranger with the payment's address": func(s *scene, c *caller) { c.paymentKey = s.paymentKey },
	"The person":                            func(s *scene, c *caller) { c.browser, c.paymentKey = s.own, s.paymentKey },
	"The person, signed in at `low`": func(s *scene, c *caller) {
		s.linkJanis(zydrunas)
		c.browser = signedIn(s.Platform, asJanis(signin.Low))
	},
	"Another person, who holds their mandate":   func(s *scene, c *caller) { c.browser = signedIn(s.Platform, byCard(ceslovas)) },
	"The service that they allowed":             func(s *scene, c *caller) { c.pids = []string{"PLAIN", s.Payments.PID} },
	"Another service":                           func(_ *scene, c *caller) { c.pids = []string{"HIGH"} },
	"A trusted system that they used":           asSystem("SYSTEM"),
	"Another trusted system":                    asSystem("RIVAL"),
	"The portal that they confirmed":            asPortal(func(s *scene) *rig.Portal { return s.Portal() }),
	"Another portal":                            asPortal(func(s *scene) *rig.Portal { return s.OtherPortal() }),
	"That portal's institution's administrator": func(s *scene, c *caller) { asAdmin(s.Admin.External.Institution)(s, c) },
	"Another institution's administrator":       asAdmin("nsa"),
	"Internal staff, with every right":          asAdmin(""),
	"Internal staff, with no monitoring or payment right": asAdmin("", slices.DeleteFunc(staff.Internal.Rights(), func(r staff.Right) bool {
		return strings.HasSuffix(string(r), "_MONITOR") || strings.Contains(string(r), "PAYMENT")
	})...),
	"Another state, for a type with `sign_in`": asState("marriage"),
	"Another state, for any other type":        asState("birth"),
	"A register":                               func(_ *scene, c *caller) { c.bearer = "the token that we send it" },
}

var wildcard = regexp.MustCompile(`\{[^}]*\}`)

// paths lists every public route, filled in with what is his. Those that may end the caller's own session come last.
func (s *scene) paths(c *caller) (paths []string) {
	for _, f := range topology.Functions {
		paths = append(paths, f.Routes...)
	}
	for _, route := range must(portal.Routes(s.T.Context(), s.Runtime.Env)) {
		paths = append(paths, route.Path)
	}
	s.names["key"] = c.paymentKey
	for i, route := range paths {
		paths[i] = wildcard.ReplaceAllStringFunc(strings.TrimSuffix(route, "{$}"), func(name string) string { return cmp.Or(s.names[strings.Trim(name, "{}")], "unknown") })
	}
	turn := func(path string) int {
		return slices.IndexFunc([]string{"/record", "/identity", "/eid", "/logout", "/sign-out"}, func(end string) bool { return strings.HasSuffix(path, end) })
	}
	slices.SortStableFunc(paths, func(a, b string) int { return turn(a) - turn(b) })
	return paths
}

func (s *scene) send(c *caller, method, address string, form url.Values) string {
	request := must(http.NewRequestWithContext(s.T.Context(), method, s.URL+address, strings.NewReader(form.Encode())))
	request.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Authorization": {"Bearer " + c.bearer}}
	c.browser.Page = must(c.browser.Client.Load(request))
	require.NotEqual(s.T, "internal", c.browser.Problem(), address)
	return c.browser.Source
}

// walk reads every route, makes every call, and then posts to every route a form that would do harm.
func (s *scene) walk(c *caller) (replies []string) {
	paths := s.paths(c)
	query := url.Values{"ticket": {s.reviewing}, "for": {s.id}, "record": {s.names["document"]}, "document": {"1-1"}, "original": {""}, "from": {""}}
	for _, path := range paths {
		replies = append(replies, s.send(c, http.MethodGet, path, nil), s.send(c, http.MethodGet, path+"?"+query.Encode(), nil))
		for _, link := range regexp.MustCompile(`href="(/admin/[^"]*\?[^"]*)"`).FindAllStringSubmatch(s.send(c, http.MethodGet, path, nil), -1) {
			if !strings.Contains(link[1], "sort=") && !strings.Contains(link[1], "pdf") { // a file or an export, which a page names by its query
				replies = append(replies, s.send(c, http.MethodGet, html.UnescapeString(link[1]), nil))
			}
		}
	}
	for _, pid := range c.pids {
		for _, call := range []*etree.Element{
			viisp.DataRequest{PID: pid, Ticket: s.waiting}.Element(), viisp.DataRequest{PID: pid, Ticket: s.reviewing}.Element(),
			paymentbroker.StatusRequest{PID: pid, Correlation: hisOrder}.Element(),
		} {
			if reply := s.Post("", nil, rig.Signed(call, "service", crypto.SHA256)); reply.Status == http.StatusOK {
				replies = append(replies, string(reply.Body))
			}
		}
	}
	for _, path := range paths {
		form := url.Values{
			"decision": {"deny"}, "action": {"save"}, "address": {"Svetima g. 2"}, "company": {sandbox.Company.Code}, "revoke": {s.mandate}, "end": {s.session},
			"note": {"N"}, "stamp": {s.stamp},
		}
		s.send(c, http.MethodGet, path, nil)
		if offered, err := c.browser.Page.Press("do", "save"); err == nil {
			maps.Copy(form, offered.Fields)
			form["note"], form["stamp"] = []string{"N"}, []string{s.stamp}
		}
		if !strings.HasSuffix(path, "/enable") { // which would hide that they can disable
			replies = append(replies, s.send(c, http.MethodPost, path, form))
		}
	}
	return append(replies, c.replies...)
}

// reachTable reads the threat model's table: its headings' first words, and each row by its first cell.
func reachTable(t *testing.T) (headings []string, rows map[string][]string) {
	_, section, _ := strings.Cut(string(rig.Read(t, rig.Root("docs", "threats.md"))), "## Who can reach what")
	section, _, _ = strings.Cut(section, "\n## ")
	rows = map[string][]string{}
	for line := range strings.Lines(section) {
		cells := strings.Split(strings.Trim(line, "|\n"), "|")
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
		}
		switch {
		case !strings.HasPrefix(line, "| "):
		case headings == nil:
			for _, cell := range cells[1:] {
				headings = append(headings, strings.Fields(cell)[0])
			}
		default:
			rows[cells[0]] = cells[1:]
		}
	}
	return headings, rows
}

func TestEachCallerReachesWhatTheThreatModelSays(t *testing.T) {
	headings, rows := reachTable(t)
	require.ElementsMatch(t, slices.Collect(maps.Keys(callers)), slices.Collect(maps.Keys(rows)))
	for name, prepare := range callers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newScene(t)
			before, c := s.state(), &caller{browser: s.Browser()}
			prepare(s, c)
			replies := s.walk(c)

			var reached, changed []string
			for _, heading := range headings[:len(headings)-1] {
				require.Contains(t, s.shows(""), heading)
				reached = append(reached, map[bool]string{true: "yes"}[slices.ContainsFunc(replies, func(reply string) bool { return s.shows(reply)[heading] })])
			}
			for thing, after := range s.state() {
				if after != before[thing] {
					changed = append(changed, thing)
				}
			}
			slices.Sort(changed)
			require.Equal(t, rows[name], append(reached, strings.Join(changed, ", ")))
		})
	}
}
