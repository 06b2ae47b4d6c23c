package pdf

import (
	"encoding/base64"
	"fmt"
	"image"
	_ "image/gif" // these are the formats that folio reads
	_ "image/jpeg"
	_ "image/png"
	"net/url"
	"strings"

	_ "golang.org/x/image/webp" // and this
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// maxPixels bounds what folio unpacks, at up to 16 bytes a pixel. It takes a JPEG as it is.
const maxPixels = 25_000_000

// mendImages writes each image's base64 plainly, and counts the pixels before folio makes room for them.
func mendImages(body *html.Node) error {
	pixels := 0
	for _, img := range all(body, atom.Img) {
		kind, data, _ := strings.Cut(attribute(img, "src"), ",")
		if !strings.HasPrefix(kind, "data:") || strings.HasPrefix(kind, "data:image/svg") {
			continue
		}
		// xsltproc writes the line breaks in an address as %0A.
		if plain, err := url.PathUnescape(data); err == nil {
			data = plain
		}
		data = strings.TrimRight(strings.Join(strings.Fields(data), ""), "=")
		size, format, err := image.DecodeConfig(base64.NewDecoder(base64.RawStdEncoding, strings.NewReader(data)))
		if err != nil || !strings.Contains(kind, ";base64") {
			return &Refusal{Reason: "an image is not PNG, JPEG, GIF or WebP in base64", Cause: err}
		}
		setAttribute(img, "src", "data:image/"+format+";base64,"+data)
		if format == "jpeg" {
			continue
		}
		if pixels += min(size.Width, maxPixels+1) * min(size.Height, maxPixels+1); pixels > maxPixels {
			return &Refusal{Reason: fmt.Sprintf("the images that are not JPEG are past the limit of %d million pixels", maxPixels/1_000_000)}
		}
	}
	return nil
}
