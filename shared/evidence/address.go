package evidence

import (
	"cmp"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/partner"
)

const maxAddress = 2000

// AddressRule says what Allows demands.
const AddressRule = "an https address of up to 2,000 characters, and not one of this platform's"

var (
	// A browser would read any other letters as it pleases, perhaps as our own name.
	plainHost = regexp.MustCompile(`^[A-Za-z0-9.:-]+$`)
	// exchangePage matches the pages between which Lithuania sends a person when it asks itself.
	exchangePage = regexp.MustCompile(`^/public/(?:preview|service-request)/[\w-]+$`)
	sandboxPage  = regexp.MustCompile(`^/sandbox/[\w/-]*$`)
)

// Allows reports whether a page of ours may send a browser to an address that an outsider gave.
// Our other pages trust what comes from our origin, so it must not lead to one of them.
func (t Terms) Allows(address string, post bool) bool {
	u, err := partner.ParseURL(address)
	own, _ := url.Parse(t.LinkBase)
	switch {
	case err != nil || len(address) > maxAddress || !plainHost.MatchString(u.Hostname()) || u.Scheme != "https" && own.Scheme == "https":
		return false
	case !strings.EqualFold(u.Hostname(), own.Hostname()) || portOf(u) != portOf(own):
		return true
	}
	return sandboxPage.MatchString(u.EscapedPath()) || !post && exchangePage.MatchString(u.EscapedPath())
}

func portOf(u *url.URL) int {
	port, _ := strconv.Atoi(cmp.Or(u.Port(), map[string]string{"http": "80", "https": "443"}[u.Scheme]))
	return port
}
