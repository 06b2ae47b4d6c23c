// Package ltid speaks the LT ID identification and signing service, version 1.4, over REST and SOAP.
package ltid

import "time"

// Method is one of the service's nine operations.
type Method string

// The methods.
const (
	Init            Method = "Init"
	GetLicenseDates Method = "GetLicenseDates"
	GetStatus       Method = "StatusLTID"
	Cancel          Method = "Cancel"
	CancelPerson    Method = "CancelLTID"
	Test            Method = "Test"
	Login           Method = "LoginLTID"
	Sign            Method = "SignLTID"
	GetCertificates Method = "GetCertificatesLTID"
)

// parts says which fields a request or a reply has, besides the licence or the error.
type parts int

const (
	nothing parts = iota
	aKey
	aSession
	aPerson
	aTask // a person, and what they are to sign
	dates
	anOutcome
	aCertificate
)

var methods = map[Method]struct {
	path, element string
	takes, gives  parts
}{
	Init:            {"init", "Init", aKey, aKey},
	GetLicenseDates: {"licensedates", "GetLicenseDates", nothing, dates},
	GetStatus:       {"status", "Status", aSession, anOutcome},
	Cancel:          {"cancel", "Cancel", aSession, nothing},
	CancelPerson:    {"cancelltid", "CancelLTID", aPerson, nothing},
	Test:            {"test", "Test", nothing, nothing},
	Login:           {"loginltid", "LoginLTID", aTask, aSession},
	Sign:            {"signltid", "SignLTID", aTask, aSession},
	GetCertificates: {"certificatesltid", "GetCertificatesLTID", aPerson, aCertificate},
}

// Person is who signs. With a company code, they apply that company's seal.
type Person struct {
	PersonCode  string
	CompanyCode string
}

// Session is the service's number for one request to a person's device.
type Session int64

// Task is what a person is asked to sign.
type Task struct {
	Person
	Hash HashType
	// Data holds one item for Login, and one for each document for Sign.
	Data [][]byte
	// Display is shown on the device, where about 60 characters fit.
	Display string
	// Seconds is how long the person has.
	Seconds int
}

// Request is a call of any method. Fields that the method does not take are ignored.
type Request struct {
	Method  Method
	License string
	MAC     []byte

	PublicKey string
	Session   Session
	Task
}

// Reply answers any method. Keys, signatures and certificates stay as they were written,
// because that is what the MAC covers.
type Reply struct {
	Code    Code
	Message string
	MAC     []byte

	PublicKey   string
	From, Till  time.Time
	Session     Session
	Status      Status
	Signatures  []string
	Certificate string
}

// Status is how far a session has come.
type Status string

// The statuses.
const (
	Signed    Status = "Ok"
	Waiting   Status = "Unknown"
	Cancelled Status = "Canceled"
	TimedOut  Status = "Timeout"
	Failed    Status = "Error"
)

// statuses are in the order in which REST numbers them.
var statuses = []Status{Signed, Waiting, Cancelled, TimedOut, Failed}
