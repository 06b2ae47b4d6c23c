package accesspoint

import (
	_ "embed"
	"encoding/base64"
	"io"
	"net/http"
	"text/template"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

// The envelopes are written apart from the client's, so that one's mistake cannot hide the other's.
//
//go:embed envelopes.xml.tmpl
var source string

var envelopes = template.Must(template.New("").Funcs(template.FuncMap{
	"instant": func(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") },
}).Parse(source))

// reply is a Fault, or else the element Name with whichever content is set.
type reply struct {
	Fault    *domibus.Fault
	Name     string
	Message  *ebms.Message // for the header
	Payloads []ebms.Part
	IDs      []string
	Status   string
	Errors   []sendError
	raw      []byte
}

// write streams, and so states no length, like Domibus. It ignores errors: they mean that the caller has gone.
func (r reply) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", domibus.ContentType)
	switch {
	case r.raw != nil:
		_, _ = w.Write(r.raw)
	case r.Fault != nil:
		w.WriteHeader(http.StatusInternalServerError)
		_ = envelopes.ExecuteTemplate(w, "fault", r.Fault)
	default:
		_ = envelopes.ExecuteTemplate(w, "start", r) //nolint:gosec // the template is fixed, and escapes what callers send
		for _, p := range r.Payloads {
			writePayload(w, p)
		}
		_ = envelopes.ExecuteTemplate(w, "end", r) //nolint:gosec // the template is fixed, and escapes what callers send
	}
}

func writePayload(w io.Writer, p ebms.Part) {
	_ = envelopes.ExecuteTemplate(w, "payload", p)
	encoder := base64.NewEncoder(base64.StdEncoding, w)
	_, _ = encoder.Write(p.Data)
	_ = encoder.Close()
	_, _ = io.WriteString(w, "</value></payload>")
}
