// Package audit defines the trail of who did what. A record is written in the same atomic step
// as the change it describes, and never holds the values that were released.
package audit

import (
	"context"
	"encoding/json"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
)

// Record is one entry in the trail.
type Record struct {
	ID   string    `json:"id"`
	Time time.Time `json:"time"`
	// Action is also the type of the notice that announces the record.
	Action events.Type `json:"action"`
	Actor  Actor       `json:"actor"`
	// Subject is the platform id of whoever the data is about.
	Subject string  `json:"subject,omitempty"`
	Service string  `json:"service,omitempty"`
	Ticket  string  `json:"ticket,omitempty"`
	Details Details `json:"details"`

	RequestID   string `json:"request_id,omitempty"`
	TraceParent string `json:"trace_parent,omitempty"`
}

// Details are what differs between actions.
type Details struct {
	Provider string   `json:"provider,omitempty"`
	OpenID   bool     `json:"openid,omitempty"`
	Items    []string `json:"items,omitempty"`
	// Grounds say on what authority a sign-in rests, in that module's words.
	Grounds     json.RawMessage `json:"grounds,omitempty"`
	Institution string          `json:"institution,omitempty"`
	Mandate     string          `json:"mandate,omitempty"`

	// Error is the code with which a sign-in was refused.
	Error string `json:"error,omitempty"`

	// Of an evidence exchange. Country is the other state, and Documents are the SHA-256 of what was handed over.
	Exchange     string   `json:"exchange,omitempty"`
	Country      string   `json:"country,omitempty"`
	Procedure    string   `json:"procedure,omitempty"`
	EvidenceType string   `json:"evidence_type,omitempty"`
	Requester    string   `json:"requester,omitempty"`
	Issuer       string   `json:"issuer,omitempty"`
	Portal       string   `json:"portal,omitempty"`
	Outcome      string   `json:"outcome,omitempty"`
	Documents    []string `json:"documents,omitempty"`

	Admin *Admin `json:"admin,omitempty"`
}

// Actor is who acted: person:<platform id>, service:<pid>, portal:<id>, admin:<id>, authority:<its id in the message>,
// register, or anonymous.
type Actor string

// Anonymous is a person who has not signed in.
const Anonymous Actor = "anonymous"

// Register is the migration register, whose corrections the platform follows.
const Register Actor = "register"

// Person returns the actor with that platform id.
func Person(id string) Actor {
	if id == "" {
		return Anonymous
	}
	return Actor("person:" + id)
}

// Service returns the actor with that pid.
func Service(pid string) Actor { return Actor("service:" + pid) }

// Portal returns the actor that collects evidence.
func Portal(id string) Actor { return Actor("portal:" + id) }

// Authority returns the actor that asks for evidence.
func Authority(id string) Actor { return Actor("authority:" + id) }

// Stamped completes a record with its id, the time and the request that caused it.
func (r Record) Stamped(ctx context.Context, now time.Time) Record {
	r.ID, r.Time = uuid.Must(uuid.NewV7()).String(), now.UTC()
	r.RequestID, r.TraceParent = telemetry.RequestID(ctx), telemetry.TraceParent(ctx)
	return r
}

// Notice returns the event that announces the record.
func (r Record) Notice() events.Notice {
	data, _ := json.Marshal(events.Audited{AuditID: r.ID, Service: r.Service}) // two strings cannot fail
	return events.Notice{ID: r.ID, Type: r.Action, Time: r.Time, Data: data, TraceParent: r.TraceParent}
}
