package paymentconfig

import (
	"cmp"
	"crypto"
	"maps"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

// PaymentBank is a bank through which fees are paid, by Banklink.
type PaymentBank struct {
	// Lower-case letters, digits and hyphens. The bank answers at `/portal/payment-callback/<id>`. Required.
	ID string `yaml:"id"`
	// The name that payers see. Required.
	Name lang.Text `yaml:"name"`
	// `standard` (the default), `swedbank`, `seb`, `luminor`, `siauliu` or `danske`. It fills in `code`, `service`,
	// `version`, `purpose_length` and `fields`.
	Preset string `yaml:"preset"`
	// The bank's payment page. Required.
	URL string `yaml:"url"`
	// What the bank calls itself (`VK_SND_ID` in its replies).
	Code string `yaml:"code"`
	// What the bank calls us. Required.
	ClientID string `yaml:"client_id"`
	// Our private RSA key for this bank. Required.
	Key config.Path `yaml:"key"`
	// A reply must be signed with the key of one of these. Required.
	Certificates config.Certificates `yaml:"certificates"`
	// The currencies that it takes. By default, `EUR`.
	Currencies []payment.Currency `yaml:"currencies"`
	// What is added to each amount, such as `0.29`.
	Commission payment.Cents `yaml:"commission"`
	// The request: `1001`, `1011` or `2001`; or `1002` or `1012`, for which the bank takes the account from its own contract.
	Service banklink.Service `yaml:"service"`
	// `008` (SHA-1) or `009` (SHA-512).
	Version banklink.Version `yaml:"version"`
	// The encoding of requests and replies: `utf-8` (the default), `iso-8859-13`, `windows-1257`, `iso-8859-1` or `windows-1252`.
	Charset charset.Charset `yaml:"charset"`
	// The field that names the encoding: `VK_ENCODING` (the default) or `VK_CHARSET`.
	CharsetField string `yaml:"charset_field"`
	// What a length in the MAC counts: `characters` (the default) or `bytes`.
	LengthUnit banklink.LengthUnit `yaml:"length_unit"`
	// Leave an empty field out of the MAC, where the standard writes `000`.
	SkipEmpty bool `yaml:"skip_empty_fields"`
	// The most characters that the bank keeps of a purpose, from 30 to 300. By default, 95 for `standard` and 140 for the
	// other presets. Our stamp takes 21 of them.
	PurposeLength int `yaml:"purpose_length"`
	// By service, the whole list of signed fields, where it is not the preset's.
	Fields map[banklink.Service][]string `yaml:"fields"`
	// The signed field of the request that carries each part of `thirdParty`: `{payerCode: VK_PAYER_CODE}`. By default, none is sent.
	ThirdParty map[string]string `yaml:"third_party"`
}

// PaymentBank finds a payment bank by its id.
func (c *Config) PaymentBank(id string) (*PaymentBank, bool) {
	for i := range c.PaymentBanks {
		if c.PaymentBanks[i].ID == id {
			return &c.PaymentBanks[i], true
		}
	}
	return nil, false
}

// Merchant returns the preset with the bank's own settings over it.
func (b *PaymentBank) Merchant() merchant.Merchant {
	m := merchant.Presets[b.Preset]
	lists := map[banklink.Service][]string{}
	maps.Copy(lists, m.Lists)
	maps.Copy(lists, b.Fields)
	m.Service, m.ClientID = cmp.Or(b.Service, m.Service), b.ClientID
	if b.Code != "" {
		m.BankID, m.OtherBankID = b.Code, ""
	}
	if b.Fields[m.Service] != nil { // a list of the operator's own is signed whole
		m.Optional = nil
	}
	m.Dialect = banklink.Dialect{
		Version: cmp.Or(b.Version, m.Version), Charset: b.Charset, CharsetField: b.CharsetField,
		LengthUnit: b.LengthUnit, SkipEmpty: b.SkipEmpty, Lists: lists,
		Optional: m.Optional,
	}
	m.PurposeLength, m.ThirdParty = cmp.Or(b.PurposeLength, m.PurposeLength), b.ThirdParty
	return m
}

// ReadKey reads our private key for the bank.
func (b *PaymentBank) ReadKey() (crypto.Signer, error) {
	return config.ReadOwnKey("payment_banks["+b.ID+"].key", b.Key, nil)
}

func (b *PaymentBank) check(k config.Checker) {
	b.Preset, b.LengthUnit, b.CharsetField = cmp.Or(b.Preset, "standard"),
		cmp.Or(b.LengthUnit, banklink.Characters), cmp.Or(b.CharsetField, banklink.CharsetFields[0])
	if b.Currencies == nil {
		b.Currencies = []payment.Currency{payment.EUR}
	}
	k.Require(config.ShortID.MatchString(b.ID), "id", "may hold up to 40 lower-case letters, digits and hyphens")
	k.Name(b.Name)
	k.URL("url", b.URL)
	k.Require(banklink.PartyID.MatchString(b.ClientID), "client_id", banklink.PartyIDRule)
	k.Require(b.PurposeLength == 0 || b.PurposeLength >= 30 && b.PurposeLength <= 300, "purpose_length", "must be from 30 to 300")
	k.Require(b.Key != "", "key", "is required")
	k.Certificates(b.Certificates)
	config.AllOf(k, "currencies", b.Currencies, payment.Currencies)
	config.OneOf(k, "length_unit", b.LengthUnit, banklink.LengthUnits)
	config.OneOf(k, "charset_field", b.CharsetField, banklink.CharsetFields)
	config.OneOf(k, "preset", b.Preset, slices.Sorted(maps.Keys(merchant.Presets)))
	if _, known := merchant.Presets[b.Preset]; !known {
		return
	}
	m := b.Merchant()
	k.Require(banklink.PartyID.MatchString(m.BankID), "code", banklink.PartyIDRule)
	config.OneOf(k, "version", m.Version, banklink.Versions)
	if config.OneOf(k, "service", m.Service, merchant.PaymentRequests); slices.Contains(merchant.PaymentRequests, m.Service) {
		k.Require(len(m.Unsigned()) == 0, "fields", strings.Join(m.Unsigned(), "; "))
		allowed := append(slices.Sorted(maps.Keys(merchant.PaymentReplies)), m.Service)
		for _, service := range slices.Sorted(maps.Keys(b.Fields)) {
			config.OneOf(k, "fields", service, allowed)
		}
		for _, part := range slices.Sorted(maps.Keys(b.ThirdParty)) {
			config.OneOf(k, "third_party."+part, part, payment.ThirdPartyFields)
			k.Require(m.CanForward(b.ThirdParty[part]), "third_party."+part,
				"must be a field that request "+string(m.Service)+" signs: VK_REF, VK_PCODE, or one of the bank's own that `fields` adds")
		}
	}
}
