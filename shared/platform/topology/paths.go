package topology

import (
	"slices"
	"strings"
)

// SOAPPaths are the addresses that VIISP has had, all of which clients still use. A POST to
// any of them is a call, and a GET returns the WSDL.
var SOAPPaths = []string{
	SOAPPath,
	SOAPPath + ".wsdl",
	"/services/services/auth",
	"/portal/services/AuthenticationServiceProxy",
	"/portal-test/services/AuthenticationServiceProxy",
	"/portal-test/authenticationServices/auth",
}

// LoginPaths are the addresses to which clients send a browser with its ticket.
var LoginPaths = []string{
	LoginPath + "{$}",
	strings.TrimSuffix(LoginPath, "/"),
	"/portal-test/external/services/authentication/v2/{$}",
	"/portal-test/external/services/authentication/v2",
}

// OldCataloguePaths take a service_id, and start a sign-in to that service.
var OldCataloguePaths = []string{"/portal/external/services/authentication/v1/{$}", "/portal/external/services/authentication/v1"}

// RestorePath is where a trusted system sends a browser to restore its session.
const RestorePath = "/portal/j_spring_security_external_check"

// PaymentRequestPaths take a paymentRequest from a browser.
var PaymentRequestPaths = []string{PaymentRequestPath, PaymentRequestPath + "/{$}"}

// StartPaths begin a journey, as InitAuthentication does. They are the first to be refused under overload.
var StartPaths = append([]string{AuthorizePath, APIInitiatePath}, PaymentRequestPaths...)

// Our own public paths.
const (
	AssetsPath      = "/portal/assets/{file}"
	AddressPath     = "/health/address"
	CertificatePath = "/portal/certificate.pem"
	FlowPath        = "/portal/sign-in/{ref}"
	ChoosePath      = "/portal/sign-in/{ref}/provider"
	RolePath        = "/portal/sign-in/{ref}/role"
	DecidePath      = "/portal/sign-in/{ref}/decision"
	CallbackPath    = "/portal/callback/{provider}"

	HomePath         = "/{$}"
	CataloguePath    = "/portal/"
	CataloguePattern = CataloguePath + "{$}"
	SignOutPath      = "/portal/sign-out"
	ProfilePath      = "/portal/profile"
	ConsentsPath     = "/portal/consents"
	MandatesPath     = "/portal/mandates"
	RecordPath       = "/portal/record"
	RecordFilePath   = "/portal/record.json"

	PaymentPath         = "/portal/payment/{key}"
	PaymentCallbackPath = "/portal/payment-callback/{bank}"
	PaymentSchemaPath   = "/portal/payment.xsd"

	DomibusPushPath = "/external/domibus/push"
	PreviewPath     = "/public/preview/{link}"
	// The preview's further pages.
	PreviewIdentityPath  = PreviewPath + "/identity"
	PreviewSelectionPath = PreviewPath + "/selection"
	PreviewDocumentPath  = PreviewPath + "/document"
	PreviewDecisionPath  = PreviewPath + "/decision"
	PreviewSupportPath   = PreviewPath + "/support"

	RetrievalPath = "/public/service-request/{number}"
	// A retrieval's further pages.
	RetrievalIdentityPath = RetrievalPath + "/identity"
	RetrievalSearchPath   = RetrievalPath + "/search"
	RetrievalQueryPath    = RetrievalPath + "/query"
	RetrievalDocumentPath = RetrievalPath + "/document"
	RetrievalDecisionPath = RetrievalPath + "/decision"
	// SERPath is a procedure's static link.
	SERPath      = "/public/ser/{link}"
	SERStartPath = SERPath + "/start"
)

// OpenID Connect.
const (
	DiscoveryPath      = "/.well-known/openid-configuration"
	KeysPath           = "/openid/keys"
	AuthorizePath      = "/openid/authorize"
	TokenPath          = "/openid/token"
	UserInfoPath       = "/openid/userinfo"
	LogoutPath         = "/openid/logout"
	LogoutDecisionPath = LogoutPath + "/decision"
)

// IsOAuth reports whether a path's callers read errors as OAuth 2.0 writes them.
func IsOAuth(path string) bool {
	return path == TokenPath || path == UserInfoPath || path == KeysPath || path == DiscoveryPath
}

// AdminPath is the administration portal, and all that is below it.
const AdminPath = "/admin/"

// The evidence API.
const (
	APITokenPath     = apiPath + "/token/authenticate"
	APIRefreshPath   = apiPath + "/token/refresh"
	APIInitiatePath  = apiPath + "/initiate"
	APIStatusPath    = apiPath + "/{number}/status"
	APICountriesPath = apiPath + "/evidence-countries"
	APIDocumentPath  = documentsPath + "/{name}"
	OpenAPIPath      = apiPath + "/docs/openapi.yaml"

	apiPath       = "/external/api"
	documentsPath = "/external/evidence"
)

// APIDocsPaths show the API's reference. The second is the address in the specification.
var APIDocsPaths = []string{apiPath + "/docs", apiPath + "/docs/swagger-ui/index.html"}

// IsAPI reports whether a path's callers read JSON, even if nothing is there.
func IsAPI(path string) bool {
	return (strings.HasPrefix(path, apiPath) || strings.HasPrefix(path, documentsPath)) && !slices.Contains(APIDocsPaths, path)
}

// Paths inside the cluster. The gateway passes none of them on.
const (
	ReadinessPath   = "/health/readiness"
	LivenessPath    = "/health/liveness"
	EventsPath      = "/events"
	DeadLettersPath = "/events/dead"
)

// Fill puts a value in the place of a path's first wildcard.
func Fill[T ~string](pattern string, value T) string {
	before, rest, _ := strings.Cut(pattern, "{")
	_, after, _ := strings.Cut(rest, "}")
	return before + string(value) + after
}
