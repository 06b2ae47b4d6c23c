//go:build full

package conformance

import (
	"fmt"
	"io"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/demo"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// startProvider serves HTTPS, since the rules allow no other preview link.
func startProvider(t *testing.T) *rig.Platform {
	return rig.Start(t, rig.Options{TLS: true, Sites: func(port string) sandbox.Sites {
		origin := "https://127.0.0.1:" + port
		return sandbox.Sites{Platform: origin, Service: origin, Bank: origin}
	}})
}

// playDemo returns the folder of `vartai demo JOURNEY --out`.
func playDemo(p *rig.Platform, journey string) string {
	stage := &demo.Stage{URL: p.URL, Sandbox: p.Manifest, Script: io.Discard, Out: p.T.TempDir(), Transport: p.Transport}
	require.NoError(p.T, demo.Journeys[journey](p.T.Context(), stage))
	return stage.Out
}

func TestTheDemosPDFPassesQpdfAndPdfsig(t *testing.T) {
	file := filepath.Join(playDemo(startProvider(t), "provide"), "09-evidence.pdf")
	rig.Run(t, "qpdf", "--check", file)
	require.Contains(t, popplerText(t, file), sandbox.People[1].LastName)
	verdict, _ := exec.CommandContext(t.Context(), "pdfsig", "-nocert", file).CombinedOutput()
	require.Contains(t, string(verdict), "Signature is Valid")
	require.Contains(t, string(verdict), "Total document signed")
}

// providedMessages returns, byte for byte, what a running platform sent in journeys that end in
// every way, and what the demo saved.
func providedMessages(t *testing.T) map[string][]byte {
	p, messages := startProvider(t), map[string][]byte{}
	saved := playDemo(p, "provide")
	for _, name := range []string{"02-request.xml", "04-preview-error.xml", "06-second-request.xml", "08-response.xml"} {
		messages["demo-"+name] = rig.Read(t, filepath.Join(saved, name))
	}
	for _, version := range []edm.Version{"oots-edm:v1.0", "oots-edm:v1.2"} {
		r := requester{p, version}
		require.ElementsMatch(t, edm.Codes, slices.Concat(r.refusals(), r.previews(), r.outages()))
	}
	var first []string
	for i, entry := range p.Runtime.Peers.Network.Log() {
		if entry.From != p.Evidence.Gateway.Party {
			continue
		}
		answer, err := abroad.Unpack(entry.Message)
		require.NoError(t, err)
		body, _ := entry.Body()
		name := fmt.Sprintf("provided-%s-%02d", strings.TrimPrefix(string(answer.Version), "oots-edm:"), i)
		if messages[name] = body.Data; strings.HasPrefix(name, providedInFirstVersion) {
			first = append(first, rig.Write(t, name+".xml", body.Data))
		}
	}
	require.NotEmpty(t, first)
	rig.Run(t, "xmllint", append([]string{"--nonet", "--noout", "--schema", rig.ConformancePath(t, "oots/xsd/oots-v1.0.xsd")}, first...)...)
	return messages
}

const providedInFirstVersion = "provided-v1.0"

// isOnlyItsVersion reports whether the one broken rule is that a reply must say that it is of version 1.2.
func isOnlyItsVersion(rules []string) bool {
	return len(rules) == 1 && (rules[0] == "R-EDM-ERR-C001" || rules[0] == "R-EDM-RESP-C002")
}

// requester asks in one version. Its journeys return the error codes that they were answered with.
type requester struct {
	*rig.Platform
	version edm.Version
}

func (r requester) about(kind string, who sandbox.Person) *rig.Conversation {
	c := r.Conversation(kind, who)
	c.Request.Version = r.version
	return c
}

func (r requester) refusals() []edm.Code {
	codes := map[edm.Code]bool{}
	for _, spoil := range []func(*edm.Request){
		func(q *edm.Request) { q.Subject.Natural.Born = "" },
		func(q *edm.Request) { q.ID = "1" },
		func(q *edm.Request) { q.Type.Classification += "0" },
		func(q *edm.Request) { q.Issued = q.Issued.Add(-time.Hour) },
		func(q *edm.Request) {
			q.Distribution.ConformsTo = "https://sr.oots.tech.ec.europa.eu/distributions/" + q.TypeID
		},
		func(q *edm.Request) { q.Distribution.Format = "image/png" },
	} {
		c := r.about("birth", sandbox.People[1])
		spoil(&c.Request)
		codes[c.Send().Answer().Exception.Code] = true
	}
	return slices.Collect(maps.Keys(codes))
}

func (r requester) previews() []edm.Code {
	arrive := func(c *rig.Conversation) *rig.Browser {
		link := c.Link()
		c.Again(link)
		return r.Browser().Open(link)
	}
	person := r.about("parent-identity", sandbox.People[1])
	person.Request.Distribution.Format = "application/pdf"
	arrive(person).Press("action", "start").Settled().Fill("decision", "allow", "record", "GR-T-920229-1", "record", "GR-T-920229-2")
	require.Len(r.T, person.Answer().Documents, 2)

	company := r.about("company-extract", sandbox.People[0])
	company.Request.Subject = edm.Party{Legal: &edm.LegalPerson{Assurance: "High", EIDAS: "LT/EE/" + sandbox.Company.Code, Name: sandbox.Company.Name}}
	arrive(company).Press("action", "start").SignInAs(sandbox.People[0]).Settled().Press("decision", "allow")
	require.NotNil(r.T, company.Answer().Evidence[0].About.Legal)

	declined := r.about("birth", sandbox.People[1])
	arrive(declined).Press("decision", "deny")
	require.Empty(r.T, declined.Answer().Documents)

	stranger := r.about("marriage", sandbox.People[1])
	arrive(stranger).Press("action", "start").SignInAs(sandbox.People[0]).Press("decision", "deny")
	return []edm.Code{edm.NotAuthorized, stranger.Answer().Exception.Code} // Link has checked the first
}

func (r requester) outages() []edm.Code {
	defer r.setOutage(nil)
	r.setOutage(&catalogue.Outage{Until: r.Now().Add(time.Hour).Truncate(time.Second)})
	require.NotZero(r.T, r.about("birth", sandbox.People[1]).Send().Answer().Available)
	r.setOutage(&catalogue.Outage{Comment: "for good"})
	return []edm.Code{r.about("birth", sandbox.People[1]).Send().Answer().Exception.Code}
}

func (r requester) setOutage(outage *catalogue.Outage) {
	_, err := r.SQL().EditCatalogue(r.T.Context(), func(current evidencestore.Revisions) catalogue.Catalogue {
		all := current.Catalogue()
		for i := range all.DataServices {
			all.DataServices[i].Outage = outage
		}
		return all
	}, "test", r.Now())
	require.NoError(r.T, err)
}
