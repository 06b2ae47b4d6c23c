package journeys

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestProvidingInVersion2(t *testing.T) {
	t.Parallel()
	platform := rig.Start(t, rig.Options{})
	const back = "https://portal.example/by-message?a=1&b=2"
	in2 := func(c *rig.Conversation) *rig.Conversation {
		c.Request.Version, c.Request.ReturnLocation = edm.V2, back
		return c
	}

	t.Run("an alternative is served, under the request's exchange id", func(t *testing.T) {
		p := platform.For(t)
		c := in2(unseen(p, resident))
		c.Request.Distribution.Format, c.Request.Alternatives = "image/png", []edm.Distribution{{Format: "application/xml", Associated: []edm.DocumentRole{edm.Annex}}}
		answer := c.Send().Answer()
		require.Equal(t, edm.V2, answer.Version)
		require.Len(t, answer.Documents, 1)
		require.Equal(t, "application/xml", answer.Evidence[0].Distribution.Format)
		require.Contains(t, string(answer.Documents[0].Data), resident.PersonalCode)
		messages := messagesOf(p, c.ID)
		require.Len(t, messages, 2)
		require.NotEmpty(t, messages[0].Exchange)
		require.Equal(t, []string{messages[0].Exchange, string(edm.V2)}, []string{messages[1].Exchange, messages[1].Specification})
	})

	t.Run("with no form offered, the preferred one gives the reason", func(t *testing.T) {
		c := in2(unseen(platform.For(t), resident))
		c.Request.Distribution.ConformsTo, c.Request.Alternatives = "https://sr.oots.tech.ec.europa.eu/datamodels/none", []edm.Distribution{{Format: "image/png"}}
		answer := c.Send().Answer()
		require.Equal(t, edm.V2, answer.Version)
		require.Equal(t, edm.UnresolvedReference, answer.Exception.Code)
	})

	for title, query := range map[string]string{"the way back needs no returnurl": "", "the way back replaces a returnurl": "?returnurl=https://elsewhere.example/"} {
		t.Run(title, func(t *testing.T) {
			p := platform.For(t)
			c := in2(p.Conversation("birth", resident))
			c.Request.Distribution.Format, c.Request.Alternatives = "image/png", []edm.Distribution{{Format: "application/pdf", Languages: []string{"FR", "LT"}}}
			link := c.Link()
			b := p.Browser().Open(link + query)
			second := c.Again(link)
			b.Press("action", "start").Settled().Press("decision", "allow")
			answer := c.Answer()
			require.Equal(t, second, answer.RequestID)
			require.Equal(t, edm.Distribution{Format: "application/pdf", Languages: []string{"LT"}}, answer.Evidence[0].Distribution)
			require.Equal(t, back, b.Settled().Link("Return to the portal"))
		})
	}

	t.Run("a second request needs its way back, and the first one's version", func(t *testing.T) {
		c := in2(platform.For(t).Conversation("birth", resident))
		link := c.Link()
		c.Request.ReturnLocation = ""
		c.Again(link)
		require.Contains(t, c.Answer().Exception.Detail, "ReturnLocation is missing")
		c.Request.Version = edm.Current
		c.Again(link)
		require.Contains(t, c.Answer().Exception.Detail, "the version must be")
	})

	t.Run("a transformation is asked for as a data model", func(t *testing.T) {
		const model = "https://sr.oots.tech.ec.europa.eu/datamodels/citizenship"
		p := platform.For(t)
		editCatalogue(p, func(all *catalogue.Catalogue) {
			kind := &all.EvidenceTypes[slices.IndexFunc(all.EvidenceTypes, func(e catalogue.EvidenceType) bool { return e.ID == "citizenship" })]
			kind.Distributions = slices.Clone(kind.Distributions)
			for i, d := range kind.Distributions {
				if d.Format == "application/xml" {
					kind.Distributions[i].ConformsTo, kind.Distributions[i].Profile = model, model+"/short"
				}
			}
		})
		c := in2(unseen(p, resident))
		c.Request.Distribution.ConformsTo = model + "/short"
		answer := c.Send().Answer()
		require.Len(t, answer.Evidence, 1, answer.Exception.Detail)
		require.Equal(t, model+"/short", answer.Evidence[0].Distribution.ConformsTo)
	})
}
