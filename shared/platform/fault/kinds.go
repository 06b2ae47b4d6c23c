package fault

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

func kind(code string, status int, lt, en string) *Kind {
	return &Kind{Code: code, Status: status, Message: lang.Text{LT: lt, EN: en}}
}

// Any request.
var (
	BadRequest = kind("bad_request", http.StatusBadRequest,
		"Užklausa netaisyklinga.",
		"The request is malformed.")
	NotFound = kind("not_found", http.StatusNotFound,
		"Tokio puslapio nėra.",
		"There is no such page.")
	MethodNotAllowed = kind("method_not_allowed", http.StatusMethodNotAllowed,
		"Šiuo adresu tokios užklausos nepriimamos.",
		"This address does not take that kind of request.")
	Unauthorised = kind("unauthorised", http.StatusUnauthorized,
		"Prisijungimo duomenų nėra, jie neteisingi arba nebegalioja.",
		"The credentials are missing, wrong or expired.")
	CrossSite = kind("cross_site", http.StatusForbidden,
		"Forma atsiųsta iš kitos svetainės, todėl jos nepriėmėme.",
		"The form was sent from another site, so it was not accepted.")
	TooLarge = kind("too_large", http.StatusRequestEntityTooLarge,
		"Užklausa per didelė.",
		"The request is too large.")
	TooMany = kind("too_many_requests", http.StatusTooManyRequests,
		"Gauta per daug užklausų. Bandykite po minutės.",
		"There have been too many requests. Try again in a minute.")
	Unavailable = kind("unavailable", http.StatusServiceUnavailable,
		"Sistema laikinai neveikia. Netrukus bandykite dar kartą.",
		"The platform is temporarily unavailable. Try again shortly.")
	Internal = kind("internal", http.StatusInternalServerError,
		"Įvyko sistemos klaida.",
		"Something went wrong on our side.")
)

// A service's message.
var (
	InvalidXML = kind("invalid_xml", http.StatusBadRequest,
		"Pranešimas neatitinka schemos.",
		"The message is not valid.")
	InvalidSignature = kind("invalid_signature", http.StatusForbidden,
		"Nepavyko patikrinti pranešimo parašo.",
		"The signature could not be verified for this pid.")
	PostbackRefused = kind("postback_refused", http.StatusBadRequest,
		"Grįžimo adresas netinkamas.",
		"The postback address cannot be used.")
)

// A ticket.
var (
	TicketUnknown = kind("ticket_unknown", http.StatusNotFound,
		"Prisijungimo užklausa nerasta arba nebegalioja. Grįžkite į paslaugą ir pradėkite iš naujo.",
		"The sign-in ticket is unknown or has expired. Start again from the service.")
	TicketNotReady = kind("ticket_not_ready", http.StatusConflict,
		"Asmuo dar neprisijungė arba dar neleido perduoti duomenų.",
		"The person has not yet signed in and allowed the transfer.")
	TicketDenied = kind("ticket_denied", http.StatusGone,
		"Prisijungimas atšauktas. Duomenys nebuvo perduoti.",
		"The sign-in was cancelled. No data was sent.")
	TicketSpent = kind("ticket_spent", http.StatusGone,
		"Šis prisijungimas jau baigtas. Norėdami prisijungti dar kartą, pradėkite paslaugos svetainėje.",
		"This sign-in ticket has already been used. To sign in again, start from the service.")
	OtherBrowser = kind("other_browser", http.StatusForbidden,
		"Prisijungimas pradėtas kitoje naršyklėje arba šioje naršyklėje išjungti slapukai. Grįžkite į paslaugą ir pradėkite iš naujo.",
		"This sign-in was started in another browser, or this browser blocks cookies. Start again from the service.")
)

