package console

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/telemetry"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff"
)

// Visit is one request from an administrator.
type Visit struct {
	*web.Visit
	Admin staff.Administrator
	// Employer is the name of an external administrator's institution.
	Employer lang.Text

	console *Console
	route   Route
	action  audit.Action
	body    map[string]string
	// handedOver is true once the handler has taken the audit record.
	handedOver bool
	// failure is one that the page itself tells of.
	failure *fault.Kind
}

// Wildcard returns a value from the path.
func (v *Visit) Wildcard(name string) string { return v.Request.PathValue(name) }

// Note adds to the body of the audit record. A form's fields are noted already.
func (v *Visit) Note(name, value string) {
	if v.body == nil {
		v.body = map[string]string{}
	}
	v.body[name] = audit.Shortened(value)
}

// Record returns the audit record of the visit's success, which the caller must file in the
// transaction that makes the change. If nobody takes it, the kit files it before replying.
func (v *Visit) Record(resourceID string) audit.Record {
	v.handedOver = true
	return v.RecordOf(v.action, v.route.Resource, resourceID)
}

// RecordOf returns a further record, of something besides the route's own action.
func (v *Visit) RecordOf(action audit.Action, resource, resourceID string) audit.Record {
	return audit.Record{Action: events.AdminActed, Actor: audit.Administrator(v.Admin.ID), Details: audit.Details{
		Institution: v.Admin.Institution,
		Admin: &audit.Admin{
			Action: action, Resource: resource, ResourceID: audit.Shortened(resourceID), Status: audit.Succeeded, Body: v.body,
			IP:   v.Request.Header.Get(web.ClientAddressHeader),
			Path: audit.Shortened(v.Request.URL.EscapedPath()), User: v.Admin.Email, Name: v.Admin.Name(),
		},
	}}.Stamped(v.Context(), v.console.app.Now())
}

func (v *Visit) serve(handle Handler) error {
	v.WayBack = topology.AdminPath
	reply, err := v.answer(handle)
	signedOut := errors.Is(err, signin.ErrSessionEnded) || errors.Is(err, staff.ErrNotAnAdministrator)
	if signedOut && v.Request.Method != http.MethodPost {
		return v.Redirect(SignInPath + "?" + url.Values{"next": {v.Request.URL.RequestURI()}}.Encode())
	}
	if err != nil {
		err = classify(v.console.explain(err))
		v.failure = fault.From(err).Kind
	}
	unfiled := v.file()
	if err != nil && unfiled != nil {
		v.console.app.Log.Error("a failed action was not audited", "request_id",
			telemetry.RequestID(v.Context()), "code", v.failure.Code, "cause", unfiled)
	}
	if err := cmp.Or(err, unfiled); err != nil {
		return err
	}
	return reply.send(v)
}

func (v *Visit) answer(handle Handler) (Reply, error) {
	if !v.route.Open {
		if err := v.console.identify(v); err != nil {
			return nil, err
		}
		if !v.Admin.May(v.route.Rights...) {
			return nil, staff.ErrRightLacking
		}
		if err := v.checkOwners(); err != nil {
			return nil, err
		}
	}
	return handle(v)
}

// checkOwners answers alike for what is another's and what does not exist.
func (v *Visit) checkOwners() error {
	if v.Admin.Kind() == staff.Internal {
		return nil
	}
	for _, name := range v.route.Wildcards() {
		ownerOf := v.console.owners[name]
		if ownerOf == nil {
			return fault.NotFound
		}
		if owner, err := ownerOf(v, v.Wildcard(name)); err != nil || !v.Admin.Reaches(owner) {
			return cmp.Or[error](err, fault.NotFound)
		}
	}
	return nil
}

// file audits all but a page that showed no personal data, and a change that the store has filed.
func (v *Visit) file() error {
	if v.Admin.ID == "" || v.failure == nil && (v.handedOver || v.action == audit.View && !v.route.Personal) {
		return nil
	}
	var ids []string
	for _, name := range v.route.Wildcards() {
		ids = append(ids, v.Wildcard(name))
	}
	record := v.Record(strings.Join(ids, "/"))
	if v.failure != nil {
		record.Details.Admin.Status, record.Details.Admin.Error = audit.Failed, v.failure.Code
	}
	// A request that ran out of time, or was given up, is audited too.
	return v.console.sql.FileAudit(context.WithoutCancel(v.Context()), []audit.Record{record})
}

// classify gives the stores' and the rules' errors their kinds.
func classify(err error) error {
	if objections, ok := errors.AsType[Objections](err); ok {
		return staff.ErrFormInvalid.Saying(objections.Error())
	}
	switch _, problems := errors.AsType[Problems](err); {
	case problems:
		return staff.ErrFormInvalid
	case errors.Is(err, sqlstore.ErrMissing):
		return fault.NotFound
	case errors.Is(err, sqlstore.ErrChanged):
		return fault.ChangedMeanwhile
	}
	return err
}
