package journeys

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/portalapi"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// apiContract holds each response to the OpenAPI document, and each request that was accepted.
type apiContract struct{ routers.Router }

func (c apiContract) RoundTrip(r *http.Request) (*http.Response, error) {
	route, parameters, err := c.FindRoute(r)
	if err != nil {
		return http.DefaultTransport.RoundTrip(r)
	}
	options := &openapi3filter.Options{AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, IncludeResponseStatus: true}
	input := &openapi3filter.RequestValidationInput{Request: r, Route: route, PathParams: parameters, Options: options}
	badRequest := openapi3filter.ValidateRequest(r.Context(), input)
	response, err := http.DefaultTransport.RoundTrip(r)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.Body = io.NopCloser(bytes.NewReader(body)); response.StatusCode == http.StatusOK {
		err = errors.Join(err, badRequest)
	}
	output := &openapi3filter.ResponseValidationInput{RequestValidationInput: input, Status: response.StatusCode, Header: response.Header, Options: options}
	if err := errors.Join(err, openapi3filter.ValidateResponse(r.Context(), output.SetBodyBytes(body))); err != nil {
		return nil, err
	}
	return response, nil
}

func startAPI(t *testing.T, config string) *rig.Platform {
	p := startWithCatalogue(t, config)
	document, err := openapi3.NewLoader().LoadFromData(p.Get(topology.OpenAPIPath).Body)
	require.NoError(t, err)
	router, err := legacy.NewRouter(document) // which also validates it
	require.NoError(t, err)
	p.Transport = apiContract{router}
	return p
}

// callAPI posts a body, or gets if there is none.
func callAPI(p *rig.Platform, path, token, body string) rig.Reply {
	p.T.Helper()
	header := http.Header{"Content-Type": {"application/json"}, "Authorization": {"Bearer " + token}}
	if body == "" {
		return p.Do(http.MethodGet, path, header, nil)
	}
	return p.Post(path, header, []byte(body))
}

func apiReply[T any](t testing.TB, reply rig.Reply, status int) (value T) {
	t.Helper()
	require.Equal(t, status, reply.Status, "%s", reply.Body)
	require.NoError(t, json.Unmarshal(reply.Body, &value))
	return value
}

func apiRefuses(t testing.TB, reply rig.Reply, want *fault.Kind) {
	t.Helper()
	require.Equal(t, want.Code, apiReply[fault.Report](t, reply, want.Status).Code)
}

func tryKey(p *rig.Platform, key string) rig.Reply {
	return callAPI(p, topology.APITokenPath, "", fmt.Sprintf(`{"username": %q, "apiKey": %q}`, p.Manifest.Portal.Username, key))
}

func tryRefresh(p *rig.Platform, token string) rig.Reply {
	return callAPI(p, topology.APIRefreshPath, "", fmt.Sprintf(`{"refreshToken": %q}`, token))
}

func newTokens(p *rig.Platform) portalapi.Tokens {
	return apiReply[portalapi.Tokens](p.T, tryKey(p, p.Manifest.Portal.APIKey), http.StatusOK)
}

func tryToken(p *rig.Platform, token string) rig.Reply {
	return callAPI(p, topology.APICountriesPath+"?requirementId="+sandbox.DiplomaRequirement, token, "")
}

// atEstonianResults plays the person until Estonia's documents are there to confirm.
func atEstonianResults(p *rig.Platform, started client.Initiated) *rig.Browser {
	return p.Browser().Open(started.RedirectURL+"?language=en").Press("action", "start").Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled()
}

