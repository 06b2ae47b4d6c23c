// Package gitsync keeps copies of transformations in a Git repository. Each has a folder named
// by its id, which `vartai apply` takes too.
package gitsync

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"time"

	"github.com/go-git/go-billy/v5"
	"github.com/go-git/go-billy/v5/helper/iofs"
	"github.com/go-git/go-billy/v5/memfs"
	"github.com/go-git/go-billy/v5/util"
	"github.com/go-git/go-git/v5"
	"github.com/go-git/go-git/v5/config"
	"github.com/go-git/go-git/v5/plumbing"
	"github.com/go-git/go-git/v5/plumbing/object"
	"github.com/go-git/go-git/v5/plumbing/protocol/packp/capability"
	"github.com/go-git/go-git/v5/plumbing/transport"
	githttp "github.com/go-git/go-git/v5/plumbing/transport/http"
	"github.com/go-git/go-git/v5/storage/memory"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/files"
)

const entryFile = string(catalogue.Transformations) + ".yaml"

// Azure DevOps refuses a client without multi_ack. go-git hides that because it cannot negotiate
// with it, and a fresh clone, which is all that we fetch, has nothing to negotiate.
func init() { transport.UnsupportedCapabilities = []capability.Capability{capability.ThinPack} }

// Move is what brings the catalogue and the repository together.
type Move string

// The moves.
const (
	Agree    Move = "agree"
	Export   Move = "export"
	Import   Move = "import"
	Conflict Move = "conflict"
)

// Decide takes the checksums of the two sides, and the one on which they last agreed. An empty one is absent.
func Decide(ours, theirs, agreed string) Move {
	switch {
	case ours == theirs:
		return Agree
	case theirs == "", theirs == agreed:
		return Export
	case ours == "", ours == agreed:
		return Import
	}
	return Conflict
}

// Remote is a branch of a repository that is served over HTTP.
type Remote struct{ URL, Branch, Username, Password string }

// Checkout is a copy of the branch, in memory.
type Checkout struct {
	repository *git.Repository
	folder     billy.Filesystem
	auth       transport.AuthMethod
}

// Open fetches the branch. One that is not there yet is empty.
func (r Remote) Open(ctx context.Context) (_ *Checkout, err error) {
	c, branch := &Checkout{folder: memfs.New()}, plumbing.NewBranchReferenceName(r.Branch)
	if r.Username != "" {
		c.auth = &githttp.BasicAuth{Username: r.Username, Password: r.Password}
	}
	c.repository, err = git.CloneContext(ctx, memory.NewStorage(), c.folder, &git.CloneOptions{
		URL: r.URL, Auth: c.auth, ReferenceName: branch, SingleBranch: true, Tags: git.NoTags,
	})
	if !errors.Is(err, transport.ErrEmptyRemoteRepository) && !errors.Is(err, git.NoMatchingRefSpecError{}) {
		return c, err
	}
	if c.repository, err = git.InitWithOptions(memory.NewStorage(), c.folder, git.InitOptions{DefaultBranch: branch}); err == nil {
		_, err = c.repository.CreateRemote(&config.RemoteConfig{Name: git.DefaultRemoteName, URLs: []string{r.URL}})
	}
	return c, err
}

func (c *Checkout) has(id string) bool {
	_, err := c.folder.Stat(path.Join(id, entryFile))
	return err == nil
}

// IDs lists the transformations.
func (c *Checkout) IDs() (ids []string, _ error) {
	entries, err := c.folder.ReadDir("/")
	for _, entry := range entries {
		if catalogue.IsID(entry.Name()) && c.has(entry.Name()) {
			ids = append(ids, entry.Name())
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return ids, err
}

// Get returns a transformation, or the zero value if there is none.
func (c *Checkout) Get(id string) (catalogue.Transformation, error) {
	if !c.has(id) {
		return catalogue.Transformation{}, nil
	}
	name := path.Join(id, entryFile)
	set, err := files.Read(iofs.New(c.folder), "", name)
	if err != nil {
		return catalogue.Transformation{}, err
	}
	if len(set.Entries()) != 1 || len(set.Transformations) != 1 || set.Transformations[0].ID != id {
		return catalogue.Transformation{}, fmt.Errorf("%s must hold one transformation, with the id %s", name, id)
	}
	return set.Transformations[0], nil
}

// Put replaces a transformation's entry and stylesheets. Other files in its folder stay.
func (c *Checkout) Put(t catalogue.Transformation) error {
	if _, err := c.folder.Lstat(t.ID); err == nil && !c.has(t.ID) {
		return fmt.Errorf("the repository's %s is not a transformation's folder", t.ID)
	}
	tree, err := c.repository.Worktree()
	if err != nil {
		return err
	}
	contents, err := files.Render(catalogue.Of(t), catalogue.Transformations)
	err = errors.Join(err, util.RemoveAll(c.folder, path.Join(t.ID, files.StylesheetsDir)))
	for name, content := range contents {
		// Added by name, since adding all would pass in silence over what a .gitignore matches.
		file := path.Join(t.ID, name)
		err = errors.Join(err, util.WriteFile(c.folder, file, content, 0o644), tree.AddWithOptions(&git.AddOptions{Path: file, SkipStatus: true}))
	}
	return err
}

// Push commits what was put, if anything. It fails if the branch has moved since Open.
func (c *Checkout) Push(ctx context.Context, message, name, email string, now time.Time) error {
	tree, err := c.repository.Worktree()
	if err != nil {
		return err
	}
	if status, err := tree.Status(); err != nil || status.IsClean() {
		return err
	}
	if err := tree.AddWithOptions(&git.AddOptions{All: true}); err != nil {
		return err
	}
	if _, err := tree.Commit(message, &git.CommitOptions{
		All: true, Author: &object.Signature{Name: name, Email: email, When: now},
	}); err != nil {
		return err
	}
	return c.repository.PushContext(ctx, &git.PushOptions{Auth: c.auth})
}
