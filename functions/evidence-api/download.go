package evidenceapi

import (
	"net/http"
	"path"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// fileName is the end of a document's address.
func fileName(number, id, mediaType string) string {
	return number + "_" + id + web.Extension(mediaType)
}

func (a *api) download(w http.ResponseWriter, r *http.Request, portal caller) error {
	ctx, name := r.Context(), r.PathValue("name")
	number, id, _ := strings.Cut(strings.TrimSuffix(name, path.Ext(name)), "_")
	retrieval, err := a.own(ctx, portal, number, evidence.ErrDocumentUnknown)
	if err != nil {
		return err
	}
	var part evidence.Part
	var data []byte
	// The file is read inside the change, so that one which cannot be had is not audited as downloaded.
	_, err = a.Retrievals.Update(ctx, retrieval.ID, func(retrieval *retrieve.Retrieval) (err error) {
		if part, err = retrieval.Download(audit.Portal(portal.ID), id, a.Now()); err == nil && data == nil {
			data, err = a.Document(ctx, part.File)
		}
		return err
	})
	if err != nil {
		return err
	}
	web.SendFile(w, "attachment", "evidence-"+id+web.Extension(part.MediaType), web.KnownType(part.MediaType), data)
	return nil
}
