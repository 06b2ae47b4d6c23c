package sandbox

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/wire/translator"
)

// TranslatorPath is the address of the simulated translation service.
const TranslatorPath = StartPath + "translator"

// DocumentsEntry describes what transformations use.
type DocumentsEntry struct {
	TranslatorURL string   `json:"translator_url"`
	Seal          KeyFiles `json:"seal"`
}

func prepareDocuments(dir string, sites Sites) (DocumentsEntry, error) {
	seal, err := ensurePair(dir, "seal")
	return DocumentsEntry{TranslatorURL: sites.Platform + TranslatorPath, Seal: seal}, err
}

// addTranslator serves a translator that knows no language. It marks each text, so that the author
// of a stylesheet sees what a real one would be sent.
func addTranslator(mux *pages) error {
	mux.api("translator", "POST "+TranslatorPath, func(w http.ResponseWriter, r *http.Request) {
		var q translator.Question
		if err := json.NewDecoder(r.Body).Decode(&q); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		for i, text := range q.Texts {
			q.Texts[i] = fmt.Sprintf("[%s→%s] %s", q.From, q.To, text)
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(translator.Answer{Texts: q.Texts})
	})
	return nil
}
