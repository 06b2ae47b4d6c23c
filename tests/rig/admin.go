package rig

import (
	"bytes"
	"encoding/json"
	"maps"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// AdminPassword is that of everyone whom Hire makes.
const AdminPassword = "bandomasis"

// Admin is an administrator at their browser.
type Admin struct {
	*Browser
	Who staff.Administrator
}

// Hire stores a new administrator: an internal one if the institution is empty, and with every
// right of their kind if none is named.
func (p *Platform) Hire(lastName, institution string, rights ...staff.Right) staff.Administrator {
	p.T.Helper()
	id := uuid.NewString()
	a := must(staff.Administrator{
		ID: id, PersonalCode: signin.PersonalCode(NewPersonalCode()), FirstName: "Žemyna", LastName: lastName, Email: id + "@vartai.example",
		Institution: institution, Rights: rights, ChangedAt: p.Now(),
	}.WithPassword(AdminPassword))
	if len(rights) == 0 {
		a.Rights = a.Kind().Rights()
	}
	require.NoError(p.T, p.SQL().SeedAdministrator(p.T.Context(), a))
	return a
}

// SignedIn hires an administrator and signs them in, in English.
func (p *Platform) SignedIn(institution string, rights ...staff.Right) *Admin {
	p.T.Helper()
	a := &Admin{p.Browser(), p.Hire("Bandytoja", institution, rights...)}
	a.SignIn(a.Who.Email, AdminPassword)
	require.Contains(p.T, a.TextOf("who"), a.Who.Name(), a.Text())
	return a
}

// SignIn tries a password.
func (a *Admin) SignIn(email, password string) *Admin {
	a.platform.T.Helper()
	return a.Go(console.SignInPath + "?language=en").Save(url.Values{"email": {email}, "password": {password}})
}

// Go opens a path.
func (a *Admin) Go(path string) *Admin {
	a.platform.T.Helper()
	a.Open(a.platform.URL + path)
	return a
}

// Follow opens the first link whose text holds label.
func (a *Admin) Follow(label string) *Admin {
	a.platform.T.Helper()
	require.NotEmpty(a.platform.T, a.Link(label), "no link %q in: %s", label, a.Text())
	a.Open(a.Link(label))
	return a
}

// Do changes some fields and presses a button: next, back, search, a Button's name or a Post link's path.
func (a *Admin) Do(button string, fields url.Values) *Admin {
	a.platform.T.Helper()
	form := a.Form("do", button)
	maps.Copy(form.Fields, fields)
	a.Submit(form)
	return a
}

// Save submits a form or a confirmation.
func (a *Admin) Save(fields url.Values) *Admin {
	a.platform.T.Helper()
	return a.Do("save", fields)
}

// Upload is Do with files, by field.
func (a *Admin) Upload(button string, fields url.Values, files map[string][]byte) *Admin {
	a.platform.T.Helper()
	form, body := a.Form("do", button), new(bytes.Buffer)
	maps.Copy(form.Fields, fields)
	parts := multipart.NewWriter(body)
	for name, values := range form.Fields {
		for _, value := range values {
			require.NoError(a.platform.T, parts.WriteField(name, value))
		}
	}
	for name, data := range files {
		must(must(parts.CreateFormFile(name, "upload")).Write(data))
	}
	require.NoError(a.platform.T, parts.Close())
	request := must(http.NewRequestWithContext(a.platform.T.Context(), http.MethodPost, form.Action, body))
	request.Header.Set("Content-Type", parts.FormDataContentType())
	a.arrive(a.Client.Load(request))
	return a
}

// Saved requires that the last form was accepted.
func (a *Admin) Saved() *Admin {
	a.platform.T.Helper()
	require.NotEmpty(a.platform.T, a.TextOf("notice"), "status %d: %s", a.Status, a.Text())
	return a
}

// Trail returns what the audit trail holds of the administrator, oldest first.
func (a *Admin) Trail() (trail []audit.Admin) {
	t := a.platform.T
	rows := must(a.platform.SQL().DB.QueryContext(t.Context(), `SELECT details FROM audit_records WHERE action = $1 AND actor = $2 ORDER BY id`,
		string(events.AdminActed), string(audit.Administrator(a.Who.ID))))
	defer rows.Close()
	for rows.Next() {
		var raw []byte
		var details audit.Details
		require.NoError(t, rows.Scan(&raw))
		require.NoError(t, json.Unmarshal(raw, &details))
		trail = append(trail, *details.Admin)
	}
	require.NoError(t, rows.Err())
	return trail
}

// LastAudited returns the end of Trail, but for the pages that they were shown afterwards.
func (a *Admin) LastAudited() audit.Admin {
	trail := slices.DeleteFunc(a.Trail(), func(did audit.Admin) bool { return did.Action == audit.View && did.Status == audit.Succeeded })
	return trail[len(trail)-1]
}
