package signin

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// A ticket.
var (
	ErrTicketUnknown = fault.NewKind("ticket_unknown", http.StatusNotFound,
		"Prisijungimo užklausa nerasta arba nebegalioja. Grįžkite į paslaugą ir pradėkite iš naujo.",
		"The sign-in ticket is unknown or has expired. Start again from the service.")
	ErrTicketNotReady = fault.NewKind("ticket_not_ready", http.StatusConflict,
		"Asmuo dar neprisijungė arba dar neleido perduoti duomenų.",
		"The person has not yet signed in and allowed the transfer.")
	ErrTicketDenied = fault.NewKind("ticket_denied", http.StatusGone,
		"Prisijungimas atšauktas. Duomenys nebuvo perduoti.",
		"The sign-in was cancelled. No data was sent.")
	ErrTicketSpent = fault.NewKind("ticket_spent", http.StatusGone,
		"Šis prisijungimas jau baigtas. Norėdami prisijungti dar kartą, pradėkite paslaugos svetainėje.",
		"This sign-in ticket has already been used. To sign in again, start from the service.")
	ErrOtherBrowser = fault.NewKind("other_browser", http.StatusForbidden,
		"Prisijungimas pradėtas kitoje naršyklėje arba šioje naršyklėje išjungti slapukai. Grįžkite į paslaugą ir pradėkite iš naujo.",
		"This sign-in was started in another browser, or this browser blocks cookies. Start again from the service.")
)

// A way to sign in.
var (
	ErrNoWayIn = fault.NewKind("no_way_in", http.StatusForbidden,
		"Paslauga paprašė prisijungimo būdo arba naudotojo tipo, kurio negalime pasiūlyti. Praneškite paslaugos teikėjui.",
		"The service asked for a way to sign in, or a kind of user, that cannot be offered to it. Please tell the service.")
	ErrProviderRefused = fault.NewKind("provider_refused", http.StatusForbidden,
		"Šiuo būdu prie šios paslaugos prisijungti negalima.",
		"This service does not accept that way of signing in.")
	ErrProviderNotChosen = fault.NewKind("provider_not_chosen", http.StatusForbidden,
		"Šioje naršyklėje šis prisijungimo būdas nebuvo pasirinktas.",
		"That way of signing in was not chosen in this browser.")
	ErrAnswerMalformed = fault.NewKind("answer_malformed", http.StatusBadRequest,
		"Tapatybės teikėjo atsakymas netaisyklingas.",
		"The identity provider's answer is malformed.")
	ErrAnswerForged = fault.NewKind("answer_signature", http.StatusForbidden,
		"Nepavyko patikrinti tapatybės teikėjo parašo.",
		"The identity provider's signature could not be verified.")
	ErrAnswerStale = fault.NewKind("answer_stale", http.StatusForbidden,
		"Tapatybės teikėjo atsakymas nebegalioja arba jame nurodytas neteisingas laikas.",
		"The identity provider's answer has expired or carries the wrong time.")
	ErrAnswerReplayed = fault.NewKind("answer_replayed", http.StatusForbidden,
		"Šis tapatybės teikėjo atsakymas jau buvo panaudotas.",
		"This answer from the identity provider has already been used.")
	ErrProviderDown = fault.NewKind("provider_unavailable", http.StatusServiceUnavailable,
		"Šis prisijungimo būdas šiuo metu neveikia. Pasirinkite kitą arba bandykite vėliau.",
		"This way of signing in is not working just now. Choose another, or try later.")
	ErrNotConfirmed = fault.NewKind("not_confirmed", http.StatusForbidden,
		"Prisijungimas nebuvo patvirtintas: jis atšauktas, atmestas arba baigėsi jo laikas.",
		"The sign-in was not confirmed: it was cancelled or declined, or its time ran out.")
	ErrCertificateRefused = fault.NewKind("certificate_refused", http.StatusForbidden,
		"Jūsų sertifikatas negalioja arba netinka prisijungti šiuo būdu.",
		"Your certificate is not valid, or is not accepted for this way of signing in.")
	ErrAssuranceTooLow = fault.NewKind("assurance_too_low", http.StatusForbidden,
		"Šiai paslaugai reikia patikimesnio prisijungimo būdo.",
		"This service needs a stronger way of signing in.")
	ErrWrongPassword = fault.NewKind("wrong_password", http.StatusForbidden,
		"Neteisingas naudotojo vardas arba slaptažodis.",
		"The user name or password is wrong.")
)

