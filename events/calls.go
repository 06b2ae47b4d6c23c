// Package events defines every CloudEvent type that Vartai sends or accepts. asyncapi.yaml
// describes the same types for other languages.
package events

// Type is a CloudEvent's type attribute. Its last part is the version of the data.
type Type string

// A call event carries a signed SOAP message straight to a function, which replies in kind.
// Unlike all other events these hold personal data and tickets, so no Trigger subscribes to
// them and they must not pass through a broker.
const (
	AuthenticationRequest  Type = "lt.vartai.viisp.authentication-request.v1"
	AuthenticationResponse Type = "lt.vartai.viisp.authentication-response.v1"
	DataRequest            Type = "lt.vartai.viisp.data-request.v1"
	DataResponse           Type = "lt.vartai.viisp.data-response.v1"
	Echo                   Type = "lt.vartai.viisp.echo.v1"
	EchoResponse           Type = "lt.vartai.viisp.echo-response.v1"
	PaymentStatusRequest   Type = "lt.vartai.payment.status-request.v1"
	PaymentStatusResponse  Type = "lt.vartai.payment.status-response.v1"
	Fault                  Type = "lt.vartai.viisp.fault.v1"
)

// Source returns the source attribute of a function's replies.
func Source(function string) string { return NoticeSource + "/" + function }
