//go:build full

package conformance

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/eudirectory"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// requestedMessages returns, byte for byte, the requests that a running platform sent, and those that the demo saved.
func requestedMessages(t *testing.T) map[string][]byte {
	p, messages := startProvider(t), map[string][]byte{}
	saved := playDemo(p, "request")
	for _, name := range []string{"03-request.xml", "07-second-request.xml"} {
		messages["requested-demo-"+name] = rig.Read(t, filepath.Join(saved, name))
	}
	search := func(requirement string, subject client.EvidenceSubject) *rig.Browser {
		return p.Browser().Open(p.Portal().Ask(requirement, subject).RedirectURL).Press("action", "start")
	}
	// ask keeps the first request and the second, which a preview link has caused.
	ask := func(name string, b *rig.Browser, format string) (request edm.Request) {
		before := len(p.Runtime.Peers.Network.Log())
		b.Pick("format", format).Press("action", "ask").Settled()
		for i, entry := range p.Runtime.Peers.Network.Log()[before:] {
			if body, _ := entry.Body(); entry.Action == ebms.Request {
				messages[fmt.Sprint("requested-", name, "-", i)] = body.Data
				message, _ := edm.Read(body.Data)
				request = message.(edm.Request)
			}
		}
		require.Equal(t, edm.Current, request.Version, name)
		require.NotEmpty(t, request.PreviewLocation, name)
		return request
	}

	company := ask("company", search(sandbox.CompanyRequirement, sandbox.CompanySubject(true)).Pick("country", "Estonia"), "XML")
	require.NotNil(t, company.Subject.Legal)
	require.NotNil(t, company.Representative.Natural)

	person := sandbox.People[1]
	berlin := search(sandbox.BirthRequirement, person.PortalSubject(true)).Pick("country", "Germany").Pick("region-NUTS2", "Berlin")
	berlin.Fill("action", "next", "answer-"+eudirectory.PlaceQuestion, "home", "answer-"+eudirectory.ResidentQuestion, "false", "answer-"+eudirectory.TownQuestion, "Köln <&>")
	require.Len(t, ask("classified", berlin, "PDF").Classifications, 3)

	signedIn := search(sandbox.BirthRequirement, person.PortalSubject(false)).SignInAs(person)
	require.Empty(t, ask("signed-in", signedIn.Pick("country", "Estonia"), "PDF").Subject.Natural.EIDAS)

	ask("home", search(sandbox.BirthRequirement, person.PortalSubject(false)).SignInAs(person).Pick("country", "Lithuania"), "PDF, LT")
	return messages
}
