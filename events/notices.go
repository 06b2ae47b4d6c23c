package events

import (
	"encoding/json"
	"time"

	"github.com/google/uuid"
)

// A notice says that something has happened. It holds ids and no personal data, and is only a
// hint to look at stored state: it may come twice, in any order, or not at all.
const (
	SignInPrompted   Type = "lt.vartai.sign-in.prompted.v1"
	SignInIdentified Type = "lt.vartai.sign-in.identified.v1"
	SignInAllowed    Type = "lt.vartai.sign-in.allowed.v1"
	SignInDenied     Type = "lt.vartai.sign-in.denied.v1"
	SignInFailed     Type = "lt.vartai.sign-in.failed.v1"
	SignInCollected  Type = "lt.vartai.sign-in.collected.v1"
	SessionRestored  Type = "lt.vartai.session.restored.v1"
	SessionEnded     Type = "lt.vartai.session.ended.v1"
	CodeUnlinked     Type = "lt.vartai.code.unlinked.v1"
	ProfileChanged   Type = "lt.vartai.profile.changed.v1"
	ConsentGranted   Type = "lt.vartai.consent.granted.v1"
	ConsentWithdrawn Type = "lt.vartai.consent.withdrawn.v1"
	MandateGranted   Type = "lt.vartai.mandate.granted.v1"
	MandateConfirmed Type = "lt.vartai.mandate.confirmed.v1"
	MandateRevoked   Type = "lt.vartai.mandate.revoked.v1"
	AdminActed       Type = "lt.vartai.admin.acted.v1"
	// PaymentChanged is sent when there is a new result for the service.
	PaymentChanged Type = "lt.vartai.payment.changed.v1"

	EvidenceRequested  Type = "lt.vartai.evidence.requested.v1"
	EvidenceViewed     Type = "lt.vartai.evidence.viewed.v1"
	EvidenceAnswered   Type = "lt.vartai.evidence.answered.v1"
	EvidenceConfirmed  Type = "lt.vartai.evidence.confirmed.v1"
	EvidenceDownloaded Type = "lt.vartai.evidence.downloaded.v1"
	// These ask a function for work.
	EvidenceRequestReceived    Type = "lt.vartai.evidence.request-received.v1"
	EvidenceDataWanted         Type = "lt.vartai.evidence.data-wanted.v1"
	EvidenceDataFetched        Type = "lt.vartai.evidence.data-fetched.v1"
	EvidenceMessageDue         Type = "lt.vartai.evidence.message-due.v1"
	EvidenceReplyReceived      Type = "lt.vartai.evidence.reply-received.v1"
	EvidenceDocumentsConfirmed Type = "lt.vartai.evidence.documents-confirmed.v1"
)

// Notices lists every type of notice.
var Notices = []Type{
	SignInPrompted, SignInIdentified, SignInAllowed, SignInDenied, SignInFailed, SignInCollected,
	SessionRestored, SessionEnded, CodeUnlinked,
	ProfileChanged, ConsentGranted, ConsentWithdrawn, MandateGranted, MandateConfirmed, MandateRevoked, AdminActed, PaymentChanged,
	EvidenceRequested, EvidenceViewed, EvidenceAnswered, EvidenceConfirmed, EvidenceDownloaded,
	EvidenceRequestReceived, EvidenceDataWanted, EvidenceDataFetched, EvidenceMessageDue, EvidenceReplyReceived, EvidenceDocumentsConfirmed,
}

// Audited is the data of a notice about something that the audit trail records.
type Audited struct {
	AuditID string `json:"audit_id"`
	Service string `json:"service,omitempty"`
}

// Payment is the data of a notice about a payment.
type Payment struct {
	PaymentID string `json:"payment_id"`
	Contract  string `json:"contract"`
}

// Exchange is the data of a notice about an evidence exchange.
type Exchange struct {
	ExchangeID string `json:"exchange_id"`
}

// Message is the data of a notice about an evidence message.
type Message struct {
	MessageID string `json:"message_id"`
}

// Notice is an event in an outbox.
type Notice struct {
	ID   string
	Type Type
	Time time.Time
	Data json.RawMessage
	// TraceParent names the span that caused it.
	TraceParent string
}

// NoticeSource is the source attribute of every notice.
const NoticeSource = "/vartai"

// NewNotice returns a notice with a new id.
func NewNotice[D Exchange | Message | Payment](kind Type, data D, at time.Time, traceParent string) Notice {
	raw, _ := json.Marshal(data) // strings cannot fail
	return Notice{ID: uuid.Must(uuid.NewV7()).String(), Type: kind, Time: at, Data: raw, TraceParent: traceParent}
}
