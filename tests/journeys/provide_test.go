package journeys

import (
	"bytes"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

var resident = sandbox.People[1]

// unseen is a request that may be answered without a preview.
func unseen(p *rig.Platform, who sandbox.Person) *rig.Conversation {
	c := p.Conversation("citizenship", who)
	c.Request.PreviewPossible = false
	return c
}

func editCatalogue(p *rig.Platform, edit func(*catalogue.Catalogue)) {
	_, err := p.SQL().EditCatalogue(p.T.Context(), func(current evidencestore.Revisions) catalogue.Catalogue {
		all := current.Catalogue()
		edit(&all)
		return all
	}, "test", p.Now())
	require.NoError(p.T, err)
}

// tickEvidence lets some time pass, and runs the jobs that carry exchanges on.
func tickEvidence(p *rig.Platform, after time.Duration) {
	p.Runtime.Settle()
	p.Advance(after)
	p.Runtime.Tick(topology.EvidenceInbox, topology.Poll)
	p.Runtime.Tick(topology.EvidenceTimeout, topology.Expire)
	p.Runtime.Tick(topology.EvidenceSend, topology.Deliver)
	p.Runtime.Settle()
}

func messagesOf(p *rig.Platform, conversation string) []evidencestore.Message {
	p.Runtime.Settle()
	messages, err := p.SQL().Conversation(p.T.Context(), conversation)
	require.NoError(p.T, err)
	return messages
}

func TestProvidingWithoutPreview(t *testing.T) {
	t.Parallel()
	platform := rig.Start(t, rig.Options{Chaos: broker.Chaos{Duplicate: 1}})

	t.Run("the answer is in the version asked, and logs name it by its ids alone", func(t *testing.T) {
		p := platform.For(t)
		c := unseen(p, resident)
		c.Request.Version, c.Request.Subject.Natural.FamilyName = "oots-edm:v1.0", "BANDYMAITE"
		answer := c.Send().Answer()
		require.Equal(t, []any{c.Request.Version, c.Request.ID}, []any{answer.Version, answer.RequestID})
		require.Len(t, answer.Documents, 1)
		require.Contains(t, string(answer.Documents[0].Data), resident.PersonalCode)
		require.Contains(t, p.Log.String(), `"conversation_id":"`+c.ID)
		require.NotRegexp(t, "(?i)bandymait|"+resident.PersonalCode, p.Log.String())
	})

	t.Run("a repeated request is not answered again", func(t *testing.T) {
		p := platform.For(t)
		c := unseen(p, resident)
		c.Send().Send().Answer()
		c.Request.ID = strings.Replace(strings.ToUpper(c.Request.ID), "URN:UUID", "urn:uuid", 1)
		require.Empty(t, c.Send().Answers())
		states := map[evidence.MessageState]int{}
		for _, m := range messagesOf(p, c.ID) {
			states[m.State]++
		}
		require.Equal(t, 1, states[evidence.Handled])
		require.Equal(t, 2, states[evidence.Duplicate])
	})

	for title, row := range map[string]struct {
		change func(*edm.Request)
		code   edm.Code
		detail string
	}{
		"no birth date":      {func(r *edm.Request) { r.Subject.Natural.Born = "" }, edm.InvalidRequest, "DateOfBirth"},
		"a bad id":           {func(r *edm.Request) { r.ID = "1" }, edm.InvalidRequest, "urn:uuid"},
		"no subject":         {func(r *edm.Request) { r.Subject = edm.Party{} }, edm.InvalidRequest, "NaturalPerson"},
		"an unknown link":    {func(r *edm.Request) { r.PreviewLocation = "https://vartai.example/x" }, edm.InvalidRequest, "PreviewLocation"},
		"an unknown version": {func(r *edm.Request) { r.Version = "oots-edm:v9.0" }, edm.Unsupported, "v9.0"},
		"an unknown type":    {func(r *edm.Request) { r.Type.Classification += "0" }, edm.NotFound, "evidence type"},
		"an unknown format":  {func(r *edm.Request) { r.Distribution.Format = "image/png" }, edm.Unsupported, "format"},
		"one that is old":    {func(r *edm.Request) { r.Issued = r.Issued.Add(-time.Hour) }, edm.TimedOut, "in time"},
		"someone else's code": {func(r *edm.Request) {
			r.Subject.Natural.EIDAS = "LT/EE/" + sandbox.People[0].PersonalCode
		}, "", ""},
	} {
		t.Run(title, func(t *testing.T) {
			c := unseen(platform.For(t), resident)
			row.change(&c.Request)
			answer := c.Send().Answer()
			require.Equal(t, row.code, answer.Exception.Code)
			require.Contains(t, answer.Exception.Detail, row.detail)
			require.Empty(t, answer.Documents)
		})
	}

	t.Run("a namesake's record stays here", func(t *testing.T) {
		answer := unseen(platform.For(t), sandbox.People[2]).Send().Answer()
		require.Len(t, answer.Documents, 1)
		require.NotContains(t, string(answer.Documents[0].Data), sandbox.Namesake.PersonalCode)
	})

	t.Run("what cannot be read is kept and flagged, and blocks nothing", func(t *testing.T) {
		p := platform.For(t)
		c := unseen(p, resident)
		garbled, stray := c.Pack(c.Request), c.Pack(c.Request)
		garbled.Parts[0].Data, stray.Action = []byte("not XML"), ebms.Response
		p.Runtime.Peers.Gateway.Inject("bad@abroad.example", []byte(`<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"><Body>`+
			`<retrieveMessageResponse xmlns="http://eu.domibus.wsplugin/"/></Body></Envelope>`))
		require.Len(t, c.Submit(garbled).Submit(stray).Send().Answer().Documents, 1)
		tickEvidence(p, 0)

		flagged, err := p.SQL().FlaggedMessages(t.Context(), time.Time{}, 10)
		require.NoError(t, err)
		states := map[string]evidence.MessageState{}
		for _, m := range flagged {
			states[m.MessageID] = m.State
			require.NotEmpty(t, m.Problem)
			require.Positive(t, m.Size())
		}
		require.Equal(t, map[string]evidence.MessageState{
			"bad@abroad.example": evidence.Unreadable, garbled.MessageID: evidence.Unreadable, stray.MessageID: evidence.Unexpected,
		}, states)
		pending, err := p.Evidence.Gateway.Client(http.DefaultClient).Pending(t.Context())
		require.NoError(t, err)
		require.Empty(t, pending)
	})

	t.Run("one that is too long to keep stays at the gateway", func(t *testing.T) {
		p := platform.For(t)
		c := unseen(p, resident)
		long := c.Pack(c.Request)
		long.Action, long.Parts[0].Data = "NoSuchAction", make([]byte, 1<<20)
		p.Runtime.Peers.Gateway.InjectMessage(long)
		tickEvidence(p, 0)
		require.Contains(t, messagesOf(p, c.ID)[0].Problem, "the gateway has the rest")
		pending, err := p.Evidence.Gateway.Client(http.DefaultClient).Pending(t.Context())
		require.NoError(t, err)
		require.Equal(t, []string{long.MessageID}, pending)
	})

	t.Run("the body's type may have a parameter", func(t *testing.T) {
		c := unseen(platform.For(t), resident)
		m := c.Pack(c.Request)
		m.Parts[0].MediaType = "Application/X-EBRS+XML; charset=UTF-8"
		require.Len(t, c.Submit(m).Answer().Documents, 1)
	})

	t.Run("a push needs the password", func(t *testing.T) {
		p := platform.For(t)
		for _, credentials := range []string{"", "Basic ZG9taWJ1czo=", "Basic Og=="} {
			require.Equal(t, http.StatusUnauthorized, p.Post(topology.DomibusPushPath, http.Header{"Authorization": {credentials}}, nil).Status)
		}
	})
}

func TestProvidingFollowsTheCatalogue(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	setServices := func(change func(*catalogue.DataService)) {
		editCatalogue(p, func(all *catalogue.Catalogue) {
			for i := range all.DataServices {
				change(&all.DataServices[i])
			}
		})
	}
	until := p.Now().Add(time.Hour).Truncate(time.Second)
	setServices(func(s *catalogue.DataService) { s.Outage = &catalogue.Outage{Until: until} })
	require.WithinDuration(t, until, unseen(p, resident).Send().Answer().Available, 0)
	setServices(func(s *catalogue.DataService) { s.Outage = &catalogue.Outage{Comment: "for good"} })
	require.Equal(t, edm.QueryFailed, unseen(p, resident).Send().Answer().Exception.Code)

	setServices(func(s *catalogue.DataService) { s.Outage, s.URL = nil, "http://127.0.0.1:1/provider" })
	require.Equal(t, edm.QueryFailed, unseen(p, resident).Send().Answer().Exception.Code)
	require.Contains(t, p.Log.String(), "data_service_origins")

	editCatalogue(p, func(all *catalogue.Catalogue) {
		for i := range all.EvidenceTypes {
			all.EvidenceTypes[i].State = catalogue.Disabled
		}
	})
	require.Equal(t, edm.NotFound, unseen(p, resident).Send().Answer().Exception.Code)
}

func TestProvidingWhilePeersFail(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})

	p.Trouble("data-services", sandbox.Down)
	patient := unseen(p, resident).Send()
	require.Empty(t, patient.Answers())
	p.Trouble("data-services", "")
	tickEvidence(p, 10*time.Second)
	require.Len(t, patient.Answer().Documents, 1, "the second try")

	p.Trouble("data-services", sandbox.Nonsense)
	unlucky := unseen(p, resident).Send()
	tickEvidence(p, 10*time.Second)
	tickEvidence(p, 10*time.Second)
	require.Equal(t, edm.QueryFailed, unlucky.Answer().Exception.Code, "after the third")
	p.Trouble("data-services", "")

	p.Trouble("domibus", sandbox.Down)
	polled := unseen(p, resident).Send()
	require.Empty(t, polled.Answers())
	p.Trouble("domibus", "")
	tickEvidence(p, 0)
	require.Len(t, polled.Answer().Documents, 1, "the poll found what the push could not fetch")
	tickEvidence(p, time.Minute)
	require.Equal(t, evidence.Delivered, messagesOf(p, polled.ID)[1].State)

	p.Runtime.Peers.Network.Set(p.Evidence.Spare.Party, accesspoint.Unreachable)
	refused := unseen(p, resident).Send()
	for range 3 {
		tickEvidence(p, time.Minute)
	}
	answer := messagesOf(p, refused.ID)[1]
	require.Equal(t, evidence.Undelivered, answer.State)
	require.Contains(t, answer.Problem, "EBMS_0003", "the specific error, not the newest")
}

