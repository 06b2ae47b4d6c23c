//go:build full

package cli

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// notRun are the programs whose lines cannot run here. A function of the same name in
// testdata/shell.sh checks their arguments instead. The rest of their block does run.
var notRun = map[string]string{
	"go":      "it fetches the published module; TestGoInstallFromGitGivesAWorkingDemo installs this commit",
	"kubectl": "it needs a cluster",
	"make":    "its targets run until stopped, run this suite again, or push to a registry",
	"tofu":    "it needs a cluster; tests/deploy applies the module to an API server",
}

// programs are all else that a block finds on its path, so that no new line reaches anything unawares.
var programs = []string{"cat", "cp", "curl", "grep", "jq", "openssl", "sleep", "tee", "xsltproc"}

// reader follows one page from top to bottom, in a folder where `vartai dev` is running.
type reader struct {
	*rig.Platform
	// env is added to each block's environment.
	env []string
	// printed is the output of the last block.
	printed string
}

func TestTheManualsCommands(t *testing.T) {
	bin := t.TempDir()
	require.NoError(t, os.Symlink(rig.Build(t, "./infra/cmd/vartai"), filepath.Join(bin, "vartai")))
	for _, name := range programs {
		program, err := exec.LookPath(name)
		require.NoError(t, err)
		require.NoError(t, os.Symlink(program, filepath.Join(bin, name)))
	}

	var all string
	for _, p := range manual(t) {
		blocks := p.blocksIn("sh")
		if all += strings.Join(blocks, ""); len(blocks) == 0 {
			continue
		}
		t.Run(p.path, func(t *testing.T) {
			r := newReader(t, bin)
			for _, text := range blocks {
				r.run(text)
			}
		})
	}
	for program := range notRun {
		assert.Regexp(t, "(?m)^"+program+" ", all, "the manual no longer uses it")
	}
	for command := range scenes {
		assert.Contains(t, all, command, "the manual no longer has it")
	}
}

func newReader(t *testing.T, bin string) *reader {
	p := rig.Start(t, rig.Options{})
	t.Chdir(t.TempDir())
	for name, target := range map[string]string{".vartai": filepath.Dir(p.Service.Key), "catalogue": rig.Root("catalogue"), "terraform": rig.Root("terraform")} {
		require.NoError(t, os.Symlink(target, name))
	}
	return &reader{Platform: p, env: []string{
		"PATH=" + bin, "EDITOR=true", "VARTAI_DATABASE_URL=", "STATE=" + rig.Write(t, "state.sh", nil),
		"WHOLE_PATH=" + os.Getenv("PATH"), "CHECKOUT=" + rig.Root(), "KUBECTL=" + rig.Cache("bin", "kubectl"), "DEV_DATA=" + rig.DataDir(t, rig.Options{}),
	}}
}

// run runs a block as if in the shell that ran the ones before it.
func (r *reader) run(text string) {
	var s scene
	for command, its := range scenes {
		if strings.Contains(text, command) {
			s = its
		}
	}
	if s.before != nil {
		s.before(r)
	}

	script := fmt.Sprintf(". %q\n%s\nkeep_state", rig.Root("tests/cli/testdata/shell.sh"), strings.ReplaceAll(text, "http://127.0.0.1:8080", r.URL))
	cmd, printed := exec.CommandContext(r.T.Context(), "bash", "-c", script), &rig.Log{}
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), r.env...), printed, printed
	require.NoError(r.T, cmd.Start())
	if s.during != nil {
		s.during(r, printed)
	}
	err := cmd.Wait()
	r.printed = printed.String()
	require.NoError(r.T, err, "%s\n%s", text, r.printed)

	if s.after != nil {
		s.after(r)
	}
}

func TestAWrongArgumentIsCaughtThoughItsProgramIsNotRun(t *testing.T) {
	lines := map[string][2]string{
		"go":      {"go install github.com/vartai-gateway/vartai/infra/cmd/vartai@latest", "go install github.com/vartai-gateway/vartai/cmd/vartai@latest"},
		"kubectl": {"kubectl logs --tail=1", "kubectl logs --tale=1"},
		"make":    {"make images TAG=1", "make images TAGS=1"},
		"tofu":    {"tofu apply -var domain=a", "tofu apply -var domains=a"},
	}
	require.Equal(t, slices.Sorted(maps.Keys(notRun)), slices.Sorted(maps.Keys(lines)))
	bin := t.TempDir()
	grep, err := exec.LookPath("grep")
	require.NoError(t, err)
	require.NoError(t, os.Symlink(grep, filepath.Join(bin, "grep")))
	r := newReader(t, bin)
	for _, pair := range lines {
		r.run(fmt.Sprintf("cd terraform/examples/production\n%s\nif %s; then exit 1; fi", pair[0], pair[1]))
	}
}

// namedFile finds the certificates and keys that an example expects beside it.
var namedFile = regexp.MustCompile(`(\w+): \[?([\w-]+\.(?:crt|key))`)

func TestTheManualsConfigsAndCataloguesAreSound(t *testing.T) {
	binary, pair := rig.Build(t, "./infra/cmd/vartai"), rig.Pair("platform")
	authority := rig.Read(t, rig.Start(t, rig.Options{EmptyCatalogue: true}).LTID.Issuer.Certificate)
	for _, p := range manual(t) {
		for _, text := range p.blocksIn("yaml") {
			t.Run(p.path, func(t *testing.T) {
				example := rig.Write(t, "example.yaml", []byte(text))
				for _, found := range namedFile.FindAllStringSubmatch(text, -1) {
					content := pair.Certificate
					switch found[1] {
					case "key":
						content = pair.Key
					case "issuers", "authorities":
						content = authority
					}
					require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(example), found[2]), content, 0o600))
				}
				require.Contains(t, rig.Run(t, binary, "check", example), " is sound.")
			})
		}
	}
}

func TestTheManualsQueriesRun(t *testing.T) {
	store := rig.Start(t, rig.Options{Database: rig.Postgres(t).URL}).SQL()
	for _, p := range manual(t) {
		for _, query := range p.blocksIn("sql") {
			_, err := store.DB.ExecContext(t.Context(), query)
			assert.NoError(t, err, "in %s:\n%s", p.path, query)
		}
	}
}