func TestAPortalGetsWhatWasConfirmedUntilItExpires(t *testing.T) {
	p, ctx := startAPI(t, ""), t.Context()
	p.Manner("several")
	portal := p.Portal()
	started := portal.Ask(sandbox.BirthRequirement, sandbox.People[1].PortalSubject(true))
	b := atEstonianResults(p, started)
	require.Equal(t, client.EvidenceStatus{
		ID: started.ID, State: client.EvidencePending, Message: "Evidence retrieval is still pending", ProcedureID: portal.ProcedureID, RequirementID: portal.RequirementID,
	}, portal.StatusOf(started.ID))
	download := func(by *rig.Portal, id string) string {
		_, err := by.Download(ctx, client.EvidenceDocument{URL: started.ID + "_" + id + ".xml"})
		return rig.Code(err)
	}
	require.Equal(t, "document_unknown", download(portal, "1-1"), "before the person has confirmed")

	b.Fill("decision", "allow", "document", "1-1", "document", "1-3").Settled()
	e := portal.StatusOf(started.ID).Evidence
	require.Len(t, e.Originals, 2)
	require.Len(t, e.Transformed, 2)
	require.Equal(t, "Bandymaitė", e.About.NaturalPerson.LastName)
	require.Equal(t, e.Originals[1].URL, e.Transformed[1].OriginalURL)
	for want, document := range map[string]client.EvidenceDocument{"<Number>1002<": e.Originals[1], "%PDF-": e.Transformed[0]} {
		data, err := portal.Download(ctx, document)
		require.NoError(t, err)
		require.Contains(t, string(data), want)
		require.Equal(t, document.SHA256, fmt.Sprintf("%x", sha256.Sum256(data)))
	}
	require.Equal(t, "document_unknown", download(portal, "1-2"), "the one that was kept back")
	require.Equal(t, "document_unknown", download(p.OtherPortal(), "1-1"))
	_, err := p.OtherPortal().Status(ctx, started.ID)
	require.Equal(t, "evidence_request_unknown", rig.Code(err))
	var audited int
	require.NoError(t, p.SQL().DB.QueryRowContext(ctx, `SELECT count(*) FROM audit_records WHERE action = $1 AND actor = $2`,
		events.EvidenceDownloaded, "portal:"+portal.Username).Scan(&audited))
	require.Equal(t, 2, audited)
	served := callAPI(p, strings.TrimPrefix(e.Originals[0].URL, p.URL), newTokens(p).AccessToken, "").Header
	require.Contains(t, served.Get("Content-Disposition"), "attachment")
	require.Contains(t, served.Get("Content-Security-Policy"), "sandbox")

	p.Advance(31 * time.Minute)
	lapsed := portal.StatusOf(started.ID)
	require.Equal(t, client.EvidenceSuccess, lapsed.State)
	require.Equal(t, client.DocumentExpired, lapsed.Evidence.Transformed[0].Availability)
	require.Equal(t, "document_unknown", download(portal, "1-1"))
	require.NotRegexp(t, started.ID+"|"+portal.APIKey+"|Bandymait", p.Log.String())
}

func TestAPortalIsNotToldWhyARequestFailed(t *testing.T) {
	p := startAPI(t, "")
	p.Manner("document")
	portal := p.Portal()
	declined, left := portal.Ask(sandbox.CompanyRequirement, sandbox.CompanySubject(true)), portal.Ask(sandbox.CompanyRequirement, sandbox.CompanySubject(false))
	atEstonianResults(p, declined).Press("decision", "deny")
	p.Advance(31 * time.Minute)
	first, second := portal.StatusOf(declined.ID), portal.StatusOf(left.ID)
	require.Equal(t, client.EvidenceFailed, first.State)
	first.ID = second.ID
	require.Equal(t, first, second)
}

func TestTheExamplePortalShowsACompanysDocument(t *testing.T) {
	p := startAPI(t, "")
	p.Manner("document")
	b := p.Browser().Open(p.Portal().URL+"?language=en").Fill("action", "ask", "person", "company", "requirement", sandbox.CompanyRequirement)
	b.Press("action", "start").Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled().Press("decision", "allow").Settled()
	b.Open(b.Link("Return to the portal"))
	require.Equal(t, "The documents have come", b.TextOf("answer"))
	require.Contains(t, b.Text(), `"legalName": "`+sandbox.Company.Name)
	require.Empty(t, b.Fetch(b.Link("Document 1")).Problem())
}