// A way to sign in.
var (
	NoWayIn = kind("no_way_in", http.StatusForbidden,
		"Paslauga paprašė prisijungimo būdo arba naudotojo tipo, kurio negalime pasiūlyti. Praneškite paslaugos teikėjui.",
		"The service asked for a way to sign in, or a kind of user, that cannot be offered to it. Please tell the service.")
	ProviderRefused = kind("provider_refused", http.StatusForbidden,
		"Šiuo būdu prie šios paslaugos prisijungti negalima.",
		"This service does not accept that way of signing in.")
	ProviderNotChosen = kind("provider_not_chosen", http.StatusForbidden,
		"Šioje naršyklėje šis prisijungimo būdas nebuvo pasirinktas.",
		"That way of signing in was not chosen in this browser.")
	AnswerMalformed = kind("answer_malformed", http.StatusBadRequest,
		"Tapatybės teikėjo atsakymas netaisyklingas.",
		"The identity provider's answer is malformed.")
	AnswerForged = kind("answer_signature", http.StatusForbidden,
		"Nepavyko patikrinti tapatybės teikėjo parašo.",
		"The identity provider's signature could not be verified.")
	AnswerStale = kind("answer_stale", http.StatusForbidden,
		"Tapatybės teikėjo atsakymas nebegalioja arba jame nurodytas neteisingas laikas.",
		"The identity provider's answer has expired or carries the wrong time.")
	AnswerReplayed = kind("answer_replayed", http.StatusForbidden,
		"Šis tapatybės teikėjo atsakymas jau buvo panaudotas.",
		"This answer from the identity provider has already been used.")
	ProviderDown = kind("provider_unavailable", http.StatusServiceUnavailable,
		"Šis prisijungimo būdas šiuo metu neveikia. Pasirinkite kitą arba bandykite vėliau.",
		"This way of signing in is not working just now. Choose another, or try later.")
	NotConfirmed = kind("not_confirmed", http.StatusForbidden,
		"Prisijungimas nebuvo patvirtintas: jis atšauktas, atmestas arba baigėsi jo laikas.",
		"The sign-in was not confirmed: it was cancelled or declined, or its time ran out.")
	CertificateRefused = kind("certificate_refused", http.StatusForbidden,
		"Jūsų sertifikatas negalioja arba netinka prisijungti šiuo būdu.",
		"Your certificate is not valid, or is not accepted for this way of signing in.")
	TooManyAttempts = kind("too_many_attempts", http.StatusTooManyRequests,
		"Bandyta per daug kartų. Bandykite vėliau arba pasirinkite kitą būdą.",
		"There have been too many attempts. Try later, or choose another way.")
	AssuranceTooLow = kind("assurance_too_low", http.StatusForbidden,
		"Šiai paslaugai reikia patikimesnio prisijungimo būdo.",
		"This service needs a stronger way of signing in.")
	WrongPassword = kind("wrong_password", http.StatusForbidden,
		"Neteisingas naudotojo vardas arba slaptažodis.",
		"The user name or password is wrong.")
)

// A role.
var (
	CompanyAccount = kind("company_account", http.StatusForbidden,
		"Prisijungėte įmonės paskyra, o ši paslauga įmonėms neskirta. Prisijunkite savo asmenine paskyra.",
		"You signed in with a company account, and this service is not for companies. Please use your personal account.")
	RoleRefused = kind("role_refused", http.StatusForbidden,
		"Šiuo vardu čia veikti negalite.",
		"You cannot act in that role here.")
	NotARepresentative = kind("not_a_representative", http.StatusForbidden,
		"Juridinių asmenų registre nesate nurodyti kaip šios įmonės atstovas.",
		"The company register does not list you as a representative of this company.")
	RepresentativesOnly = kind("representatives_only", http.StatusForbidden,
		"Šia paslauga įmonės vardu gali naudotis tik Juridinių asmenų registre nurodytas atstovas. Įgaliojimo ar prieigos prie banko paskyros nepakanka.",
		"Only a representative in the company register can use this service for a company. A mandate or access to its bank account is not enough.")
	TooManyMandates = kind("too_many_mandates", http.StatusConflict,
		"Įmonė gali turėti iki 1000 galiojančių įgaliojimų, o vienam asmeniui – iki 20. Pirmiausia atšaukite nebereikalingus.",
		"A company can have up to 1,000 mandates at a time, and up to 20 for one person. First revoke those that are no longer needed.")
	RegisterDown = kind("register_unavailable", http.StatusServiceUnavailable,
		"Valstybės registras šiuo metu neatsako. Bandykite vėliau arba prisijunkite kitu būdu.",
		"A state register is not answering just now. Try later, or sign in another way.")
)

