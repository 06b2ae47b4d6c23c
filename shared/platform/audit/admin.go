package audit

// Admin is what an administrator did or tried.
type Admin struct {
	Action Action `json:"action_type"`
	// Resource is a type, such as USER.
	Resource   string `json:"resource_type"`
	ResourceID string `json:"resource_id,omitempty"`
	Status     Status `json:"status"`
	// Error is the code of the fault, if the status is Failed.
	Error string `json:"error,omitempty"`
	IP    string `json:"ip_address,omitempty"`
	Path  string `json:"request_path"`
	// User is the administrator's e-mail address, and Name their name, at the time.
	User string `json:"username"`
	Name string `json:"name,omitempty"`
	// Body holds the form's fields, without secrets.
	Body map[string]string `json:"request_body,omitempty"`
}

// maxValue is the most characters of one value that the trail keeps.
const maxValue = 2000

// Shortened returns as much of an administrator's text as the trail keeps.
func Shortened(text string) string {
	if letters := []rune(text); len(letters) > maxValue {
		return string(letters[:maxValue]) + "…"
	}
	return text
}

// Status says how an action ended.
type Status string

// The statuses.
const (
	Succeeded Status = "SUCCESS"
	Failed    Status = "ERROR"
)

// Action is a type of administrator's action.
type Action string

// The actions.
const (
	Create   Action = "CREATE"
	Update   Action = "UPDATE"
	Delete   Action = "DELETE"
	Enable   Action = "ENABLE"
	Disable  Action = "DISABLE"
	Archive  Action = "ARCHIVE"
	Execute  Action = "EXECUTE"
	Sync     Action = "SYNC"
	Export   Action = "EXPORT"
	Preview  Action = "PREVIEW"
	Download Action = "DOWNLOAD"
	SignIn   Action = "LOGIN"
	SignOut  Action = "LOGOUT"
	// Draft is a move within a form, which saves nothing.
	Draft Action = "DRAFT"
	// View is the opening of a page. It is filed if the page shows personal data, or is refused.
	View Action = "VIEW"
)

// Administrator returns the actor with that id.
func Administrator(id string) Actor { return Actor("admin:" + id) }
