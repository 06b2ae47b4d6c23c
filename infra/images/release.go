package images

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/go-containerregistry/pkg/authn"
	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/remote"
)

// What a release leaves in its folder.
const (
	LayoutName  = "oci"
	DigestsName = "images.json"
)

// unpushed starts the references of images that are only in the layout. No cluster can pull them.
const unpushed = "localhost/vartai"

// Release says what to make, and where to put it.
type Release struct {
	// Root is the checkout, and Out the folder for the layout and the digests file.
	Root, Out string
	Arch      string
	// Sysroot is the root of a Linux for Arch, from which helper programs are taken. Empty means this machine's.
	Sysroot string
	// Registry, if set, is a repository prefix to push to, such as registry.example/vartai.
	Registry, Tag string
	Progress      io.Writer
}

// Make builds every image into an OCI layout, pushes them if there is a registry, and writes
// their references, by digest, for Terraform.
func (r Release) Make(ctx context.Context) error {
	dir := filepath.Join(r.Out, LayoutName)
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	local, err := layout.Write(dir, empty.Index)
	if err != nil {
		return err
	}
	references := map[string]string{}
	for _, program := range Programs() {
		image, err := program.Build(ctx, r.Root, r.Arch, r.Sysroot)
		if err != nil {
			return err
		}
		if err := local.AppendImage(image,
			layout.WithAnnotations(map[string]string{"org.opencontainers.image.ref.name": program.Name})); err != nil {
			return err
		}
		if references[program.Name], err = r.publish(ctx, program, image); err != nil {
			return err
		}
		fmt.Fprintln(r.Progress, references[program.Name])
	}
	file, err := json.MarshalIndent(references, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(r.Out, DigestsName), append(file, '\n'), 0o644) //nolint:gosec // digests are public
}

func (r Release) publish(ctx context.Context, program Program, image v1.Image) (reference string, err error) {
	digest, err := image.Digest()
	if err != nil {
		return "", err
	}
	repository := cmp.Or(strings.TrimSuffix(r.Registry, "/"), unpushed) + "/" + program.Name
	if r.Registry != "" {
		// Strict validation keeps a name with no host from going to Docker Hub.
		tag, err := name.NewTag(repository+":"+r.Tag, name.StrictValidation)
		if err != nil {
			return "", fmt.Errorf("the registry must be a host and a path, such as registry.example/vartai: %w", err)
		}
		if err := remote.Write(tag, image, remote.WithContext(ctx), remote.WithAuthFromKeychain(authn.DefaultKeychain)); err != nil {
			return "", fmt.Errorf("pushing %s: %w", tag, err)
		}
	}
	return repository + "@" + digest.String(), nil
}
