package fault

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// NewKind declares a kind. Each module has its own in errors.go, from which `make generate` writes the manual's list.
func NewKind(code string, status int, lt, en string) *Kind {
	return &Kind{Code: code, Status: status, Message: lang.Text{LT: lt, EN: en}}
}

// Any request.
var (
	BadRequest = NewKind("bad_request", http.StatusBadRequest,
		"Užklausa netaisyklinga.",
		"The request is malformed.")
	NotFound = NewKind("not_found", http.StatusNotFound,
		"Tokio puslapio nėra.",
		"There is no such page.")
	MethodNotAllowed = NewKind("method_not_allowed", http.StatusMethodNotAllowed,
		"Šiuo adresu tokios užklausos nepriimamos.",
		"This address does not take that kind of request.")
	Unauthorised = NewKind("unauthorised", http.StatusUnauthorized,
		"Prisijungimo duomenų nėra, jie neteisingi arba nebegalioja.",
		"The credentials are missing, wrong or expired.")
	CrossSite = NewKind("cross_site", http.StatusForbidden,
		"Forma atsiųsta iš kitos svetainės, todėl jos nepriėmėme.",
		"The form was sent from another site, so it was not accepted.")
	ChangedMeanwhile = NewKind("changed_meanwhile", http.StatusConflict,
		"Kol buvote atvėrę šį puslapį, įrašas pasikeitė. Jūsų pakeitimai neišsaugoti: peržiūrėkite juos ir pateikite dar kartą.",
		"The record was changed while you had this page open. Nothing of yours was saved: check it, and submit again.")
	TooLarge = NewKind("too_large", http.StatusRequestEntityTooLarge,
		"Užklausa per didelė.",
		"The request is too large.")
	TooMany = NewKind("too_many_requests", http.StatusTooManyRequests,
		"Gauta per daug užklausų. Bandykite po minutės.",
		"There have been too many requests. Try again in a minute.")
	TooManyAttempts = NewKind("too_many_attempts", http.StatusTooManyRequests,
		"Bandyta per daug kartų. Bandykite vėliau arba pasirinkite kitą būdą.",
		"There have been too many attempts. Try later, or choose another way.")
	Unavailable = NewKind("unavailable", http.StatusServiceUnavailable,
		"Sistema laikinai neveikia. Netrukus bandykite dar kartą.",
		"The platform is temporarily unavailable. Try again shortly.")
	NotSent = NewKind("not_sent", http.StatusServiceUnavailable,
		"Duomenys išsaugoti, bet patvirtinimo kodo išsiųsti nepavyko. Vėliau paprašykite naujo kodo.",
		"Your details are saved, but the verification code could not be sent. Ask for a new one later.")
	Internal = NewKind("internal", http.StatusInternalServerError,
		"Įvyko sistemos klaida.",
		"Something went wrong on our side.")
)

// A service's message.
var (
	InvalidXML = NewKind("invalid_xml", http.StatusBadRequest,
		"Pranešimas neatitinka schemos.",
		"The message is not valid.")
	InvalidSignature = NewKind("invalid_signature", http.StatusForbidden,
		"Nepavyko patikrinti pranešimo parašo.",
		"The signature could not be verified for this pid.")
	PostbackRefused = NewKind("postback_refused", http.StatusBadRequest,
		"Grįžimo adresas netinkamas.",
		"The postback address cannot be used.")
)

// OpenID Connect. The standards define all these codes but the first.
var (
	UnknownClient = NewKind("unknown_client", http.StatusBadRequest,
		"Ši paslauga Vartuose neužregistruota.",
		"No service is registered for OpenID Connect with that client_id.")
	InvalidRequest = NewKind("invalid_request", http.StatusBadRequest,
		"Paslaugos užklausa netaisyklinga.",
		"The service's request is not valid.")
	InvalidScope = NewKind("invalid_scope", http.StatusBadRequest,
		"Parametre „scope“ turi būti reikšmė „openid“.",
		"The scope must include openid.")
	InvalidClient = NewKind("invalid_client", http.StatusUnauthorized,
		"Nepavyko patvirtinti paslaugos tapatybės.",
		"The client could not be authenticated.")
	InvalidToken = NewKind("invalid_token", http.StatusUnauthorized,
		"Prieigos raktas neteisingas arba nebegalioja.",
		"The provided token is invalid or has expired.")
	InvalidGrant = NewKind("invalid_grant", http.StatusBadRequest,
		"Šio kodo panaudoti negalima.",
		"The code cannot be used.")
	UnsupportedGrant = NewKind("unsupported_grant_type", http.StatusBadRequest,
		"Priimama tik „grant_type“ reikšmė „authorization_code“.",
		"The only grant_type is authorization_code.")
	UnsupportedResponse = NewKind("unsupported_response_type", http.StatusBadRequest,
		"Priimama tik „response_type“ reikšmė „code“.",
		"The only response_type is code.")
	RequestNotSupported = NewKind("request_not_supported", http.StatusBadRequest,
		"Parametras „request“ nepriimamas.",
		"The request parameter is not supported.")
	RequestURINotSupported = NewKind("request_uri_not_supported", http.StatusBadRequest,
		"Parametras „request_uri“ nepriimamas.",
		"The request_uri parameter is not supported.")
	AccessDenied = NewKind("access_denied", http.StatusForbidden,
		"Asmuo atšaukė prisijungimą.",
		"The person cancelled the sign-in.")
	LoginRequired = NewKind("login_required", http.StatusForbidden,
		"Asmuo turi prisijungti.",
		"The person must sign in.")
	ConsentRequired = NewKind("consent_required", http.StatusForbidden,
		"Asmuo turi peržiūrėti duomenis.",
		"The person must review the data.")
	InteractionRequired = NewKind("interaction_required", http.StatusForbidden,
		"Asmuo turi pasirinkti, kieno vardu veikia.",
		"The person must choose a role.")
	UnmetRequirements = NewKind("unmet_authentication_requirements", http.StatusForbidden,
		"Nė vienas prisijungimo būdas neatitinka užklausos.",
		"No provider fits the request's acr_values, target and providers, and the service's settings.")
)
