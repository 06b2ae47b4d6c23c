package journeys

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const portalAbroad = "https://portal.example/back?step=2&x=%22"

func arrive(p *rig.Platform, link string) *rig.Browser {
	return p.Browser().Open(link + "?returnurl=" + url.QueryEscape(portalAbroad))
}

func started(p *rig.Platform, link string) *rig.Browser {
	return arrive(p, link).Press("action", "start").Settled()
}

func recordsOn(b *rig.Browser) (ids []string) {
	for _, match := range regexp.MustCompile(`name="record" value="([^"]*)"`).FindAllStringSubmatch(b.Source, -1) {
		ids = append(ids, match[1])
	}
	return ids
}

func refusalOn(b *rig.Browser) string {
	if match := regexp.MustCompile(`data-code="(\w+)"`).FindStringSubmatch(b.Source); match != nil {
		return match[1]
	}
	return b.Problem()
}

func TestPreview(t *testing.T) {
	t.Parallel()
	platform := rig.Start(t, rig.Options{})
	run := func(title string, test func(*testing.T, *rig.Platform)) {
		t.Run(title, func(t *testing.T) { test(t, platform.For(t)) })
	}

	run("what is sent is what was shown, and only what was chosen", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("parent-identity", resident)
		c.Request.Distribution.Format, c.Request.Language = "application/pdf", "LT"
		link := c.Link()
		second := c.Again(link)
		b := started(p, link)
		require.Contains(t, b.Source, `<html lang="lt">`)
		records := recordsOn(b)
		require.Len(t, records, 2)
		shown := b.Fetch(link + "/document?record=" + url.QueryEscape(records[1]))
		require.Equal(t, "application/pdf", shown.Header.Get("Content-Type"))
		require.Equal(t, "nothing_chosen", refusalOn(b.Press("decision", "allow")))
		require.Empty(t, c.Answers())

		share := b.Form("decision", "allow")
		share.Fields.Set("record", records[1])
		b.Submit(share).Submit(share)
		answer := c.Answer()
		require.Equal(t, second, answer.RequestID)
		require.Len(t, answer.Documents, 1)
		require.Equal(t, shown.Source, string(answer.Documents[0].Data))
		require.Equal(t, []string{"LT"}, answer.Evidence[0].Distribution.Languages)

		tickEvidence(platform, 5*time.Second)
		require.Equal(t, "done provided", b.Settled().TextOf("outcome"))
		require.Equal(t, portalAbroad, b.Link("Grįžti į portalą"))
		require.Equal(t, "document_unknown", b.Fetch(link+"/document?record="+url.QueryEscape(records[0])).Problem())
		require.Equal(t, "step_ended", p.Browser().Open(link).Problem())
		c.Again(link)
		require.Equal(t, edm.InvalidRequest, c.Answer().Exception.Code)
	})

	run("the browser may come before the second request, and by POST", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("birth", resident)
		link := c.Link()
		b := p.Browser().Submit(browse.Form{Action: link, Fields: url.Values{"returnurl": {portalAbroad}, "returnmethod": {"POST"}}})
		p.Browser().Open(link + "?returnurl=https://elsewhere.example/")
		b.Press("action", "start").Settled().Press("decision", "allow")
		require.Empty(t, c.Answers())
		require.Empty(t, b.TextOf("return"), "no way back yet")
		require.NotEmpty(t, b.Header.Get("Refresh"))
		require.Equal(t, c.Again(link), c.Answer().RequestID)
		require.Equal(t, portalAbroad, b.Settled().Form("", "").Action)
	})

	run("declining sends an empty answer", func(t *testing.T, p *rig.Platform) {
		for _, reach := range []func(*rig.Platform, string) *rig.Browser{arrive, started} {
			c := p.Conversation("birth", resident)
			link := c.Link()
			c.Again(link)
			require.Equal(t, "done declined", reach(p, link).Press("decision", "deny").TextOf("outcome"))
			answer := c.Answer()
			require.Empty(t, answer.Exception.Code)
			require.Empty(t, answer.Documents)
		}
	})

	run("another browser with the link gets nothing", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("birth", resident)
		link := c.Link()
		c.Again(link)
		b, other := started(p, link), arrive(p, link)
		require.Equal(t, "document_unknown", other.Fetch(b.Link("View")).Problem())
		for _, form := range []browse.Form{other.Form("action", "start"), b.Form("decision", "allow"), b.Form("decision", "deny")} {
			require.Equal(t, "preview_taken", other.Submit(form).Problem())
		}
		require.Empty(t, c.Answers())
		require.Equal(t, "preview_unknown", other.Open(link+"X").Problem())
		for _, back := range []string{"javascript:alert(1)", p.URL + "/portal/mandates"} {
			require.Equal(t, "bad_request", other.Open(link+"?returnmethod=POST&returnurl="+url.QueryEscape(back)).Problem())
		}
	})

	run("the personal code", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("birth", resident)
		c.Request.Subject.Natural.EIDAS = ""
		link := c.Link()
		b := started(p, link)
		require.Equal(t, "personal_code_malformed", refusalOn(b.Fill("action", "code", "personal_code", "123")))
		require.Equal(t, "someone_else", refusalOn(b.Fill("action", "code", "personal_code", sandbox.People[0].PersonalCode)))
		p.Trouble("registers", sandbox.Down)
		require.Equal(t, "register_unavailable", b.Fill("action", "code", "personal_code", resident.PersonalCode).Problem())
		p.Trouble("registers", "")
		require.Equal(t, "2", b.Open(link).Press("action", "start").TextOf("guesses"), "only the wrong one counted")
		b.Fill("action", "code", "personal_code", " "+resident.PersonalCode[:5]+" "+resident.PersonalCode[5:]).Settled()
		require.Contains(t, b.Fetch(b.Link("View")).Source, resident.PersonalCode)
		require.NotEmpty(t, started(p, link).TextOf("guesses"), "another browser must know it too")
	})

	run("guesses are few, even all at once", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("birth", sandbox.People[3])
		c.Request.Subject.Natural.EIDAS = ""
		link := c.Link()
		c.Again(link)
		b := started(p, link)
		var guesses sync.WaitGroup
		for range 8 {
			form := b.Form("action", "code")
			form.Fields.Set("personal_code", rig.NewPersonalCode())
			guesses.Go(func() { _, _ = b.Client.Submit(t.Context(), form) })
		}
		guesses.Wait()
		require.Equal(t, edm.AuthenticationFailed, c.Answer().Exception.Code)
		require.Equal(t, "failed EDM:ERR:0001", b.Fill("action", "code", "personal_code", sandbox.People[3].PersonalCode).TextOf("outcome"))

		require.Contains(t, b.Fill("action", "support", "email", "nobody", "message", "Padėkite <b>").Source, "Padėkite &lt;b&gt;")
		require.Equal(t, http.StatusBadRequest, b.Status)
		require.NotEmpty(t, b.Fill("action", "support", "email", "c@pastas.example").TextOf("support-sent"))
		letter := p.Browser().Open(p.InboxURL).Text()
		for _, want := range []string{"support@sandbox.example", "c@pastas.example", "Česlovas Netikrėnas", c.ID, "Padėkite <b>"} {
			require.Contains(t, letter, want)
		}
	})

	run("signing in, when the type or the assurance demands it", func(t *testing.T, p *rig.Platform) {
		weak := p.Conversation("birth", resident)
		weak.Request.Subject.Natural.Assurance = "Low"
		for _, c := range []*rig.Conversation{weak, p.Conversation("marriage", resident)} {
			link := c.Link()
			b := arrive(p, link).Press("action", "start")
			require.NotContains(t, b.Buttons("provider"), "auth.login.pass", "it is below the type's level")
			require.NotEmpty(t, b.Press("decision", "deny").TextOf("welcome"), "cancelling leads back")
			require.Equal(t, "someone_else", refusalOn(b.Press("action", "start").SignInAs(sandbox.People[0])))
			require.Empty(t, recordsOn(b.Fetch(link)))
			require.NotEmpty(t, recordsOn(b.Press("action", "sign-in").SignInAs(resident).Settled()))
			document := b.Link("View")
			require.Equal(t, http.StatusOK, b.Fetch(document).Status)
			b.Open(p.URL + "/portal/").Submit(browse.Form{Action: p.URL + "/portal/sign-out"})
			require.Equal(t, "document_unknown", b.Fetch(document).Problem(), "signing out ends the hold")
		}
	})

	run("leaving after a mismatch is a failed authentication", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("marriage", resident)
		link := c.Link()
		c.Again(link)
		arrive(p, link).Press("action", "start").SignInAs(sandbox.People[0]).Press("decision", "deny")
		require.Equal(t, edm.AuthenticationFailed, c.Answer().Exception.Code)
	})

	run("a company's documents are for its representative", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("company-extract", resident)
		c.Request.Subject = edm.Party{Legal: &edm.LegalPerson{Assurance: "High", EIDAS: "LT/EE/" + sandbox.Company.Code, Name: sandbox.Company.Name}}
		link := c.Link()
		c.Again(link)
		b := arrive(p, link).Press("action", "start").SignInAs(resident)
		require.Equal(t, "someone_else", refusalOn(b))
		b.Press("action", "sign-in").SignInAs(sandbox.People[0]).Settled().Press("decision", "allow")
		require.Equal(t, sandbox.Company.Name, c.Answer().Evidence[0].About.Legal.Name)
	})

	run("preselection by list", func(t *testing.T, p *rig.Platform) {
		b := started(p, p.Conversation("tertiary-diploma", resident).Link())
		listed := recordsOn(b)
		require.Len(t, listed, 2)
		require.Equal(t, "nothing_chosen", refusalOn(b.Fill("action", "select", "record", "another's")))
		require.Equal(t, listed[1:], recordsOn(b.Fill("action", "select", "record", listed[1]).Settled()))
		require.NotEmpty(t, b.TextOf("documents"))
	})

	run("preselection by parameter", func(t *testing.T, p *rig.Platform) {
		b := started(p, p.Conversation("institution-name-change", resident).Link())
		require.NotEmpty(t, b.Fill("action", "select", "parameter", `"<no such>`).Settled().TextOf("not-found"))
		require.NotEmpty(t, b.Fill("action", "select", "parameter", "Pavyzdžių akademija").Settled().TextOf("documents"))
	})

	run("nothing is found after the person has come", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("marriage", sandbox.People[3])
		link := c.Link()
		c.Again(link)
		require.Equal(t, "done not_found", arrive(p, link).Press("action", "start").SignInAs(sandbox.People[3]).Settled().TextOf("outcome"))
		require.Empty(t, c.Answer().Documents)
	})

	run("the other state's text stays text", func(t *testing.T, p *rig.Platform) {
		c := p.Conversation("birth", resident)
		c.Request.Requesters = []edm.Agent{c.Request.Requesters[0]}
		c.Request.Requesters[0].Names = []edm.Text{{Language: "ET", Value: "<script>ülikool</script>"}}
		b := arrive(p, c.Link())
		require.Equal(t, "<script>ülikool</script>, Estonia", b.Items()["requester"])
		require.NotContains(t, b.Source, "<script>")
	})
}