// A role.
var (
	ErrCompanyAccount = fault.NewKind("company_account", http.StatusForbidden,
		"Prisijungėte įmonės paskyra, o ši paslauga įmonėms neskirta. Prisijunkite savo asmenine paskyra.",
		"You signed in with a company account, and this service is not for companies. Please use your personal account.")
	ErrRoleRefused = fault.NewKind("role_refused", http.StatusForbidden,
		"Šiuo vardu čia veikti negalite.",
		"You cannot act in that role here.")
	ErrNotARepresentative = fault.NewKind("not_a_representative", http.StatusForbidden,
		"Juridinių asmenų registre nesate nurodyti kaip šios įmonės atstovas.",
		"The company register does not list you as a representative of this company.")
	ErrRepresentativesOnly = fault.NewKind("representatives_only", http.StatusForbidden,
		"Šia paslauga įmonės vardu gali naudotis tik Juridinių asmenų registre nurodytas atstovas. "+
			"Įgaliojimo ar prieigos prie banko paskyros nepakanka.",
		"Only a representative in the company register can use this service for a company. "+
			"A mandate or access to its bank account is not enough.")
	ErrTooManyMandates = fault.NewKind("too_many_mandates", http.StatusConflict,
		"Įmonė gali turėti iki 1000 galiojančių įgaliojimų, o vienam asmeniui – iki 20. Pirmiausia atšaukite nebereikalingus.",
		"A company can have up to 1,000 mandates at a time, and up to 20 for one person. First revoke those that are no longer needed.")
	ErrRegisterDown = fault.NewKind("register_unavailable", http.StatusServiceUnavailable,
		"Valstybės registras šiuo metu neatsako. Bandykite vėliau arba prisijunkite kitu būdu.",
		"A state register is not answering just now. Try later, or sign in another way.")
)

// A session.
var (
	ErrSessionRestored = fault.NewKind("session_restored", http.StatusForbidden,
		"Jūs grįžote iš kitos sistemos, todėl to atlikti negalite. Atsijunkite ir prisijunkite iš naujo.",
		"You came back from another system, so you cannot do that. Sign out, and sign in again.")
	ErrSessionEnded = fault.NewKind("session_ended", http.StatusForbidden,
		"Jūsų seansas baigėsi, todėl pakeitimai neišsaugoti. Prisijunkite iš naujo.",
		"Your session has ended, so nothing was changed. Please sign in again.")
	ErrSetMoreSurely = fault.NewKind("set_at_higher_level", http.StatusForbidden,
		"Tai buvo nustatyta prisijungus patikimesniu būdu, todėl nieko nepakeitėme. "+
			"Grįžę galėsite prisijungti tokiu pat patikimu būdu ir pakeisti.",
		"This was set with a stronger way of signing in, so nothing was changed. Go back to sign in as strongly, and then change it.")
	ErrRestoreRefused = fault.NewKind("restore_refused", http.StatusForbidden,
		"Nepavyko perkelti jūsų prisijungimo iš kitos sistemos. Prisijunkite iš naujo.",
		"Your sign-in could not be carried over from the other system. Please sign in again.")
	ErrSystemDown = fault.NewKind("system_unavailable", http.StatusServiceUnavailable,
		"Sistema, iš kurios atėjote, šiuo metu neatsako. Bandykite vėliau arba prisijunkite iš naujo.",
		"The system that you came from is not answering. Try later, or sign in again.")
)
