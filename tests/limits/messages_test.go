//go:build full && linux

package limits

import (
	"crypto"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// withHeader sends a sound request, with more in its envelope's Header.
func withHeader(p *rig.Platform, prolog, header string) string {
	request := viisp.AuthenticationRequest{PID: p.Service.PID}
	_, envelope, _ := strings.Cut(string(rig.Signed(request.Element(), "service", crypto.SHA256)), "\n")
	return outcome(p.Post("", nil, []byte(prolog+strings.Replace(envelope, "<soap:Header/>", "<soap:Header>"+header+"</soap:Header>", 1))))
}

func outcome(reply rig.Reply) string {
	if reply.Status == http.StatusOK {
		return ""
	}
	return string(reply.Body)
}

func failure[T any](_ T, err error) string {
	if fields, ok := errors.AsType[*client.FieldsFault](err); ok {
		return fmt.Sprint(fields.Fields)
	} else if err != nil {
		return err.Error()
	}
	return ""
}

func testMessages(t *testing.T, vartai string) {
	s := startServer(t, vartai, "", 400*mib)
	initiate := func(p *rig.Platform, change func(*client.EvidenceSubject)) string {
		subject := sandbox.People[1].PortalSubject(true)
		change(&subject)
		return failure(p.Portal().Initiate(p.T.Context(), p.Portal().Request(sandbox.BirthRequirement, subject)))
	}
	for _, c := range []struct {
		refusal string
		// far is as much as fits in a body.
		limit, far int
		send       func(p *rig.Platform, n int) (refusal string)
	}{
		{"depth limit of 64", 64, 30_000, func(p *rig.Platform, n int) string { return withHeader(p, "", nested(n-2, "<a>", "</a>")) }},
		{"limit of 64 attributes", 64, 20_000, func(p *rig.Platform, n int) string { return withHeader(p, "", "<a"+numbered(n, ` a%d=""`)+"/>") }},
		{"limit of 64 namespace declarations", 64, 1800, func(p *rig.Platform, n int) string {
			open, depth := "", 0
			for left := n - 1; left > 0; left, depth = left-60, depth+1 { // the envelope has one
				open += "<a" + numbered(min(left, 60), ` xmlns:n%d="u"`) + ">"
			}
			return withHeader(p, "", open+strings.Repeat("</a>", depth))
		}},
		{"limited to 1000 elements", 1000, 4000, func(p *rig.Platform, n int) string {
			return withHeader(p, "", strings.Repeat("<a/>", n-elementsOfARequest(p)))
		}},
		{"customData is past the limit of 4000 characters", 4000, 120_000, func(p *rig.Platform, n int) string {
			return failure(p.Client().Start(p.T.Context(), client.Request{CustomData: strings.Repeat("ž", n)}))
		}},
		{"postbackUrl is past the limit of 4000 bytes", 4000, 250_000, func(p *rig.Platform, n int) string {
			address := p.Service.PostbackURL + "?"
			return failure(p.Client().Start(p.T.Context(), client.Request{PostbackURL: address + strings.Repeat("a", n-len(address))}))
		}},
		{"externalCorrelation is past the limit of 4000 characters", 4000, 250_000, func(p *rig.Platform, n int) string {
			b := p.Browser().Open(p.Trusted.URL+"?language=en").Press("", "").SignInAs(p.People[0]).Press("decision", "allow").Press("", "")
			if b.Press("action", "leave").Fill("", "", "externalCorrelation", strings.Repeat("a", n)).Problem() == "" {
				return ""
			}
			return b.Text()
		}},
		{"up to 500 characters", 500, 120_000, func(p *rig.Platform, n int) string {
			return initiate(p, func(s *client.EvidenceSubject) { s.NaturalPerson.PlaceOfBirth = strings.Repeat("ž", n) })
		}},
		{"limit of 20 items", 20, 3000, func(p *rig.Platform, n int) string {
			return initiate(p, func(s *client.EvidenceSubject) {
				s.NaturalPerson.Attributes = slices.Repeat([]portalapi.Attribute{{Name: "a", URI: "https://a.example/", Value: "a"}}, n)
			})
		}},
	} {
		s.try(c.refusal, 5*time.Second, func(t *testing.T, p *rig.Platform) {
			require.Empty(t, c.send(p, c.limit))
			require.Contains(t, c.send(p, c.limit+1), c.refusal)
			require.Contains(t, c.send(p, c.far), c.refusal)
		})
	}

	s.try("an entity bomb", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		require.Contains(t, withHeader(p, entityBomb, "&e9;"), "a DOCTYPE is not allowed")
	})
	s.try("a body of nothing but nodes", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		require.Contains(t, withHeader(p, "", strings.Repeat("<a/>", 60_000)), "past the limit of 5000 elements, attributes and texts")
	})
	s.try("a payment request", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		for text, refusal := range map[string]string{entityBomb + "<a>&e9;</a>": "DOCTYPE", nested(20_000, "<a>", "</a>"): "depth limit of 64"} {
			form := browse.Form{Action: p.URL + topology.PaymentRequestPath, Fields: url.Values{"data": {base64.StdEncoding.EncodeToString([]byte(text))}}}
			require.Contains(t, p.Browser().Submit(form).Text(), refusal)
		}
	})
	s.try("nested JSON", 5*time.Second, func(t *testing.T, p *rig.Platform) {
		reply := p.Post(topology.APITokenPath, nil, []byte(`{"username":`+nested(120_000, "[", "]")+"}"))
		require.Contains(t, outcome(reply), "exceeded max depth")
	})
}