func TestPreviewTimesOut(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	ignored, lonely, slow := p.Conversation("birth", resident), p.Conversation("birth", resident), p.Conversation("birth", resident)
	ignoredLink, lonelyLink, slowLink := ignored.Link(), lonely.Link(), slow.Link()
	require.NotEqual(t, ignoredLink, slowLink)
	second := ignored.Again(ignoredLink)
	slow.Again(slowLink)
	b := started(p, slowLink)

	tickEvidence(p, 16*time.Minute)
	answer := ignored.Answer()
	require.Equal(t, []any{edm.TimedOut, second}, []any{answer.Exception.Code, answer.RequestID})
	require.Equal(t, "failed EDM:ERR:0005", arrive(p, ignoredLink).TextOf("outcome"))
	require.Equal(t, lonely.Request.ID, lonely.Answer().RequestID)
	lonely.Again(lonelyLink)
	require.Equal(t, edm.TimedOut, lonely.Answer().Exception.Code)
	require.Empty(t, slow.Answers())

	p.Advance(25 * time.Minute) // and no tick
	require.Equal(t, "document_unknown", b.Fetch(b.Link("View")).Problem())
	require.Equal(t, "failed EDM:ERR:0005", b.Press("decision", "allow").TextOf("outcome"))
	require.Equal(t, edm.TimedOut, slow.Answer().Exception.Code)
	require.Equal(t, "preview_unknown", arrive(p, ignoredLink).Problem())
	require.False(t, strings.Contains(p.Log.String(), slowLink[strings.LastIndex(slowLink, "/"):]))
}
