// Package allstores joins every module's store, for the command line, the local runtime and the tests.
package allstores

import (
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

// Each store gets a name by which one struct can embed them all.
type (
	// SignInStore is that of sign-in.
	SignInStore = signinstore.Store
	// PaymentStore is that of payments.
	PaymentStore = paymentstore.Store
	// EvidenceStore is that of evidence.
	EvidenceStore = evidencestore.Store
	// StaffStore is that of staff.
	StaffStore = staffstore.Store
)

// Stores are all the modules' queries over one connection.
type Stores struct {
	*sqlstore.Store
	*SignInStore
	*PaymentStore
	*EvidenceStore
	*StaffStore
}

// Open is sqlstore.Open, for every module.
func Open(address string) (*Stores, error) {
	db, err := sqlstore.Open(address)
	if err != nil {
		return nil, err
	}
	return &Stores{db, signinstore.New(db), paymentstore.New(db), evidencestore.New(db), staffstore.New(db)}, nil
}
