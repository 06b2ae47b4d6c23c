package dataservices

import (
	"io"
	"net/http"

	"github.com/vartai-gateway/vartai/infra/sandbox"
)

// ClassifierPath is the address of a simulated source from which a classifier can be synchronised.
const ClassifierPath = sandbox.StartPath + "classifiers/study-forms"

const studyForms = `{"values": {
  "NL": {"lt": "Nuolatinės studijos", "en": "Full-time studies"},
  "I": {"lt": "Ištęstinės studijos", "en": "Part-time studies"}
}}
`

// AddClassifierSource serves a code list.
func AddClassifierSource(mux *sandbox.Server) error {
	mux.API("data-services", "GET "+ClassifierPath, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, studyForms)
	})
	return nil
}