// A session.
var (
	SessionRestored = kind("session_restored", http.StatusForbidden,
		"Jūs grįžote iš kitos sistemos, todėl to atlikti negalite. Atsijunkite ir prisijunkite iš naujo.",
		"You came back from another system, so you cannot do that. Sign out, and sign in again.")
	SessionEnded = kind("session_ended", http.StatusForbidden,
		"Jūsų seansas baigėsi, todėl pakeitimai neišsaugoti. Prisijunkite iš naujo.",
		"Your session has ended, so nothing was changed. Please sign in again.")
	SetMoreSurely = kind("set_at_higher_level", http.StatusForbidden,
		"Tai buvo nustatyta prisijungus patikimesniu būdu, todėl nieko nepakeitėme. Grįžę galėsite prisijungti tokiu pat patikimu būdu ir pakeisti.",
		"This was set with a stronger way of signing in, so nothing was changed. Go back to sign in as strongly, and then change it.")
	RestoreRefused = kind("restore_refused", http.StatusForbidden,
		"Nepavyko perkelti jūsų prisijungimo iš kitos sistemos. Prisijunkite iš naujo.",
		"Your sign-in could not be carried over from the other system. Please sign in again.")
	SystemDown = kind("system_unavailable", http.StatusServiceUnavailable,
		"Sistema, iš kurios atėjote, šiuo metu neatsako. Bandykite vėliau arba prisijunkite iš naujo.",
		"The system that you came from is not answering. Try later, or sign in again.")
	NotSent = kind("not_sent", http.StatusServiceUnavailable,
		"Duomenys išsaugoti, bet patvirtinimo kodo išsiųsti nepavyko. Vėliau paprašykite naujo kodo.",
		"Your details are saved, but the verification code could not be sent. Ask for a new one later.")
)

// OpenID Connect. The standards define all these codes but the first.
var (
	UnknownClient = kind("unknown_client", http.StatusBadRequest,
		"Ši paslauga Vartuose neužregistruota.",
		"No service is registered for OpenID Connect with that client_id.")
	InvalidRequest = kind("invalid_request", http.StatusBadRequest,
		"Paslaugos užklausa netaisyklinga.",
		"The service's request is not valid.")
	InvalidScope = kind("invalid_scope", http.StatusBadRequest,
		"Parametre „scope“ turi būti reikšmė „openid“.",
		"The scope must include openid.")
	InvalidClient = kind("invalid_client", http.StatusUnauthorized,
		"Nepavyko patvirtinti paslaugos tapatybės.",
		"The client could not be authenticated.")
	InvalidGrant = kind("invalid_grant", http.StatusBadRequest,
		"Šio kodo panaudoti negalima.",
		"The code cannot be used.")
	UnsupportedGrant = kind("unsupported_grant_type", http.StatusBadRequest,
		"Priimama tik „grant_type“ reikšmė „authorization_code“.",
		"The only grant_type is authorization_code.")
	UnsupportedResponse = kind("unsupported_response_type", http.StatusBadRequest,
		"Priimama tik „response_type“ reikšmė „code“.",
		"The only response_type is code.")
	RequestNotSupported = kind("request_not_supported", http.StatusBadRequest,
		"Parametras „request“ nepriimamas.",
		"The request parameter is not supported.")
	RequestURINotSupported = kind("request_uri_not_supported", http.StatusBadRequest,
		"Parametras „request_uri“ nepriimamas.",
		"The request_uri parameter is not supported.")
	AccessDenied = kind("access_denied", http.StatusForbidden,
		"Asmuo atšaukė prisijungimą.",
		"The person cancelled the sign-in.")
	LoginRequired = kind("login_required", http.StatusForbidden,
		"Asmuo turi prisijungti.",
		"The person must sign in.")
	ConsentRequired = kind("consent_required", http.StatusForbidden,
		"Asmuo turi peržiūrėti duomenis.",
		"The person must review the data.")
	InteractionRequired = kind("interaction_required", http.StatusForbidden,
		"Asmuo turi pasirinkti, kieno vardu veikia.",
		"The person must choose a role.")
	UnmetRequirements = kind("unmet_authentication_requirements", http.StatusForbidden,
		"Nė vienas prisijungimo būdas neatitinka užklausos.",
		"No provider fits the request's acr_values, target and providers, and the service's settings.")
)