func TestProvidingWithEveryNoticeLostOnce(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{Chaos: broker.Chaos{Drop: 0.5, Seed: 1}})
	c := unseen(p, resident).Send()
	for range 40 {
		tickEvidence(p, time.Second)
	}
	require.Len(t, c.Answer().Documents, 1)
}

func TestRetention(t *testing.T) {
	t.Parallel()
	p := rig.Start(t, rig.Options{})
	c := unseen(p, resident)
	document := c.Send().Answer().Documents[0].Data
	stored := func() string {
		row, err := p.SQL().Exchange(t.Context(), evidence.Providing, messagesOf(p, c.ID)[0].Exchange)
		require.NoError(t, err)
		return row.Document
	}

	party, err := p.SQL().Party(t.Context(), signin.Value{Item: signin.LTPersonalCode, Text: resident.PersonalCode}, "")
	require.NoError(t, err)
	trail, err := p.SQL().AuditRecords(t.Context(), sqlstore.AuditFilter{Subject: party.ID}, 10)
	require.NoError(t, err)
	require.Equal(t, events.EvidenceAnswered, trail[0].Action)
	require.Equal(t, []string{evidence.Hash(string(document))}, trail[0].Details.Documents)
	require.Equal(t, "EE", trail[0].Details.Country)

	p.Advance(29 * 24 * time.Hour)
	p.Runtime.Tick(topology.Housekeeping, topology.Retention)
	require.Contains(t, stored(), resident.LastName)
	files := rig.Objects(t, p.Runtime.S3)
	require.Len(t, files, 3, "the request, the answer and its document")
	for _, file := range files {
		require.False(t, bytes.Contains(file, []byte(resident.PersonalCode)))
	}

	p.Advance(2 * 24 * time.Hour)
	p.Runtime.Tick(topology.Housekeeping, topology.Retention)
	require.NotRegexp(t, "Ūla|Bandymait|1992-02-29|"+resident.PersonalCode+"|"+party.ID, stored())
	require.Len(t, rig.Objects(t, p.Runtime.S3), 2, "the document is gone")

	p.Advance(334 * 24 * time.Hour)
	p.Runtime.Tick(topology.Housekeeping, topology.Retention)
	require.Len(t, rig.Objects(t, p.Runtime.S3), 2, "the request and the answer are kept for twelve months")
	p.Advance(2 * 24 * time.Hour)
	p.Runtime.Tick(topology.Housekeeping, topology.Retention)
	require.Empty(t, rig.Objects(t, p.Runtime.S3))
}

func TestASimulatedStateRefusesAReplyThatIsLabelledAsARequest(t *testing.T) {
	p := start(t, "")
	c := unseen(p, resident)
	m := c.Pack(c.Request)
	asked := abroad.Asked{Header: m.Header, Request: c.Request}
	m.To, m.Parts = abroad.AccessPoint("DE"), asked.Pack(asked.Failure(edm.Exception{Code: edm.InvalidRequest}, p.Now()), nil, p.Now()).Parts
	c.Submit(m)
	p.Runtime.Settle()
	log := p.Runtime.Peers.Network.Log()
	answer, err := abroad.Unpack(log[len(log)-1].Message)
	require.NoError(t, err)
	require.Contains(t, answer.Exception.Detail, "labelled as a request")
}
