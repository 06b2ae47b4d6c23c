package config

import (
	"regexp"

	"github.com/vartai-gateway/vartai/shared/charset"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
)

// Protocol is how a bank vouches for its customers.
type Protocol string

// The protocols.
const (
	Bank01 Protocol = "bank-01"
)

// Bank is a bank through which people sign in.
type Bank struct {
	// Lower-case letters, digits and hyphens. The bank sends people back to `/portal/callback/<id>`. Required.
	ID string `yaml:"id"`
	// The name that people see. Required.
	Name lang.Text `yaml:"name"`
	// `bank-01`. Required.
	Protocol Protocol `yaml:"protocol"`
	// What the bank calls itself in its packets (`SRC`). Required.
	Code string `yaml:"code"`
	// The encoding of its packets: `utf-8` (the default), `iso-8859-13`, `windows-1257`, `iso-8859-1` or `windows-1252`.
	Charset charset.Charset `yaml:"charset"`
	// The bank's sign-in page, with any query that names us. Required.
	LoginURL string `yaml:"login_url"`
	// A packet must be signed with the key of one of these. Required.
	Certificates Certificates `yaml:"certificates"`
	// The eIDAS level that its sign-in is worth: `low`, `substantial` (the default) or `high`.
	Assurance identity.Assurance `yaml:"assurance"`
	// Refuse a BANK-01 sign-in that starts at the bank.
	RefuseUnasked bool `yaml:"refuse_unasked"`
}

// A bank's id goes into a path and a cookie name. It has no dot, so it cannot be taken for a means.
var bankID = regexp.MustCompile(`^[a-z0-9-]{0,40}$`)

func (b *Bank) check(k checker) {
	k.require(bankID.MatchString(b.ID), "id", "may hold up to 40 lower-case letters, digits and hyphens")
	k.name(b.Name)
	k.assurance(&b.Assurance, identity.Substantial)
	oneOf(k, "protocol", b.Protocol, []Protocol{Bank01})
	k.require(b.Code != "" && len(b.Code) <= 20, "code", "is required, and has at most 20 characters")
	k.url("login_url", b.LoginURL)
	k.certificates(b.Certificates)
}
