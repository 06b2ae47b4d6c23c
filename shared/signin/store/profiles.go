package signinstore

import (
	"context"

	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// SaveProfile replaces the profile of the record's subject. A contact stays verified only if it is unchanged.
// It is false if a stronger sign-in saved the one that is there, unless through the void link.
func (s *Store) SaveProfile(ctx context.Context, p signin.Profile, void signin.Link, record audit.Record) (bool, error) {
	return s.Audited(ctx, record, `INSERT INTO profiles (party_id, address, email, email_verified, phone, phone_verified, assurance, link)
		VALUES ($1, $2, $3, false, $4, false, $5, $6)
		ON CONFLICT (party_id) DO UPDATE SET address = excluded.address, assurance = excluded.assurance, link = excluded.link,
			email = excluded.email, email_verified = profiles.email_verified AND profiles.email = excluded.email,
			phone = excluded.phone, phone_verified = profiles.phone_verified AND profiles.phone = excluded.phone
		WHERE `+isNoWeaker("profiles")+` OR profiles.link = $7 AND profiles.link <> ''`,
		record.Subject, p.Address, p.Email.Value, p.Phone.Value, string(p.Author.Assurance), linkColumn(p.Author.Link), linkColumn(void))
}

// VerifyContact marks the e-mail address or phone number of the record's subject, if it still has that value.
func (s *Store) VerifyContact(ctx context.Context, contact signin.Value, record audit.Record) (bool, error) {
	statement := `UPDATE profiles SET email_verified = true WHERE party_id = $1 AND email = $2`
	if contact.Item == signin.Phone {
		statement = `UPDATE profiles SET phone_verified = true WHERE party_id = $1 AND phone = $2`
	}
	return s.Audited(ctx, record, statement, record.Subject, contact.Text)
}
