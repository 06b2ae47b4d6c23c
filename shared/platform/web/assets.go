package web

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"net/http"
	"path"
	"sync"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

//go:embed assets
var assets embed.FS

var assetTypes = map[string]string{
	".css": "text/css; charset=utf-8",
	".js":  "text/javascript; charset=utf-8",
	".svg": "image/svg+xml",
}

// assetsVersion goes into the layout's links, so that browsers can keep the files for long.
var assetsVersion = sync.OnceValue(func() string {
	h := sha256.New()
	entries, _ := assets.ReadDir("assets")
	for _, entry := range entries {
		file, _ := assets.ReadFile("assets/" + entry.Name())
		h.Write(file)
	}
	return hex.EncodeToString(h.Sum(nil)[:6])
})

// ServeAsset answers with the stylesheet, script or image that the path's {file} names.
func ServeAsset(v *Visit) error {
	name := v.Request.PathValue("file")
	file, err := assets.ReadFile("assets/" + name)
	if err != nil {
		return fault.NotFound
	}
	h := v.Writer.Header()
	h.Set("Content-Type", assetTypes[path.Ext(name)])
	if v.Field("v") == assetsVersion() {
		h.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	Send(v.Writer, http.StatusOK, file)
	return nil
}
