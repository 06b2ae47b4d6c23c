package signinconfig

import (
	"cmp"
	"crypto"
	"maps"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
)

// Protocol is how a bank vouches for its customers.
type Protocol string

// The protocols.
const (
	Bank01   Protocol = "bank-01"
	Banklink Protocol = "banklink"
	Citadele Protocol = "citadele"

	// PORT1 is unpublished, and we guess that it is BANK-01. Loading turns it into that.
	port1 Protocol = "port1"
)

// NameOrder is how a bank writes a person's two names in one field.
type NameOrder string

// The orders.
const (
	FirstLast NameOrder = "first-last"
	LastFirst NameOrder = "last-first"
)

// Bank is a bank through which people sign in.
type Bank struct {
	// Lower-case letters, digits and hyphens. The bank sends people back to `/portal/callback/<id>`. Required.
	ID string `yaml:"id"`
	// The name that people see. Required.
	Name lang.Text `yaml:"name"`
	// `bank-01`, `banklink` or `citadele`. `port1` is taken as another name for `bank-01`. Required.
	Protocol Protocol `yaml:"protocol"`
	// What the bank calls itself in its packets (`SRC`, `VK_SND_ID` or `From`). Required.
	Code string `yaml:"code"`
	// The encoding of its packets: `utf-8` (the default), `iso-8859-13`, `windows-1257`, `iso-8859-1` or `windows-1252`.
	Charset charset.Charset `yaml:"charset"`
	// The bank's sign-in page, with any query that names us. Required.
	LoginURL string `yaml:"login_url"`
	// A packet must be signed with the key of one of these. Required.
	Certificates config.Certificates `yaml:"certificates"`
	// The eIDAS level that its sign-in is worth: `low`, `substantial` (the default) or `high`.
	Assurance signin.Assurance `yaml:"assurance"`
	// Refuse a BANK-01 sign-in that starts at the bank.
	RefuseUnasked bool `yaml:"refuse_unasked"`
	// What the bank calls us: our `VK_SND_ID`, or our contract number at Citadele. Required for `banklink` and `citadele`.
	ClientID string `yaml:"client_id"`
	// The file of the RSA key, of 2048 bits or more, that signs our requests. Required for `banklink` and `citadele`.
	Key config.Path `yaml:"key"`
	// The certificate of that key. Required for `citadele`, whose requests carry it.
	KeyCertificate config.Certificate `yaml:"key_certificate"`
	// How a `banklink` or `citadele` bank writes a full name that has no comma: `first-last` (the default) or `last-first`.
	NameOrder NameOrder `yaml:"name_order"`
	// Where a `banklink` or `citadele` reply names the company whose account the person used.
	Company CompanyFields `yaml:"company_fields"`
	// How this bank speaks Banklink.
	Banklink *BanklinkDialect `yaml:"banklink"`
}

// CompanyFields are the names under which a bank's reply gives a company.
type CompanyFields struct {
	// Where its code is: an element in Citadele's `Amai`, a signed `VK_` field, or a key in `VK_OTHER` or `VK_INFO`.
	// Without it, only `OWNER_ID` in `VK_INFO` names a company.
	Code string `yaml:"code"`
	// Where its name is, if the bank sends one.
	Name string `yaml:"name"`
}

// Names lists those that are set.
func (f CompanyFields) Names() []string {
	return slices.DeleteFunc([]string{f.Code, f.Name}, func(name string) bool { return name == "" })
}

// BanklinkDialect holds what Banklink banks disagree on.
type BanklinkDialect struct {
	// The request that we send: `4001`, `4002`, `4011` or `4012` (the default). The reply must be 3002, 3003, 3012 or 3013, in that order.
	Service banklink.Service `yaml:"service"`
	// `008` for SHA-1, or `009` (the default) for SHA-512. A reply in the other version is refused.
	Version banklink.Version `yaml:"version"`
	// What the lengths under the MAC count: `characters` (the default) or `bytes`.
	LengthUnit banklink.LengthUnit `yaml:"length_unit"`
	// Leave an empty field out of the MAC, where the standard writes `000`.
	SkipEmpty bool `yaml:"skip_empty_fields"`
	// The field that names the charset in a request: `VK_ENCODING` (the default) or `VK_CHARSET`.
	CharsetField string `yaml:"charset_field"`
	// Send `VK_RID` empty and do not check it, for a bank that does not return it.
	BlankRID bool `yaml:"blank_rid"`
	// The signed fields in order, by service, where they are not the standard ones: `{3002: [VK_SERVICE, VK_VERSION, ...]}`.
	Fields map[banklink.Service][]string `yaml:"fields"`
}

