// Package signinstore keeps people's ids and links, their profiles, consents and mandates, and the lists of their record.
package signinstore

import sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"

// Store is the module's queries, over a connection that other modules may share.
type Store struct{ *sqlstore.Store }

// New returns the store on a connection.
func New(db *sqlstore.Store) *Store { return &Store{db} }