func TestAPortalsTokensEnd(t *testing.T) {
	p := startAPI(t, "")
	ended := func(tokens portalapi.Tokens) {
		t.Helper()
		apiRefuses(t, tryToken(p, tokens.AccessToken), fault.InvalidToken)
		apiRefuses(t, tryRefresh(p, tokens.RefreshToken), evidence.ErrInvalidCredentials)
	}
	first := newTokens(p)
	ended(portalapi.Tokens{AccessToken: first.RefreshToken, RefreshToken: first.AccessToken})
	p.Advance(6 * time.Minute)
	second := apiReply[portalapi.Tokens](t, tryRefresh(p, first.RefreshToken), http.StatusOK)
	ended(first)
	require.Equal(t, []portalapi.Country{{Code: "EE", NameEN: "Estonia", NameLT: "Estija"}, {Code: "LT", NameEN: "Lithuania", NameLT: "Lietuva"}},
		apiReply[[]portalapi.Country](t, tryToken(p, second.AccessToken), http.StatusOK))

	turn := func(state catalogue.State) {
		portal, err := p.SQL().Portal(t.Context(), p.Manifest.Portal.Username)
		require.NoError(t, err)
		portal.State = state
		_, err = p.SQL().ApplyCatalogue(t.Context(), catalogue.Of(portal), "test", p.Now())
		require.NoError(t, err)
	}
	turn(catalogue.Disabled)
	apiRefuses(t, tryToken(p, second.AccessToken), evidence.ErrPortalOff)
	apiRefuses(t, tryKey(p, p.Manifest.Portal.APIKey), evidence.ErrPortalOff)
	turn(catalogue.Enabled)
	ended(second)

	third := newTokens(p)
	require.NoError(t, p.SQL().SetPortalKey(t.Context(), p.Manifest.Portal.Username, "new", p.Now()))
	ended(third)
	apiRefuses(t, tryKey(p, p.Manifest.Portal.APIKey), evidence.ErrInvalidCredentials)
	require.Equal(t, http.StatusOK, tryKey(p, "new").Status)
}

// untilLimited repeats a call. Counts start again each minute, so the number that it takes varies.
func untilLimited(t *testing.T, call func() rig.Reply) {
	t.Helper()
	reply := call()
	for i := 0; i < 500 && reply.Status != http.StatusTooManyRequests; i++ {
		reply = call()
	}
	apiRefuses(t, reply, fault.TooMany)
}

func TestAPILimitsSpareOtherCallers(t *testing.T) {
	p := startAPI(t, "limits: {portal_requests_per_minute: 5, browser_requests_per_minute: 200}")
	untilLimited(t, func() rig.Reply { return tryKey(p, "wrong") })
	token := newTokens(p).AccessToken
	untilLimited(t, func() rig.Reply { return tryToken(p, token) })
	p.OtherPortal().Ask(sandbox.BirthRequirement, sandbox.People[0].PortalSubject(false))
	untilLimited(t, func() rig.Reply { return callAPI(p, topology.APITokenPath, "", "{}") }) // the gateway's own
}

func TestEveryAPIErrorIsJSON(t *testing.T) {
	p := startAPI(t, "")
	token, status := newTokens(p).AccessToken, func(id string) string { return topology.Fill(topology.APIStatusPath, id) }
	apiRefuses(t, callAPI(p, topology.APIInitiatePath, "", "{}"), fault.InvalidToken)
	apiRefuses(t, callAPI(p, topology.APIInitiatePath, token, "{"), evidence.ErrBadFields)
	apiRefuses(t, callAPI(p, topology.APIInitiatePath, token, strings.Repeat(" ", 257<<10)), fault.TooLarge)
	apiRefuses(t, callAPI(p, topology.APIInitiatePath, token, ""), fault.MethodNotAllowed)
	apiRefuses(t, callAPI(p, topology.APICountriesPath, token, ""), evidence.ErrBadFields)
	apiRefuses(t, callAPI(p, "/external/api/nothing", token, ""), fault.NotFound)
	apiRefuses(t, callAPI(p, status("%00"), token, ""), evidence.ErrRetrievalUnknown)

	other := p.OtherPortal()
	request := other.Request(sandbox.BirthRequirement, sandbox.People[0].PortalSubject(true))
	request.CallbackURL, request.Lang = "https://elsewhere.example/", "?"
	_, err := other.Initiate(t.Context(), request)
	refusal, ok := errors.AsType[*client.FieldsFault](err)
	require.True(t, ok, err)
	require.Equal(t, []string{"callbackUrl", "lang"}, []string{refusal.Fields[0].Path, refusal.Fields[1].Path})

	p.Trouble("common-services", sandbox.Down)
	apiRefuses(t, tryToken(p, token), evidence.ErrDirectoryDown)
	id := p.Portal().Ask(sandbox.BirthRequirement, request.Subject).ID
	_, err = p.SQL().DB.ExecContext(t.Context(), `UPDATE exchanges SET document = '{}'`)
	require.NoError(t, err)
	apiRefuses(t, callAPI(p, status(id), token, ""), fault.Internal)
}
