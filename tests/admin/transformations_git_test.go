//go:build full

package admin

import (
	"fmt"
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// serveGit serves a new bare repository with Git's own server.
func serveGit(t *testing.T) (server *httptest.Server, bare string) {
	program, err := exec.LookPath("git")
	require.NoError(t, err)
	bare = filepath.Join(t.TempDir(), "sheets.git")
	rig.Run(t, "git", "init", "-q", "--bare", "-b", "main", bare)
	backend := &cgi.Handler{Path: program, Args: []string{"http-backend"}, Env: []string{"GIT_PROJECT_ROOT=" + filepath.Dir(bare), "GIT_HTTP_EXPORT_ALL=1", "REMOTE_USER=vartai"}}
	server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, password, _ := r.BasicAuth(); password != "secret" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		backend.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server, bare
}

// UC-ADM-TRANSFORM-02
func TestTransformationsFollowGit(t *testing.T) {
	const here = "/admin/transformations/thanks"
	server, bare := serveGit(t)
	p := rig.Start(t, rig.Options{
		Config: evidenceSectionAt(server.URL) + fmt.Sprintf("\n  transformations: {git: {url: %q, username: vartai, password: git.password}}", server.URL+"/sheets.git"),
		Files:  map[string][]byte{"git.password": []byte("secret")},
	})
	a, clone := p.SignedIn(""), t.TempDir()
	git := func(args ...string) string {
		return rig.Run(t, "git", append([]string{"-C", clone, "-c", "user.name=Test", "-c", "user.email=test@vartai.example"}, args...)...)
	}
	push := func(name, content string) {
		git("pull", "-q")
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(clone, name)), 0o750))
		require.NoError(t, os.WriteFile(filepath.Join(clone, name), []byte(content), 0o600))
		git("add", ".")
		git("commit", "-qm", "Edit")
		git("push", "-q")
	}
	upload := func(word string, fields url.Values) *rig.Admin {
		return a.Upload("save", fields, map[string][]byte{"steps[0].stylesheet": []byte(stylesheetSaying("UTF-8", word))}).Saved()
	}
	syncAll := func() string { return a.Go("/admin/transformations").Follow("all with Git").Save(nil).TextOf("rows") }
	const sheet = "thanks/stylesheets/thanks.1.xsl"

	require.Contains(t, syncAll(), "no records", a.Text())
	a.Go("/admin/transformations/_new")
	upload("Ačiū", url.Values{"id": {"thanks"}, "name": {"Padėka"}, "input": {"xml"}, "git": {"yes"}, "steps[0].output": {"xml"}})
	require.Contains(t, a.TextOf("rows"), "Synchronised", a.Text())
	git("clone", "-q", bare, ".")
	require.Contains(t, git("show", "HEAD:"+sheet), "Ačiū")
	require.Contains(t, syncAll(), "thanks Synchronised")

	push(sheet, "\uFEFF"+stylesheetSaying("UTF-8", "Dėkui"))
	push("plain/transformations.yaml", "transformations: [{id: plain, name: Plain, input: xml, steps: [{kind: generic-pdf}]}]")
	push("broken/transformations.yaml", "transformations: [{id: broken, name: Broken, input: xml, steps: [{kind: magic}]}]")
	rows := syncAll()
	for _, want := range []string{"thanks Imported", "plain Imported", "broken Failed broken/transformations.yaml:1"} {
		require.Contains(t, rows, want)
	}
	require.Contains(t, a.Go(here).Follow("thanks-v2-1.xsl").Source, "Dėkui")

	push(sheet, stylesheetSaying("UTF-8", "Theirs"))
	a.Go(here + "/steps")
	require.Contains(t, upload("Ours", url.Values{"note": {"Reword"}}).TextOf("notice"), "not exported")
	require.Contains(t, syncAll(), "thanks Changed on both sides")
	require.Contains(t, a.Go(here+"/git").Save(url.Values{"winner": {"export"}}).TextOf("rows"), "Exported")
	git("pull", "-q")
	require.Contains(t, git("show", "HEAD:"+sheet), "Ours")

	a.Go(here+"/steps").Do("remove-steps[0]", nil).Do("add-steps", nil).Save(url.Values{"note": {"Print"}, "steps[0].kind": {"generic-pdf"}}).Saved()
	git("pull", "-q")
	require.Equal(t, []string{"thanks/transformations.yaml"}, strings.Fields(git("ls-files", "thanks")))
	git("fsck", "--strict")

	push("notes/README.md", "Someone else's")
	a.Go("/admin/transformations/_new")
	upload("Ačiū", url.Values{"id": {"notes"}, "name": {"Pastabos"}, "input": {"xml"}, "git": {"yes"}, "steps[0].output": {"xml"}})
	require.Contains(t, a.Follow("with Git").Save(nil).TextOf("problems"), "not a transformation's folder")
	git("pull", "-q")
	require.Equal(t, []string{"notes/README.md"}, strings.Fields(git("ls-files", "notes")), "a folder that is no transformation's is left alone")

	server.Close()
	require.Contains(t, a.Go(here+"/edit").Save(url.Values{"name": {"Thanks"}}).Saved().TextOf("facts"), "Not exported")
	require.Contains(t, a.Follow("with Git").Save(nil).TextOf("problems"), "cannot be read")
}
