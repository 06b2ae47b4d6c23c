package signinredis

import (
	"encoding/json"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/signin"
)

var ticketActions = map[signin.State]events.Type{
	signin.Identified: events.SignInIdentified,
	signin.Allowed:    events.SignInAllowed,
	signin.Denied:     events.SignInDenied,
	signin.Collected:  events.SignInCollected,
	signin.Restored:   events.SessionRestored,
}

// auditOf describes a ticket's arrival in its state, if that is audited. The store calls it on
// every change, so no function can forget to. Anyone can cancel without signing in, any number
// of times, so that is only counted.
func auditOf(t signin.Ticket) (audit.Record, bool) {
	action, audited := ticketActions[t.State]
	actor := audit.Person(t.Person)
	if t.State == signin.Collected || t.State == signin.Restored {
		actor = audit.Service(t.Service)
	}
	details := audit.Details{Provider: t.Attempt.Provider, OpenID: t.Request.OpenID != nil}
	for _, item := range t.Released {
		details.Items = append(details.Items, string(item))
	}
	if t.Grounds != (signin.Grounds{}) {
		details.Grounds, _ = json.Marshal(t.Grounds) // texts and a flag cannot fail
	}
	record := audit.Record{Action: action, Actor: actor, Subject: t.Subject, Service: t.Service, Ticket: string(t.Ref()), Details: details}
	return record, audited && actor != audit.Anonymous
}
