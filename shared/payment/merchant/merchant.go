// Package merchant asks a bank for a payment by Banklink, and reads its answer. It has the presets of the Lithuanian banks.
package merchant

import (
	"cmp"
	"crypto"
	"crypto/rsa"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// PaymentRequests lists the services that ask for a payment. 2001 is Luminor's.
var PaymentRequests = []banklink.Service{"1001", "1002", "1011", "1012", "2001"}

// PaymentReplies gives what each reply means.
var PaymentReplies = map[banklink.Service]payment.Outcome{
	"1101": payment.Paid, "1111": payment.Paid,
	"1201": payment.Accepted,
	"1901": payment.Cancelled, "1902": payment.Cancelled, "1911": payment.Cancelled,
}

// Merchant is our payment agreement with one bank.
type Merchant struct {
	banklink.Dialect
	Service          banklink.Service
	BankID, ClientID string
	// PayeeBank is VK_PANK, for the banks that sign one. By default it is the code in the receiver's IBAN.
	PayeeBank string
	// PurposeLength is the limit of VK_MSG, if it is not the standard one.
	PurposeLength int
	// OtherBankID is taken as well as BankID, where public sources disagree on a bank's code.
	OtherBankID string
	// ThirdParty gives the request's field for each of an order's ThirdPartyFields that the bank takes.
	ThirdParty map[string]string
}

// IsBank reports whether a reply's VK_SND_ID is this bank's.
func (m Merchant) IsBank(id string) bool { return id == m.BankID || id != "" && id == m.OtherBankID }

// Presets are the Lithuanian banks' variants, as public clients have them.
var Presets = map[string]Merchant{
	"standard": {Service: "1011", Dialect: banklink.Dialect{Version: banklink.SHA512}},
	"swedbank": {Service: "1002", BankID: "HP", PurposeLength: sepaPurposeLength, Dialect: banklink.Dialect{Version: banklink.SHA1}},
	"seb":      {Service: "1001", BankID: "70440", PurposeLength: sepaPurposeLength, Dialect: banklink.Dialect{Version: banklink.SHA512}},
	"luminor": {
		Service: "2001", BankID: "112029270", OtherBankID: "112029720", PayeeBank: "40100",
		PurposeLength: sepaPurposeLength, Dialect: banklink.Dialect{Version: banklink.SHA1},
	},
	"siauliu": {Service: "1001", PayeeBank: "71800", PurposeLength: sepaPurposeLength, Dialect: siauliu},
	"danske":  {Service: "1001", BankID: "SMPOLT22", PayeeBank: "74000", PurposeLength: sepaPurposeLength, Dialect: siauliu},
}

var siauliu = banklink.Dialect{Version: banklink.SHA1, Optional: []string{"VK_TERM", "VK_PCODE"}, Lists: map[banklink.Service][]string{
	"1001": banklink.FieldList("SND_ID STAMP AMOUNT CURR TERM ACC PCODE PANK NAME REF MSG"),
	"1101": banklink.FieldList("SND_ID REC_ID STAMP AMOUNT CURR REC_ACC REC_NAME SND_ACC SND_NAME REF MSG T_DATE"),
}}

// NamesPayee reports whether our request gives the account. If not, the bank takes it from its contract.
func (m Merchant) NamesPayee() bool { return slices.Contains(m.List(m.Service), "VK_ACC") }

// Unsigned lists what a payment depends on and the field lists leave out, and what they cannot hold.
func (m Merchant) Unsigned() []string {
	var missing []string
	for _, service := range append(slices.Sorted(maps.Keys(PaymentReplies)), m.Service) {
		needed := []string{"VK_SERVICE", "VK_SND_ID", "VK_STAMP", "VK_AMOUNT", "VK_CURR"}
		if outcome, isReply := PaymentReplies[service]; outcome == payment.Cancelled {
			needed = append(needed[:3], "VK_REC_ID")
		} else if isReply {
			needed = append(needed, "VK_REC_ID", "VK_REC_ACC")
		}
		for _, name := range needed {
			if !slices.Contains(m.List(service), name) {
				missing = append(missing, string(service)+" must sign "+name)
			}
		}
		if slices.Contains(m.List(service), "VK_MAC") {
			missing = append(missing, string(service)+" cannot sign VK_MAC")
		}
	}
	return missing
}

const (
	maxNameLength = 70
	// maxThirdPartyLength keeps a value's length within three digits, even in bytes.
	maxThirdPartyLength = 200
)

// ownFields are those of a request that say who pays what to whom. A service's word never goes there.
var ownFields = banklink.FieldList("SND_ID STAMP AMOUNT CURR ACC PANK NAME MSG RETURN CANCEL DATE TIME DATETIME LANG ENCODING CHARSET")

// CanForward reports whether a field of the request may hold a part of thirdParty.
func (m Merchant) CanForward(field string) bool {
	return slices.Contains(m.List(m.Service), field) && !slices.Contains(ownFields, field)
}

// forwarded returns the fields that carry an order's thirdParty. Parts that share one are joined.
func (m Merchant) forwarded(o payment.Order) banklink.Fields {
	fields := banklink.Fields{}
	for _, part := range payment.ThirdPartyFields {
		if field := m.ThirdParty[part]; field != "" && o.ThirdParty[part] != "" {
			fields[field] = m.fit(fields[field]+" "+o.ThirdParty[part], maxThirdPartyLength)
		}
	}
	return fields
}

// SignPayment returns the form that asks the bank for an attempt's total. Its values are in UTF-8,
// for a page whose form posts them in the dialect's charset.
func (m Merchant) SignPayment(
	p *payment.Payment, attempt payment.Attempt, returnURL string, l lang.Language, now time.Time, signer crypto.Signer,
) (url.Values, error) {
	// The stamp goes into the purpose too, since that is all that is sure to reach a statement.
	message, _ := m.Purpose(p.Order.Message)
	purpose := strings.TrimSpace(message + beforeStamp + attempt.Stamp)
	fields := banklink.Fields{
		"VK_SND_ID": m.ClientID, "VK_STAMP": attempt.Stamp, "VK_AMOUNT": attempt.Total.String(), "VK_CURR": string(p.Order.Currency),
		"VK_ACC": string(p.Receiver.IBAN), "VK_PANK": cmp.Or(m.PayeeBank, bankCode(p.Receiver.IBAN)),
		"VK_NAME": m.fit(p.Receiver.Name, maxNameLength),
		"VK_REF":  p.Order.PaymentCode, "VK_PCODE": p.Order.PaymentCode, "VK_MSG": purpose, "VK_RETURN": returnURL, "VK_CANCEL": returnURL,
	}.Dated(now)
	maps.Copy(fields, m.forwarded(p.Order))
	form, err := m.Sign(m.Service, fields, signer)
	if err != nil {
		return nil, err
	}
	for name := range form {
		text, err := m.Charset.Decode([]byte(form.Get(name)))
		if err != nil {
			return nil, err
		}
		form.Set(name, string(text))
	}
	form.Set("VK_RETURN", returnURL)
	form.Set("VK_CANCEL", returnURL)
	form.Set("VK_LANG", banklink.Languages[l])
	return form, nil
}

// bankCode returns the five digits that name the bank in a Lithuanian IBAN, or "".
func bankCode(account payment.IBAN) string {
	if len(account) != 20 || account[:2] != "LT" {
		return ""
	}
	return string(account[4:9])
}

// fit makes text one line of at most limit characters, in the bank's charset. A browser would
// change a line break, and so break the MAC.
func (m Merchant) fit(text string, limit int) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	runes = runes[:min(len(runes), limit)]
	for i, r := range runes {
		if _, err := m.Charset.Encode(string(r)); err != nil || !unicode.IsGraphic(r) {
			runes[i] = '?'
		}
	}
	return strings.TrimSpace(string(runes))
}