func elementsOfARequest(p *rig.Platform) int {
	document := etree.NewDocument()
	require.NoError(p.T, document.ReadFromBytes(rig.Signed(viisp.AuthenticationRequest{PID: p.Service.PID}.Element(), "service", crypto.SHA256)))
	return len(document.FindElements("//*"))
}

func testRates(t *testing.T, vartai string) {
	s := startServer(t, vartai, "limits: {browser_requests_per_minute: 30, service_requests_per_minute: 190, portal_requests_per_minute: 10}", 400*mib)
	portal := s.Portal()
	for _, c := range []struct {
		limit int
		send  func(*rig.Platform) string
	}{
		{10, func(p *rig.Platform) string {
			if refusal := failure(portal.Status(p.T.Context(), "none")); !strings.Contains(refusal, "no such request") {
				return refusal
			}
			return ""
		}},
		{30, func(p *rig.Platform) string { return outcome(p.Get(topology.CataloguePath)) }},
		{190, func(p *rig.Platform) string { return withHeader(p, "", "") }},
	} {
		s.try(strconv.Itoa(c.limit), 20*time.Second, func(t *testing.T, p *rig.Platform) {
			// Each minute of the clock that the run touches has its own allowance.
			served, first := 0, time.Now().Unix()/60
			for refused := 0; refused < 100; {
				if refusal := c.send(p); refusal == "" {
					served++
					require.LessOrEqual(t, served, c.limit*int(time.Now().Unix()/60-first+1))
				} else {
					refused++
					require.Contains(t, refusal, fmt.Sprintf("the limit is %d requests a minute", c.limit))
				}
			}
			require.Positive(t, served)
		})
	}
}

func testWrongKeys(t *testing.T, vartai string) {
	startServer(t, vartai, "", 400*mib).try("20", 20*time.Second, func(t *testing.T, p *rig.Platform) {
		try := func(key string) rig.Reply {
			return p.Post(topology.APITokenPath, http.Header{"Content-Type": {"application/json"}}, fmt.Appendf(nil, `{"username": %q, "apiKey": %q}`, p.Manifest.Portal.Username, key))
		}
		answers, first := map[int]int{}, time.Now().Unix()/60
		for range 500 {
			reply := try("wrong")
			if answers[reply.Status]++; reply.Status == http.StatusTooManyRequests {
				require.Contains(t, string(reply.Body), "the limit is 20 ")
			}
		}
		require.GreaterOrEqual(t, answers[http.StatusBadRequest], 20)
		require.LessOrEqual(t, answers[http.StatusBadRequest], 20*int(time.Now().Unix()/60-first+1))
		require.Equal(t, 500, answers[http.StatusBadRequest]+answers[http.StatusTooManyRequests])
		require.Empty(t, outcome(try(p.Manifest.Portal.APIKey)))
	})
}

func testEvidence(t *testing.T, vartai string) {
	// The simulated access points are in the same process, and hold their own copies.
	s := startServer(t, vartai, "", 3*gib)
	problem := func(p *rig.Platform, change func(*ebms.Message)) string {
		c, store := p.Conversation("birth", p.People[1]), p.SQL()
		m := c.Pack(c.Request)
		change(&m)
		c.Submit(m)
		var stored evidencestore.Message
		require.Eventually(p.T, func() bool {
			var err error
			stored, err = store.Message(p.T.Context(), m.MessageID, true)
			return err == nil && (stored.Problem != "" || stored.Exchange != "")
		}, 5*time.Minute, 50*time.Millisecond)
		return stored.Problem
	}
	weighing := func(size int64) func(*ebms.Message) {
		return func(m *ebms.Message) {
			m.Parts = append(m.Parts, ebms.Part{ID: "cid:annex", MediaType: "application/pdf", Data: make([]byte, size-m.Size())})
		}
	}
	s.try("a message", time.Minute, func(t *testing.T, p *rig.Platform) {
		require.NotContains(t, problem(p, weighing(50*mib)), "limit")
		require.Contains(t, problem(p, weighing(50*mib+1)), "past the limit of 52428800 bytes")
		require.Contains(t, problem(p, weighing(80*mib)), "past the limit of 52428800 bytes")
	})
	padded := func(size int) func(*ebms.Message) {
		return func(m *ebms.Message) {
			m.Parts[0].Data = append(m.Parts[0].Data, strings.Repeat(" ", size-len(m.Parts[0].Data))...)
		}
	}
	s.try("its XML", 20*time.Second, func(t *testing.T, p *rig.Platform) {
		require.Empty(t, problem(p, padded(4*mib)))
		require.Contains(t, problem(p, padded(4*mib+1)), "up to 4 MiB")
	})
}
