package pdf

import (
	"encoding/base64"
	"fmt"
	"image"
	_ "image/gif" // these are the formats that folio reads
	_ "image/jpeg"
	_ "image/png"
	"io"
	"net/url"
	"strings"

	_ "golang.org/x/image/webp" // and this
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// maxPixels bounds what folio unpacks, at up to 16 bytes a pixel. It takes a JPEG as it is.
const maxPixels = 25_000_000

const drawing = "data:image/svg"

// mendImages writes each image's base64 plainly.
func mendImages(body *html.Node) error {
	for _, img := range all(body, atom.Img) {
		kind, data, _ := strings.Cut(attribute(img, "src"), ",")
		if !strings.HasPrefix(kind, "data:") || strings.HasPrefix(kind, drawing) {
			continue
		}
		// xsltproc writes the line breaks in an address as %0A.
		if plain, err := url.PathUnescape(data); err == nil {
			data = plain
		}
		data = plainBase64(data)
		_, format, err := image.DecodeConfig(decoded(data))
		if err != nil || !strings.Contains(kind, ";base64") {
			return &Refusal{Reason: "an image is not PNG, JPEG, GIF or WebP in base64", Cause: err}
		}
		setAttribute(img, "src", "data:image/"+format+";base64,"+data)
	}
	return nil
}

// checkPixels counts them before folio makes room for them: in images, in drawings and in styles.
func checkPixels(root *html.Node) error {
	pixels := 0
	for node := range root.Descendants() {
		source := attribute(node, "src")
		if kind, data, _ := strings.Cut(source, ","); strings.HasPrefix(kind, drawing) && strings.Contains(kind, ";base64") {
			markup, _ := io.ReadAll(decoded(plainBase64(data))) // folio reports one that it cannot read
			source = string(markup)
		}
		pixels += pixelsIn(source) + pixelsIn(attribute(node, "style"))
		if node.Parent.DataAtom == atom.Style {
			pixels += pixelsIn(node.Data)
		}
	}
	if pixels > maxPixels {
		return &Refusal{Reason: fmt.Sprintf("the images that are not JPEG are past the limit of %d million pixels", maxPixels/1_000_000)}
	}
	return nil
}

// pixelsIn adds up the images that a text holds in base64.
func pixelsIn(text string) (pixels int) {
	for _, data := range strings.Split(text, ";base64,")[1:] {
		if end := strings.IndexAny(data, `"')`); end >= 0 {
			data = data[:end]
		}
		if size, format, err := image.DecodeConfig(decoded(plainBase64(data))); err == nil && format != "jpeg" {
			pixels += min(min(size.Width, maxPixels+1)*min(size.Height, maxPixels+1), maxPixels+1)
		}
	}
	return pixels
}

func plainBase64(data string) string {
	return strings.TrimRight(strings.Join(strings.Fields(data), ""), "=")
}

func decoded(data string) io.Reader {
	return base64.NewDecoder(base64.RawStdEncoding, strings.NewReader(data))
}