// BanklinkContract returns the terms of a bank whose protocol is Banklink.
func (b *Bank) BanklinkContract() banklinkauth.Contract {
	d := b.Banklink
	return banklinkauth.Contract{
		Dialect: banklink.Dialect{
			Version: d.Version, Charset: b.Charset, CharsetField: d.CharsetField, LengthUnit: d.LengthUnit, SkipEmpty: d.SkipEmpty, Lists: d.Fields,
		},
		Service: d.Service, BankID: b.Code, ClientID: b.ClientID, BlankRID: d.BlankRID,
	}
}

// ReadKey reads the key that signs our requests to the bank.
func (b *Bank) ReadKey() (crypto.Signer, error) {
	return config.ReadOwnKey("banks["+b.ID+"].key", b.Key, b.KeyCertificate.Key)
}

func (b *Bank) check(k config.Checker) {
	k.Require(config.ShortID.MatchString(b.ID), "id", "may hold up to 40 lower-case letters, digits and hyphens")
	k.Name(b.Name)
	CheckAssurance(k, &b.Assurance, signin.Substantial)
	config.OneOf(k, "protocol", b.Protocol, []Protocol{Bank01, port1, Banklink, Citadele})
	k.Require(b.Code != "" && len(b.Code) <= 20, "code", "is required, and has at most 20 characters")
	k.URL("login_url", b.LoginURL)
	k.Certificates(b.Certificates)
	k.Require(b.Banklink == nil || b.Protocol == Banklink, "banklink", "is only for the protocol banklink")

	switch b.Protocol {
	case Bank01, port1:
		b.Protocol = Bank01
		k.Require(b.ClientID == "" && b.Key == "" && b.KeyCertificate.Key == nil && b.NameOrder == "" && b.Company == CompanyFields{},
			"protocol", "BANK-01 has no use for client_id, key, key_certificate, name_order or company_fields")
	case Banklink:
		b.checkRequester(k)
		k.Require(banklink.PartyID.MatchString(b.Code), "code", banklink.PartyIDRule)
		b.checkBanklink(k.At("banklink"))
		for _, name := range b.Company.Names() {
			k.Require(b.BanklinkContract().CanCarry(name), "company_fields", "the reply does not sign "+name+", or a VK_OTHER or VK_INFO to hold it")
		}
	case Citadele:
		b.checkRequester(k)
		k.Require(b.KeyCertificate.Certificate != nil, "key_certificate", "is required, and must be an X.509 certificate")
	}
}

// checkRequester checks what the protocols that start with a signed request have in common.
func (b *Bank) checkRequester(k config.Checker) {
	k.Require(banklink.PartyID.MatchString(b.ClientID), "client_id", banklink.PartyIDRule)
	k.Require(b.Key != "", "key", "is required")
	b.NameOrder = cmp.Or(b.NameOrder, FirstLast)
	config.OneOf(k, "name_order", b.NameOrder, []NameOrder{FirstLast, LastFirst})
	if b.Company != (CompanyFields{}) {
		k.Require(b.Company.Code != "" && b.Company.Code != b.Company.Name, "company_fields.code", "is required, and must differ from name")
	}
}

func (b *Bank) checkBanklink(k config.Checker) {
	b.Banklink = cmp.Or(b.Banklink, &BanklinkDialect{})
	d := b.Banklink
	d.Service = cmp.Or(d.Service, "4012")
	d.Version = cmp.Or(d.Version, banklink.SHA512)
	d.LengthUnit = cmp.Or(d.LengthUnit, banklink.Characters)
	d.CharsetField = cmp.Or(d.CharsetField, banklink.CharsetFields[0])
	config.OneOf(k, "service", d.Service, slices.Sorted(maps.Keys(banklinkauth.Replies)))
	config.OneOf(k, "version", d.Version, banklink.Versions)
	config.OneOf(k, "length_unit", d.LengthUnit, banklink.LengthUnits)
	config.OneOf(k, "charset_field", d.CharsetField, banklink.CharsetFields)
	if reply, known := banklinkauth.Replies[d.Service]; known {
		for _, service := range slices.Sorted(maps.Keys(d.Fields)) {
			config.OneOf(k, "fields."+string(service), service, []banklink.Service{d.Service, reply})
		}
		for _, fault := range b.BanklinkContract().ListFaults() {
			k.Fault("fields", fault)
		}
	}
}
