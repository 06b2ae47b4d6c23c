package web

import (
	"mime"
	"net/http"
	"strings"
)

// documentTypes say how a browser is shown each format. XML and JSON go as plain text, since XML
// can hold a page. Whatever is not listed, SVG and HTML among it, is only downloaded.
var documentTypes = map[string]struct{ extension, shownAs string }{
	"application/pdf":  {".pdf", "application/pdf"},
	"application/xml":  {".xml", "text/plain; charset=utf-8"},
	"text/xml":         {".xml", "text/plain; charset=utf-8"},
	"application/json": {".json", "text/plain; charset=utf-8"},
	"image/jpeg":       {".jpg", "image/jpeg"},
	"image/png":        {".png", "image/png"},
	"image/svg+xml":    {".svg", ""},
}

// Extension returns the ending of a file name for a media type.
func Extension(mediaType string) string {
	if known, ok := documentTypes[strings.ToLower(mediaType)]; ok {
		return known.extension
	}
	return ".bin"
}

// KnownType returns a media type if it is a document's, and else that of any bytes.
func KnownType(mediaType string) string {
	if _, ok := documentTypes[strings.ToLower(mediaType)]; ok {
		return strings.ToLower(mediaType)
	}
	return "application/octet-stream"
}

// ShowDocument answers with a document, unchanged, in such a way that nothing in it can act in our origin.
func (v *Visit) ShowDocument(name, mediaType string, data []byte) error {
	disposition, contentType := "inline", documentTypes[strings.ToLower(mediaType)].shownAs
	if contentType == "" {
		disposition, contentType = "attachment", "application/octet-stream"
	}
	SendFile(v.Writer, disposition, name+Extension(mediaType), contentType, data)
	return nil
}

// SendFile answers with a file that a browser must not trust.
func SendFile(w http.ResponseWriter, disposition, name, contentType string, data []byte) {
	policy := "default-src 'none'; frame-ancestors 'none'"
	if contentType != "application/pdf" { // browsers' PDF viewers refuse a sandbox, and have an origin of their own
		policy += "; sandbox"
	}
	h := w.Header()
	h.Set("Content-Type", contentType)
	h.Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": name}))
	h.Set("Content-Security-Policy", policy)
	h.Set("Cache-Control", "no-store")
	h.Set("Referrer-Policy", "no-referrer")
	Send(w, http.StatusOK, data)
}
