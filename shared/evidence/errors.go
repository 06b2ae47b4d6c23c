package evidence

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// An evidence preview.
var (
	ErrPreviewUnknown = fault.NewKind("preview_unknown", http.StatusNotFound,
		"Ši nuoroda neteisinga arba nebegalioja. Grįžkite į portalą, iš kurio atėjote, ir paprašykite dokumento iš naujo.",
		"This link is wrong or has expired. Go back to the portal that you came from, and ask for the document again.")
	ErrStepEnded = fault.NewKind("step_ended", http.StatusGone,
		"Šis žingsnis jau baigtas.",
		"This step has already ended.")
	ErrPreviewTaken = fault.NewKind("preview_taken", http.StatusForbidden,
		"Peržiūra pradėta kitoje naršyklėje arba šioje naršyklėje išjungti slapukai.",
		"This preview was started in another browser, or this browser blocks cookies.")
	ErrSignInNeeded = fault.NewKind("sign_in_needed", http.StatusForbidden,
		"Norėdami tęsti, turite prisijungti.",
		"You must sign in to go on.")
	ErrCodeNeeded = fault.NewKind("personal_code_needed", http.StatusForbidden,
		"Norėdami tęsti, įveskite savo asmens kodą.",
		"Enter your personal code to go on.")
	ErrCodeUnproven = fault.NewKind("personal_code_unproven", http.StatusForbidden,
		"Šiam dokumentui gauti reikia prisijungti būdu, kuris patvirtina lietuvišką asmens kodą, "+
			"pavyzdžiui, per Lietuvoje veikiantį banką arba su asmens tapatybės kortele.",
		"For this document you must sign in in a way that proves your Lithuanian personal code, such as a Lithuanian bank or identity card.")
	ErrCodeMalformed = fault.NewKind("personal_code_malformed", http.StatusBadRequest,
		"Tokio asmens kodo būti negali. Patikrinkite, ar teisingai įvedėte visus 11 skaitmenų.",
		"That cannot be a personal code. Check all 11 digits.")
	ErrSomeoneElse = fault.NewKind("someone_else", http.StatusForbidden,
		"Šie duomenys nesutampa su asmens, apie kurį prašoma dokumento, duomenimis.",
		"These details do not match the person that the document is requested for.")
	ErrTooManyGuesses = fault.NewKind("too_many_guesses", http.StatusForbidden,
		"Asmens kodas įvestas per daug kartų. Prisijunkite arba bandykite rytoj.",
		"A personal code has been entered too many times. Sign in instead, or try tomorrow.")
	ErrNothingChosen = fault.NewKind("nothing_chosen", http.StatusBadRequest,
		"Nurodykite bent vieną dokumentą.",
		"Name at least one document.")
	ErrDocumentsTooLarge = fault.NewKind("documents_too_large", http.StatusRequestEntityTooLarge,
		"Pasirinkti dokumentai per dideli, kad juos išsiųstume kartu. Pasirinkite mažiau.",
		"The chosen documents are too large to send together. Choose fewer.")
	ErrTooManyDocuments = fault.NewKind("too_many_documents", http.StatusRequestEntityTooLarge,
		"Tiek dokumentų vienu kartu išsiųsti negalime. Pasirinkite mažiau.",
		"We cannot send that many documents at once. Choose fewer.")
	ErrDocumentUnknown = fault.NewKind("document_unknown", http.StatusNotFound,
		"Tokio dokumento nėra arba jo saugojimo laikas baigėsi.",
		"There is no such document, or it is no longer kept.")
)

// A call to the evidence API.
var (
	ErrInvalidCredentials = fault.NewKind("invalid_credentials", http.StatusBadRequest,
		"Neteisingi prisijungimo duomenys",
		"Invalid credentials")
	ErrPortalOff = fault.NewKind("forbidden", http.StatusForbidden,
		"Prieiga draudžiama: portalas išjungtas.",
		"Forbidden: the portal is turned off.")
	//nolint:misspell // as the specification has it, and portals compare it
	ErrBadFields = fault.NewKind("missing_or_incorect_fields", http.StatusBadRequest,
		"Trūksta privalomų laukų arba jų formatas neteisingas.",
		"Required fields are missing or the format is incorrect.")
)

// A request for evidence from another state.
var (
	ErrRetrievalUnknown = fault.NewKind("evidence_request_unknown", http.StatusNotFound,
		"Tokios užklausos nėra arba ji nebegalioja. Grįžkite į paslaugos portalą ir pradėkite iš naujo.",
		"There is no such request, or it has expired. Start again from the service's portal.")
	ErrDirectoryDown = fault.NewKind("directory_unavailable", http.StatusServiceUnavailable,
		"ES įrodymų katalogas šiuo metu neveikia. Bandykite vėliau.",
		"The EU's directory of evidence is not working just now. Try later.")
	ErrRetrievalTaken = fault.NewKind("evidence_request_taken", http.StatusForbidden,
		"Ši užklausa pradėta kitoje naršyklėje arba šioje naršyklėje išjungti slapukai.",
		"This request was started in another browser, or this browser blocks cookies.")
	ErrBirthdayUnknown = fault.NewKind("birthday_unknown", http.StatusForbidden,
		"Šis prisijungimo būdas nepateikė jūsų gimimo datos, o be jos dokumento ieškoti negalima.",
		"That way of signing in did not give your date of birth, and no document can be found without it.")
	ErrCountryLacksEvidence = fault.NewKind("country_lacks_evidence", http.StatusNotFound,
		"Pasirinkta šalis įrodymų pagal nurodytą reikalavimą neteikia.",
		"That country provides no evidence for this requirement.")
	ErrNoEvidenceProvider = fault.NewKind("no_evidence_provider", http.StatusNotFound,
		"Neradome teikėjo, iš kurio galėtume gauti šį dokumentą.",
		"We found no provider from which we can get this document.")
	ErrAnswerRefused = fault.NewKind("answer_refused", http.StatusBadRequest,
		"Pagal šiuos duomenis teikėjo rasti nepavyko. Patikrinkite, ką nurodėte.",
		"No provider can be found with those details. Check what you entered.")
	ErrTooManySearches = fault.NewKind("too_many_searches", http.StatusForbidden,
		"Pagal šią užklausą ieškota per daug kartų. Perduokite, ką radote, arba pradėkite iš naujo.",
		"This request has had too many searches. Hand over what you have found, or start again.")
)

// An entry of the evidence catalogue.
var (
	ErrArchived = fault.NewKind("archived", http.StatusConflict,
		"Įrašas archyvuotas, todėl jo keisti nebegalima.",
		"The record is archived, and can no longer be changed.")
)
