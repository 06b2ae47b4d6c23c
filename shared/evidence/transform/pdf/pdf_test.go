package pdf

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/carlos7ags/folio/reader"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/font/sfnt"
)

func words(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "žodis%d ", i)
	}
	return text.String()
}

func printed(t *testing.T, page string) ([]byte, error) {
	return Printer{}.Print(t.Context(), Source{HTML: []byte(page), Language: "lt", Now: time.Now()})
}

func TestWhatFolioWouldLoseIsPrinted(t *testing.T) {
	for _, row := range []struct{ name, page, shows string }{
		{"missing glyphs", "<p>Nguye\u0302\u0303n z\u030C", "Nguy[U+1EC5]nž"},
		{"a tall row", "<table><thead><tr><th>A<th>B</thead><tr><td>1<td>" + words(1000) + "<tr><td>2<td>last</table>", "žodis999AB2last"},
		{"a tall inner table", "<table><tr><td>a<td><table>" + strings.Repeat("<tr><td>b", 80) + "<tr><td>last</table></table>", "blast"},
		{"a long word", "<table><tr><td>" + strings.Repeat("W", 300) + "<td>last</table>", strings.Repeat("W", 300) + "last"},
		{"spanned rows", "<table>" + strings.Repeat("<tr><td rowspan=3>a<td>b<tr><td>c<tr><td>d", 40) + "<tr><td colspan=2>last", "abcdlast"},
		{"a footer before the body", "<table><caption>ą</caption><tfoot><tr><td>ę</tfoot><tr><td>č<td></table>", "ąčę"},
		{"lettered items", `<ol type="a"><li>x<li value="2">y</ol><ol type="I" start="4"><li>z</ol>`, "a.xb.yIV.z"},
		{"a drawing", "<p>a</p>" + svg(`<rect width="9" height="9"/>`) + "<p>b", "ab"},
		{"other fonts", `<style>p{font-family:Arial} @page{@top-left{content:"ū";font-family:Arial}}</style>
			<p>ą<code>č</code><pre>ę</pre><dl><dt>ė<dd>į</dl><figure><figcaption>š</figcaption></figure>`, "ąčęėįš"},
	} {
		file, err := printed(t, row.page)
		require.NoError(t, err, row.name)
		document, err := reader.Parse(file)
		require.NoError(t, err)
		var text strings.Builder
		for i := range document.PageCount() {
			page, err := document.Page(i)
			require.NoError(t, err)
			spans, err := page.TextSpans()
			require.NoError(t, err)
			for _, span := range spans {
				if span.Y > 40 { // above the page's number
					text.WriteString(strings.TrimSpace(span.Text))
				}
			}
		}
		require.Contains(t, text.String(), row.shows, row.name)
	}
}

// picture is a PNG in base64.
func picture(t *testing.T, width, height int) string {
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, image.NewGray(image.Rect(0, 0, width, height))))
	return base64.StdEncoding.EncodeToString(file.Bytes())
}

func img(data string) string { return `<img src="data:image/png;base64,` + data + `">` }

func svg(content string) string {
	markup := `<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20">` + content + `</svg>`
	return `<img src="data:image/svg+xml;base64,` + base64.StdEncoding.EncodeToString([]byte(markup)) + `">`
}

func TestATallImageFitsOnItsPage(t *testing.T) {
	data := picture(t, 80, 300)
	for _, written := range []string{data, data[:40] + "%0A%20" + data[40:], data[:40] + "\r\n" + data[40:]} {
		file, err := printed(t, "<p>a</p>"+img(written))
		require.NoError(t, err)
		document, err := reader.Parse(file)
		require.NoError(t, err)
		page, err := document.Page(document.PageCount() - 1)
		require.NoError(t, err)
		content, err := page.ContentStream()
		require.NoError(t, err)
		placed := regexp.MustCompile(`(\S+) 0 0 (\S+) \S+ (\S+) cm\s+/\S+ Do`).FindSubmatch(content)
		require.NotNil(t, placed, "%s", content)
		var width, height, bottom float64
		_, err = fmt.Sscan(string(bytes.Join(placed[1:], []byte(" "))), &width, &height, &bottom)
		require.NoError(t, err)
		require.Positive(t, bottom)
		require.Less(t, bottom+height, page.Height)
		require.InDelta(t, 80.0/300, width/height, 0.01)
	}
}

func TestAHeadingAtTheFootOfAPageIsNotTakenForLost(t *testing.T) {
	for height := 690; height < 720; height += 3 {
		_, err := printed(t, fmt.Sprintf(`<div style="height:%dpt">a</div><h1>Pažyma</h1><p>b`, height))
		require.NoError(t, err, height)
	}
}

func TestAPageThatCannotBePrintedWholeIsRefused(t *testing.T) {
	large := "data:image/png;base64," + picture(t, 5001, 5000)
	for _, row := range []struct{ page, reason string }{
		{`<p>a<p style="display:none">žodis`, "missing"},
		{`<p style="white-space:nowrap">` + words(100), "missing"},
		{`<table><tr><td style="font-size:40pt">` + words(150), "missing"},
		{`<p>a<p style="display:none">1`, "missing"},
		{`<p>`, "empty"},
		{`<input value="žodis">`, "<input>"},
		{`<svg><text>žodis</text></svg>`, "<svg>"},
		{`<ol reversed><li>žodis<li>b</ol>`, "reverse"},
		{`<ol><li>žodis<li value="9">b</ol>`, "skip a number"},
		{`<p>a<img src="data:image/png;base64,žodis">`, "not PNG"},
		{"<p>a" + strings.Repeat(img(picture(t, 3000, 3000)), 3), "25 million pixels"},
		{`<p style="background-image:url(` + large + `)">a`, "25 million pixels"},
		{`<style>p{background-image:url('` + large + `')}</style><p>a`, "25 million pixels"},
		{"<p>a" + svg(`<image href="`+large+`"/>`), "25 million pixels"},
		{strings.Repeat("<br>", maxElements+1), "limit"},
		{strings.Repeat("a", maxCharacters+1), "limit"},
	} {
		_, err := printed(t, row.page)
		require.ErrorAs(t, err, new(*Refusal), "%.60s", row.page)
		require.ErrorContains(t, err, row.reason)
		require.NotContains(t, err.Error(), "žodis")
	}
}

func TestEveryFontHasTheRegularOnesCharacters(t *testing.T) {
	var scratch sfnt.Buffer
	for name, file := range fonts {
		other, err := sfnt.Parse(file)
		require.NoError(t, err)
		for r := range rune(0x10000) {
			want, _ := regular().GlyphIndex(&scratch, r)
			if got, _ := other.GlyphIndex(&scratch, r); want != 0 && got == 0 {
				t.Errorf("%s lacks %U", name, r)
			}
		}
	}
}

func FuzzPrepare(f *testing.F) {
	f.Add(`<table><caption>a</caption><thead><tr><th colspan=2>b</thead><tr><td rowspan=9>c<td><table><tr></table></table>`)
	f.Fuzz(func(t *testing.T, source string) {
		if _, text, err := prepare([]byte(source)); err == nil {
			require.NotContains(t, text, "\u1EC5")
		}
	})
}