// A payment.
var (
	InvalidPayment = kind("invalid_payment", http.StatusBadRequest,
		"Paslaugos atsiųsta mokėjimo užklausa netaisyklinga, todėl mokėjimas nepradėtas. Praneškite paslaugos teikėjui.",
		"The service's payment request is not valid, so no payment was started. Please tell the service.")
	PaymentUnknown = kind("payment_unknown", http.StatusNotFound,
		"Tokio mokėjimo nerandame.",
		"We cannot find that payment.")
	PaymentClosed = kind("payment_closed", http.StatusConflict,
		"Šis mokėjimas jau baigtas.",
		"This payment has already ended.")
	BankRefused = kind("bank_refused", http.StatusForbidden,
		"Per šį banką šio mokėjimo atlikti negalima.",
		"This payment cannot be made through that bank.")
	BankAnswerMalformed = kind("bank_answer_malformed", http.StatusBadRequest,
		"Banko atsakymas netaisyklingas. Jei pinigai nuskaityti, antrą kartą nemokėkite ir kreipkitės į paslaugos teikėją.",
		"The bank's answer is malformed. If money has left your account, do not pay again: contact the service.")
	BankAnswerForged = kind("bank_answer_signature", http.StatusForbidden,
		"Nepavyko patikrinti banko parašo. Jei pinigai nuskaityti, antrą kartą nemokėkite ir kreipkitės į paslaugos teikėją.",
		"The bank's signature could not be verified. If money has left your account, do not pay again: contact the service.")
)

// DirectoryDown is any failure of the EU's Common Services.
var DirectoryDown = kind("directory_unavailable", http.StatusServiceUnavailable,
	"ES įrodymų katalogas šiuo metu neveikia. Bandykite vėliau.",
	"The EU's directory of evidence is not working just now. Try later.")

// An evidence preview.
var (
	PreviewUnknown = kind("preview_unknown", http.StatusNotFound,
		"Ši nuoroda neteisinga arba nebegalioja. Grįžkite į portalą, iš kurio atėjote, ir paprašykite dokumento iš naujo.",
		"This link is wrong or has expired. Go back to the portal that you came from, and ask for the document again.")
	StepEnded = kind("step_ended", http.StatusGone,
		"Šis žingsnis jau baigtas.",
		"This step has already ended.")
	PreviewTaken = kind("preview_taken", http.StatusForbidden,
		"Peržiūra pradėta kitoje naršyklėje arba šioje naršyklėje išjungti slapukai.",
		"This preview was started in another browser, or this browser blocks cookies.")
	SignInNeeded = kind("sign_in_needed", http.StatusForbidden,
		"Norėdami tęsti, turite prisijungti.",
		"You must sign in to go on.")
	CodeNeeded = kind("personal_code_needed", http.StatusForbidden,
		"Norėdami tęsti, įveskite savo asmens kodą.",
		"Enter your personal code to go on.")
	CodeUnproven = kind("personal_code_unproven", http.StatusForbidden,
		"Šiam dokumentui gauti reikia prisijungti būdu, kuris patvirtina lietuvišką asmens kodą, pavyzdžiui, per Lietuvoje veikiantį banką arba su asmens tapatybės kortele.",
		"For this document you must sign in in a way that proves your Lithuanian personal code, such as a Lithuanian bank or identity card.")
	CodeMalformed = kind("personal_code_malformed", http.StatusBadRequest,
		"Tokio asmens kodo būti negali. Patikrinkite, ar teisingai įvedėte visus 11 skaitmenų.",
		"That cannot be a personal code. Check all 11 digits.")
	SomeoneElse = kind("someone_else", http.StatusForbidden,
		"Šie duomenys nesutampa su asmens, apie kurį prašoma dokumento, duomenimis.",
		"These details do not match the person that the document is requested for.")
	TooManyGuesses = kind("too_many_guesses", http.StatusForbidden,
		"Asmens kodas įvestas per daug kartų. Prisijunkite arba bandykite rytoj.",
		"A personal code has been entered too many times. Sign in instead, or try tomorrow.")
	NothingChosen = kind("nothing_chosen", http.StatusBadRequest,
		"Nurodykite bent vieną dokumentą.",
		"Name at least one document.")
	DocumentsTooLarge = kind("documents_too_large", http.StatusRequestEntityTooLarge,
		"Pasirinkti dokumentai per dideli, kad juos išsiųstume kartu. Pasirinkite mažiau.",
		"The chosen documents are too large to send together. Choose fewer.")
	TooManyDocuments = kind("too_many_documents", http.StatusRequestEntityTooLarge,
		"Tiek dokumentų vienu kartu išsiųsti negalime. Pasirinkite mažiau.",
		"We cannot send that many documents at once. Choose fewer.")
	DocumentUnknown = kind("document_unknown", http.StatusNotFound,
		"Tokio dokumento nėra arba jo saugojimo laikas baigėsi.",
		"There is no such document, or it is no longer kept.")
)