// VerifyPayment checks the MAC of a reply, and returns what it says. VK_AUTO is unsigned, and is not read.
func (m Merchant) VerifyPayment(form url.Values, keys []*rsa.PublicKey, now time.Time) (payment.Answer, error) {
	// SEB calls the account VK_ACC, in some replies or in all. The MAC covers values, not names.
	if !form.Has("VK_REC_ACC") && form.Has("VK_ACC") {
		form = maps.Clone(form)
		form["VK_REC_ACC"] = form["VK_ACC"]
	}
	reply, readWith, err := m.VerifyInAnyCharset(form, keys, slices.Sorted(maps.Keys(PaymentReplies)))
	if err != nil {
		return payment.Answer{}, err
	}
	f, evidence := reply.Fields, url.Values{}
	for name, value := range reply.All() {
		evidence.Set(name, value)
	}
	at := now // the older replies give only a day
	for _, layout := range []string{banklink.DateTimeLayout, time.RFC3339} {
		if stated, err := time.Parse(layout, f["VK_T_DATETIME"]); err == nil {
			at = stated
		}
	}
	return payment.Answer{
		Stamp: f["VK_STAMP"], Outcome: PaymentReplies[reply.Service], ForOthers: !m.IsBank(f["VK_SND_ID"]) || f["VK_REC_ID"] != m.ClientID,
		Amount: strings.Replace(f["VK_AMOUNT"], ",", ".", 1), Currency: payment.Currency(f["VK_CURR"]), Account: f["VK_REC_ACC"],
		Transaction: f["VK_T_NO"], BankCode: f["VK_SND_ID"], Payer: f["VK_SND_NAME"],
		Time: at.UTC(), Message: evidence.Encode(), ReadWith: readWith,
	}, nil
}

// PaymentReplyFields plays the bank: it returns the fields of any reply to a request.
func (m Merchant) PaymentReplyFields(request banklink.Fields, transaction, payer string, at time.Time) banklink.Fields {
	dates := banklink.Fields{}.Dated(at)
	return banklink.Fields{
		"VK_SND_ID": m.BankID, "VK_REC_ID": request["VK_SND_ID"], "VK_STAMP": request["VK_STAMP"], "VK_T_NO": transaction,
		"VK_AMOUNT": request["VK_AMOUNT"], "VK_CURR": request["VK_CURR"], "VK_REC_ACC": request["VK_ACC"], "VK_REC_NAME": request["VK_NAME"],
		"VK_SND_NAME": payer, "VK_REF": request["VK_REF"], "VK_MSG": request["VK_MSG"],
		"VK_T_DATE": dates["VK_DATE"], "VK_T_DATETIME": dates["VK_DATETIME"],
	}
}
