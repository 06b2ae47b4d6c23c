package payment

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// Order is what a service asks to have paid.
type Order struct {
	Contract      string        `json:"contract"`
	SenderID      string        `json:"sender_id"`
	ReturnURL     string        `json:"return_url"`
	WebServiceURL string        `json:"web_service_url,omitempty"`
	Amount        Cents         `json:"amount"`
	Currency      Currency      `json:"currency"`
	Language      lang.Language `json:"language,omitempty"`
	Message       string        `json:"message,omitempty"`
	PaymentCode   string        `json:"payment_code,omitempty"`
	// Date is kept as it was written. Clients disagree on its zone, so nothing is decided by it.
	Date        string `json:"date"`
	Correlation string `json:"correlation,omitempty"`
	// ThirdParty describes whoever ordered the service, by the names in ThirdPartyFields.
	ThirdParty map[string]string `json:"third_party,omitempty"`
}

// ThirdPartyFields lists the keys of ThirdParty.
var ThirdPartyFields = []string{
	"payerCode", "personFirstName", "personLastName", "companyName", "companyCode", "vendorRegNo", "companyVatCode", "paymentCode",
}

// Fingerprint is the same for the same order, however it is spelt or signed. It is stored, so
// what goes into it must never change.
func (o Order) Fingerprint() string {
	values := []string{
		o.Contract, o.SenderID, o.ReturnURL, o.WebServiceURL, o.Amount.String(), string(o.Currency),
		string(o.Language), o.Message, o.PaymentCode, o.Date, o.Correlation,
	}
	for _, field := range ThirdPartyFields {
		values = append(values, o.ThirdParty[field])
	}
	h := sha256.New()
	for _, value := range values {
		fmt.Fprintf(h, "%d:%s", len(value), value)
	}
	return hex.EncodeToString(h.Sum(nil))
}

// Receiver is who gets the money.
type Receiver struct {
	Name string `json:"name"`
	IBAN IBAN   `json:"iban"`
}