// A call to the evidence API.
var (
	InvalidCredentials = kind("invalid_credentials", http.StatusBadRequest,
		"Neteisingi prisijungimo duomenys",
		"Invalid credentials")
	InvalidToken = kind("invalid_token", http.StatusUnauthorized,
		"Prieigos raktas neteisingas arba nebegalioja.",
		"The provided token is invalid or has expired.")
	PortalOff = kind("forbidden", http.StatusForbidden,
		"Prieiga draudžiama: portalas išjungtas.",
		"Forbidden: the portal is turned off.")
	BadFields = kind("missing_or_incorect_fields", http.StatusBadRequest, //nolint:misspell // as the specification has it, and portals compare it
		"Trūksta privalomų laukų arba jų formatas neteisingas.",
		"Required fields are missing or the format is incorrect.")
)

// A request for evidence from another state.
var (
	RetrievalUnknown = kind("evidence_request_unknown", http.StatusNotFound,
		"Tokios užklausos nėra arba ji nebegalioja. Grįžkite į paslaugos portalą ir pradėkite iš naujo.",
		"There is no such request, or it has expired. Start again from the service's portal.")
	RetrievalTaken = kind("evidence_request_taken", http.StatusForbidden,
		"Ši užklausa pradėta kitoje naršyklėje arba šioje naršyklėje išjungti slapukai.",
		"This request was started in another browser, or this browser blocks cookies.")
	BirthdayUnknown = kind("birthday_unknown", http.StatusForbidden,
		"Šis prisijungimo būdas nepateikė jūsų gimimo datos, o be jos dokumento ieškoti negalima.",
		"That way of signing in did not give your date of birth, and no document can be found without it.")
	CountryLacksEvidence = kind("country_lacks_evidence", http.StatusNotFound,
		"Pasirinkta šalis įrodymų pagal nurodytą reikalavimą neteikia.",
		"That country provides no evidence for this requirement.")
	NoEvidenceProvider = kind("no_evidence_provider", http.StatusNotFound,
		"Neradome teikėjo, iš kurio galėtume gauti šį dokumentą.",
		"We found no provider from which we can get this document.")
	AnswerRefused = kind("answer_refused", http.StatusBadRequest,
		"Pagal šiuos duomenis teikėjo rasti nepavyko. Patikrinkite, ką nurodėte.",
		"No provider can be found with those details. Check what you entered.")
	TooManySearches = kind("too_many_searches", http.StatusForbidden,
		"Pagal šią užklausą ieškota per daug kartų. Perduokite, ką radote, arba pradėkite iš naujo.",
		"This request has had too many searches. Hand over what you have found, or start again.")
)

// The administration portal.
var (
	RightLacking = kind("right_lacking", http.StatusForbidden,
		"Neturite teisės atlikti šio veiksmo.",
		"You do not have the right to do this.")
	SetByPlatform = kind("set_by_platform", http.StatusForbidden,
		"Tai nustatė platformos administratoriai, todėl pakeisti gali tik jie.",
		"The platform's administrators set this, so only they can change it.")
	OwnProposal = kind("own_proposal", http.StatusForbidden,
		"Savo pasiūlymo patvirtinti negalite. Tai turi padaryti kitas administratorius.",
		"You cannot approve your own proposal. Another administrator must do that.")
	NotAnAdministrator = kind("not_an_administrator", http.StatusForbidden,
		"Jums nesuteikta prieiga prie administravimo portalo arba ji sustabdyta.",
		"You have no access to the administration portal, or it has been blocked.")
	FormInvalid = kind("form_invalid", http.StatusUnprocessableEntity,
		"Formoje yra klaidų. Ištaisykite jas ir bandykite dar kartą.",
		"The form has mistakes. Correct them and try again.")
	ChangedMeanwhile = kind("changed_meanwhile", http.StatusConflict,
		"Kol buvote atvėrę šį puslapį, įrašas pasikeitė. Jūsų pakeitimai neišsaugoti: peržiūrėkite juos ir pateikite dar kartą.",
		"The record was changed while you had this page open. Nothing of yours was saved: check it, and submit again.")
	RunFailed = kind("run_failed", http.StatusUnprocessableEntity,
		"Veiksmo atlikti nepavyko. Priežastis nurodyta toliau.",
		"That did not work. The cause is below.")
	Archived = kind("archived", http.StatusConflict,
		"Įrašas archyvuotas, todėl jo keisti nebegalima.",
		"The record is archived, and can no longer be changed.")
	LastUserManager = kind("last_user_manager", http.StatusConflict,
		"Turi likti bent vienas aktyvus vidinis administratorius, galintis valdyti naudotojus.",
		"At least one active internal administrator who can manage users must remain.")
)
