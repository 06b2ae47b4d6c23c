package conformance

import (
	"bytes"
	"io"
	"net/http"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// contract checks each request and response that passes through it against the OpenAPI document.
type contract struct{ router routers.Router }

func (c contract) RoundTrip(r *http.Request) (*http.Response, error) {
	route, _, err := c.router.FindRoute(r)
	if err != nil {
		return nil, err
	}
	input := &openapi3filter.RequestValidationInput{Request: r, Route: route, Options: &openapi3filter.Options{AuthenticationFunc: openapi3filter.NoopAuthenticationFunc}}
	if err := openapi3filter.ValidateRequest(r.Context(), input); err != nil {
		return nil, err
	}
	response, err := http.DefaultTransport.RoundTrip(r)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	response.Body = io.NopCloser(bytes.NewReader(body))
	output := &openapi3filter.ResponseValidationInput{RequestValidationInput: input, Status: response.StatusCode, Header: response.Header}
	return response, openapi3filter.ValidateResponse(r.Context(), output.SetBodyBytes(body))
}

func TestOurClientAndTheSandboxKeepToTheRegistersContract(t *testing.T) {
	p, ctx := rig.Start(t, rig.Options{}), t.Context()
	document, err := openapi3.NewLoader().LoadFromFile(rig.Root("shared/signin/registers/openapi.yaml"))
	require.NoError(t, err)
	document.Servers = openapi3.Servers{{URL: p.RegistersURL}}
	router, err := legacy.NewRouter(document)
	require.NoError(t, err)
	c := registers.Client{URL: p.RegistersURL, HTTP: &http.Client{Transport: contract{router}}}

	found := 0
	for _, person := range sandbox.People {
		companies, err := c.Companies(ctx, person.PersonalCode)
		require.NoError(t, err)
		children, err := c.Children(ctx, person.PersonalCode)
		require.NoError(t, err)
		posts, err := c.Employments(ctx, person.PersonalCode)
		require.NoError(t, err)
		resident, err := c.Person(ctx, person.PersonalCode)
		require.NoError(t, err)
		require.Equal(t, registers.Person{FirstName: person.FirstName, LastName: person.LastName, Birthday: person.Birthday()}, resident)
		found += len(companies) + len(children) + len(posts)
	}
	require.Equal(t, 4, found)
	nobody, err := c.Person(ctx, "3900101999"+string(signin.CheckDigit("3900101999")))
	require.NoError(t, err)
	require.Zero(t, nobody)
	codes, err := c.Links(ctx, registers.Question{Codes: registers.Codes{EIDASCode: "DE/LT/1"}, FirstName: "A", LastName: "B", Birthday: "1990-01-01"})
	require.NoError(t, err)
	require.NotEmpty(t, codes.ILTUCode)
	_, err = c.Companies(ctx, "not a code")
	require.ErrorContains(t, err, "doesn't match")
}

func TestOurClientAndTheSandboxKeepToTheDataServiceContract(t *testing.T) {
	p, ctx := rig.Start(t, rig.Options{}), t.Context()
	document, err := openapi3.NewLoader().LoadFromFile(rig.Root("shared/evidence/dataservice/openapi.yaml"))
	require.NoError(t, err)
	require.NoError(t, document.Validate(ctx))
	all, err := p.SQL().Catalogue(ctx)
	require.NoError(t, err)
	subject := dataservice.Subject{PersonalCode: sandbox.People[1].PersonalCode, CompanyCode: sandbox.Company.Code}
	for _, service := range all.DataServices {
		document.Servers = openapi3.Servers{{URL: service.URL}}
		router, err := legacy.NewRouter(document)
		require.NoError(t, err)
		c := dataservice.Client{HTTP: &http.Client{Transport: contract{router}}}
		listed, err := c.Ask(ctx, service.URL, dataservice.Question{Subject: subject, List: true})
		require.NoError(t, err)
		require.Empty(t, listed[0].Content)
		chosen, err := c.Ask(ctx, service.URL, dataservice.Question{Subject: subject, Records: []string{listed[0].ID}})
		require.NoError(t, err)
		require.Len(t, chosen, 1)
	}
}
