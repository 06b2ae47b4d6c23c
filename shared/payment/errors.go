package payment

import (
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

// A payment.
var (
	ErrInvalidPayment = fault.NewKind("invalid_payment", http.StatusBadRequest,
		"Paslaugos atsiųsta mokėjimo užklausa netaisyklinga, todėl mokėjimas nepradėtas. Praneškite paslaugos teikėjui.",
		"The service's payment request is not valid, so no payment was started. Please tell the service.")
	ErrPaymentUnknown = fault.NewKind("payment_unknown", http.StatusNotFound,
		"Tokio mokėjimo nerandame.",
		"We cannot find that payment.")
	ErrPaymentClosed = fault.NewKind("payment_closed", http.StatusConflict,
		"Šis mokėjimas jau baigtas.",
		"This payment has already ended.")
	ErrOwnProposal = fault.NewKind("own_proposal", http.StatusForbidden,
		"Savo pasiūlymo patvirtinti negalite. Tai turi padaryti kitas administratorius.",
		"You cannot approve your own proposal. Another administrator must do that.")
	ErrBankRefused = fault.NewKind("bank_refused", http.StatusForbidden,
		"Per šį banką šio mokėjimo atlikti negalima.",
		"This payment cannot be made through that bank.")
	ErrBankAnswerMalformed = fault.NewKind("bank_answer_malformed", http.StatusBadRequest,
		"Banko atsakymas netaisyklingas. Jei pinigai nuskaityti, antrą kartą nemokėkite ir kreipkitės į paslaugos teikėją.",
		"The bank's answer is malformed. If money has left your account, do not pay again: contact the service.")
	ErrBankAnswerForged = fault.NewKind("bank_answer_signature", http.StatusForbidden,
		"Nepavyko patikrinti banko parašo. Jei pinigai nuskaityti, antrą kartą nemokėkite ir kreipkitės į paslaugos teikėją.",
		"The bank's signature could not be verified. If money has left your account, do not pay again: contact the service.")
)
