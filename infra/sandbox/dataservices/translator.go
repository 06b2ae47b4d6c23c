package dataservices

import (
	"fmt"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/translator"
)

// TranslatorPath is the address of the simulated translation service.
const TranslatorPath = sandbox.StartPath + "translator"

// PrepareDocuments makes the key that seals PDFs.
func PrepareDocuments(dir string, sites sandbox.Sites) (sandbox.DocumentsEntry, error) {
	seal, err := sandbox.EnsurePair(dir, "seal")
	return sandbox.DocumentsEntry{TranslatorURL: sites.Platform + TranslatorPath, Seal: seal}, err
}

// AddTranslator serves a translator that knows no language. It marks each text, so that the author
// of a stylesheet sees what a real one would be sent.
func AddTranslator(mux *sandbox.Server) error {
	mux.API("translator", "POST "+TranslatorPath, sandbox.InJSON(func(q translator.Question) translator.Answer {
		for i, text := range q.Texts {
			q.Texts[i] = fmt.Sprintf("[%s→%s] %s", q.From, q.To, text)
		}
		return translator.Answer{Texts: q.Texts}
	}))
	return nil
}
