package sandbox

import (
	"io"
	"net/http"
)

// ClassifierPath is the address of a simulated source from which a classifier can be synchronised.
const ClassifierPath = StartPath + "classifiers/study-forms"

const studyForms = `{"values": {
  "NL": {"lt": "Nuolatinės studijos", "en": "Full-time studies"},
  "I": {"lt": "Ištęstinės studijos", "en": "Part-time studies"}
}}
`

func addClassifierSource(mux *pages) error {
	mux.api("data-services", "GET "+ClassifierPath, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, studyForms)
	})
	return nil
}
