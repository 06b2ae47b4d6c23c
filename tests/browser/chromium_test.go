//go:build full

// Package browser walks the pages in Chromium, with each party on a site of its own.
//
// Set VARTAI_SCREENSHOTS to a folder to keep a picture of every page.
package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// threeSites runs a platform whose peers are cross-site to it, and to each other.
func threeSites(t *testing.T, scheme, config string) *rig.Platform {
	return rig.Start(t, onThreeSites(scheme, config))
}

func onThreeSites(scheme, config string) rig.Options {
	return rig.Options{Config: config, TLS: scheme == "https", Sites: func(port string) sandbox.Sites {
		site := func(name string) string { return scheme + "://" + name + ".test:" + port }
		return sandbox.Sites{Platform: site("platform"), Service: site("service"), Bank: site("bank")}
	}}
}

type tab struct {
	t   *testing.T
	ctx context.Context //nolint:containedctx // chromedp keeps a tab in its context
}

func newTab(t *testing.T) *tab {
	binary, err := exec.LookPath("chromium")
	require.NoError(t, err)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(binary), chromedp.IgnoreCertErrors,
		chromedp.Flag("host-resolver-rules", "MAP *.test 127.0.0.1, MAP * ~NOTFOUND"),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopClock := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, stopTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { stopTab(); stopBrowser(); stopClock() })
	b := &tab{t, ctx}
	b.do()
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, steps...))
}

func (b *tab) open(url string) { b.t.Helper(); b.do(chromedp.Navigate(url)) }

func (b *tab) javaScript(on bool) {
	_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !on})
	require.NoError(b.t, err)
}

func eval[T any](b *tab, script string) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	require.NoError(b.t, err)
	return result
}

// await waits for a loaded page that has the element. It polls, as pages may pass on the way.
func (b *tab) await(selector string) {
	b.t.Helper()
	script := fmt.Sprintf(`document.readyState == "complete" && !window.left && document.querySelector(%q) != null`, selector)
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		if there, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script)); there {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("no %s at %s", selector, eval[string](b, `location.href + "\n" + document.body.innerText`))
		}
	}
}

// click presses an element with the mouse, and expects to leave the page.
func (b *tab) click(selector string) {
	b.t.Helper()
	b.await(selector)
	at := eval[[2]float64](b, fmt.Sprintf(`{ window.left = true; const e = document.querySelector(%q); e.scrollIntoView({block: "center"});
		const r = e.getClientRects()[0]; [r.x + r.width / 2, r.y + r.height / 2] }`, selector))
	b.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	b.await(selector)
	return eval[string](b, fmt.Sprintf(`document.querySelector(%q).innerText`, selector))
}

// audit checks the page that has the element at desktop and phone width: its language, that it
// has its stylesheet and fits the screen, and axe-core's rules.
func (b *tab) audit(name, language, selector string) {
	b.t.Helper()
	b.await(selector)
	require.Equal(b.t, language, eval[string](b, `document.documentElement.lang`), name)
	require.Equal(b.t, "flex", eval[string](b, `getComputedStyle(document.body).display`), name)
	eval[bool](b, string(rig.Read(b.t, rig.Cache("node/node_modules/axe-core/axe.min.js")))+";true")
	for _, width := range []int64{320, 1280} {
		b.do(chromedp.EmulateViewport(width, 800))
		require.LessOrEqual(b.t, eval[int64](b, `document.documentElement.scrollWidth`), width, name)
		require.Empty(b.t, eval[[]string](b, `axe.run({preload: false, rules: {"target-size": {enabled: true}}}).then(
			r => r.violations.map(v => v.id + ": " + v.nodes.map(n => n.html).join(" ")))`), "%s at %d px", name, width)
		if dir := os.Getenv("VARTAI_SCREENSHOTS"); dir != "" {
			picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
			require.NoError(b.t, err)
			file := fmt.Sprintf("%s-%s-%d.png", strings.ReplaceAll(name, " ", "-"), language, width)
			require.NoError(b.t, os.WriteFile(filepath.Join(dir, file), picture, 0o600))
		}
	}
}

// inBothLanguages runs a walk in Lithuanian over HTTPS and in English over plain HTTP, since
// cookies cross sites in a different way in each.
func inBothLanguages(t *testing.T, config string, walk func(t *testing.T, p *rig.Platform, b *tab, language string)) {
	for language, scheme := range map[string]string{"lt": "https", "en": "http"} {
		t.Run(language, func(t *testing.T) {
			p, b := threeSites(t, scheme, config), newTab(t)
			for _, url := range []string{p.Bank.LoginURL + "&", p.Service.URL + "?", p.StartURL + "?"} {
				b.open(url + "language=" + language)
			}
			walk(t, p, b, language)
		})
	}
}
