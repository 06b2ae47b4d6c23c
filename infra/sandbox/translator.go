package sandbox

import (
	"fmt"

	"github.com/vartai-gateway/vartai/shared/evidence/transform/translator"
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
	mux.api("translator", "POST "+TranslatorPath, inJSON(func(q translator.Question) translator.Answer {
		for i, text := range q.Texts {
			q.Texts[i] = fmt.Sprintf("[%s→%s] %s", q.From, q.To, text)
		}
		return translator.Answer{Texts: q.Texts}
	}))
	return nil
}
