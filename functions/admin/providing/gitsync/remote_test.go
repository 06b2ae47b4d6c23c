//go:build full

package gitsync

import (
	"bytes"
	"io"
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/transform"
)

// serve has Git's own server serve a repository with some files. As Azure DevOps does, it refuses a client without multi_ack.
func serve(t *testing.T, contents map[string]string) (remote Remote, git func(...string) string) {
	program, err := exec.LookPath("git")
	require.NoError(t, err)
	folder := t.TempDir()
	git = func(args ...string) string {
		command := exec.CommandContext(t.Context(), program, append([]string{"-c", "user.name=Test", "-c", "user.email=test@vartai.example"}, args...)...)
		command.Dir = folder
		out, err := command.CombinedOutput()
		require.NoError(t, err, "%s", out)
		return string(out)
	}
	for name, content := range contents {
		require.NoError(t, os.MkdirAll(filepath.Join(folder, filepath.Dir(name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	git("init", "-b", "main")
	git("add", ".")
	git("commit", "-m", "Start")
	git("config", "core.bare", "true")
	backend := &cgi.Handler{Path: program, Args: []string{"http-backend"}, Env: []string{"GIT_PROJECT_ROOT=" + folder, "GIT_HTTP_EXPORT_ALL=1", "REMOTE_USER=vartai"}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if strings.HasSuffix(r.URL.Path, "/git-upload-pack") && !bytes.Contains(body, []byte("multi_ack")) {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		r.Body, r.ContentLength, r.TransferEncoding = io.NopCloser(bytes.NewReader(body)), int64(len(body)), nil
		backend.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return Remote{URL: server.URL + "/.git", Branch: "main"}, git
}

// exportInto returns the folder's files after an export to a repository that held the given ones.
func exportInto(t *testing.T, contents map[string]string) []string {
	remote, git := serve(t, contents)
	checkout, err := remote.Open(t.Context())
	require.NoError(t, err)
	require.NoError(t, checkout.Put(catalogue.Transformation{ID: "thanks", Chain: transform.Chain{Steps: []transform.Step{{Stylesheet: "<sheet/>"}}}}))
	require.NoError(t, checkout.Push(t.Context(), "Export", "Test", "test@vartai.example", time.Now()))
	return strings.Fields(git("ls-tree", "-r", "--name-only", "main:thanks"))
}

func TestAnExportIsWholeWhateverTheRepositoryIgnores(t *testing.T) {
	require.Equal(t, []string{"stylesheets/thanks.1.xsl", "transformations.yaml"}, exportInto(t, map[string]string{".gitignore": "stylesheets/\n"}))
}

func TestAnExportLeavesPeoplesOwnFiles(t *testing.T) {
	require.Equal(t, []string{"README.md", "stylesheets/thanks.1.xsl", "transformations.yaml"},
		exportInto(t, map[string]string{"thanks/README.md": "a", "thanks/transformations.yaml": "b", "thanks/stylesheets/thanks.2.xsl": "c"}))
}
