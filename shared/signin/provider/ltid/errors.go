package ltid

import (
	"cmp"
	"errors"
	"fmt"
)

// Code is the service's error number. It is an error itself, so errors.Is(err, LicenseNotFound) works.
type Code int

// The codes.
const (
	OK                        Code = 0
	InternalError             Code = -1
	WrongParam                Code = 1
	MissingParam              Code = 2
	WrongDataLength           Code = 3
	InappropriateData         Code = 4
	Unsupported               Code = 5
	CertificateNotFound       Code = 11
	CertificateRevoked        Code = 12
	CertificateExpired        Code = 13
	CertificateOfAnother      Code = 14
	LicenseMACFailed          Code = 50
	LicenseNotFound           Code = 51
	LicenseKeysNotFound       Code = 52
	LicenseNotActive          Code = 53
	LicenseNotValidPeriod     Code = 54
	LicenseUnauthorized       Code = 55
	LicenseAlreadyInitialized Code = 56
)

var meanings = map[Code]string{
	InternalError:             "INTERNAL_ERROR: the service failed",
	WrongParam:                "WRONG_PARAM: a parameter is wrong",
	MissingParam:              "MISSING_PARAM: a parameter is missing",
	WrongDataLength:           "WRONG_DATA_LENGTH: a parameter is longer than the licence allows",
	InappropriateData:         "INAPPROPRIATE_DATA: a parameter has the wrong format",
	Unsupported:               "UNSUPPORTED: the function or the parameter's type is not supported",
	CertificateNotFound:       "CERTIFICATE_NOT_FOUND: the person has no certificate",
	CertificateRevoked:        "CERTIFICATE_REVOKED: the person's certificate is revoked",
	CertificateExpired:        "CERTIFICATE_EXPIRED: the person's certificate has expired",
	CertificateOfAnother:      "CERTIFICATE_PERSONCODE_DIFFERENCES: the certificate holds another personal code",
	LicenseMACFailed:          "LICENSE_CHECK_MAC_FAILED: the request is not signed with the licence's key",
	LicenseNotFound:           "LICENSE_NOT_FOUND: no licence has that number",
	LicenseKeysNotFound:       "LICENSE_KEYS_NOT_FOUND: the licence's keys have not been exchanged",
	LicenseNotActive:          "LICENSE_NOT_ACTIVE: the licence is suspended",
	LicenseNotValidPeriod:     "LICENSE_NOT_VALID_PERIOD: the licence is not valid at this time",
	LicenseUnauthorized:       "LICENSE_UNAUTHORIZED: the licence does not allow this",
	LicenseAlreadyInitialized: "LICENSE_ALREADY_INITIALIZED: the licence's keys were exchanged before",
}

func (c Code) Error() string {
	return fmt.Sprintf("error %d, %s", int(c), cmp.Or(meanings[c], "which the service's manual does not list"))
}

// Refusal is a reply with an error number. The service does not sign these.
type Refusal struct {
	Code
	// Message is the service's own text. It may quote personal data, so Error leaves it out.
	Message string
}

func (r *Refusal) Unwrap() error { return r.Code }

// NotEnrolled reports whether err says that a person has no certificate to sign with.
func NotEnrolled(err error) bool {
	code, _ := errors.AsType[Code](err)
	return code >= CertificateNotFound && code <= CertificateOfAnother
}

var (
	// ErrMAC means that a message is not signed with the expected key.
	ErrMAC = errors.New("the MAC is missing or does not verify")
	// ErrSignature means that a person's signature is not over the data, or not by the certificate's key.
	ErrSignature = errors.New("the signature does not verify with the certificate's key")
)
