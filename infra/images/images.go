// Package images makes an OCI image of each function, without Docker. The same source and Go
// version give the same digests.
package images

import (
	"archive/tar"
	"bytes"
	"context"
	"encoding/pem"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/types"
	"golang.org/x/crypto/x509roots/fallback/bundle"

	"github.com/vartai-gateway/vartai/shared/topology"
)

const (
	module = "github.com/vartai-gateway/vartai"
	// Entrypoint is where an image has its binary.
	Entrypoint = "/vartai"
	// UserID is not root's. OpenShift replaces it with one of its own, so all files are world-readable.
	UserID = 65532
)

// Program is what one image runs.
type Program struct {
	Name, Package string
}

// Programs lists the functions and the migration Job.
func Programs() []Program {
	programs := []Program{{"migrate", module + "/infra/cmd/migrate"}}
	for _, f := range topology.Functions {
		programs = append(programs, Program{f.Name, module + "/functions/" + f.Name + "/cmd"})
	}
	return programs
}

// Build compiles a program in the checkout at root, and returns its image. Time zones are
// compiled into the binary.
func (p Program) Build(ctx context.Context, root, arch string) (v1.Image, error) {
	binary, err := p.compile(ctx, root, arch)
	if err != nil {
		return nil, err
	}
	roots, err := layer("/etc/ssl/certs/ca-certificates.crt", 0o444, caRoots())
	if err != nil {
		return nil, err
	}
	program, err := layer(Entrypoint, 0o555, binary)
	if err != nil {
		return nil, err
	}
	image, err := mutate.ConfigFile(mutate.ConfigMediaType(mutate.MediaType(empty.Image, types.OCIManifestSchema1), types.OCIConfigJSON), &v1.ConfigFile{
		OS: "linux", Architecture: arch, RootFS: v1.RootFS{Type: "layers"},
		Config: v1.Config{
			Entrypoint: []string{Entrypoint},
			User:       fmt.Sprintf("%d:%d", UserID, UserID),
			Labels:     map[string]string{"org.opencontainers.image.title": "vartai-" + p.Name, "org.opencontainers.image.source": "https://" + module},
		},
	})
	if err != nil {
		return nil, err
	}
	return mutate.AppendLayers(image, roots, program)
}

func (p Program) compile(ctx context.Context, root, arch string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "vartai-image-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	binary := filepath.Join(dir, p.Name)
	//nolint:gosec // the packages come from the function table
	cmd := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -buildid=", "-o", binary, p.Package)
	cmd.Dir, cmd.Env = root, append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH="+arch)
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("compiling %s: %w\n%s", p.Name, err, out)
	}
	return os.ReadFile(binary) //nolint:gosec // our own temporary file
}

// caRoots returns Mozilla's roots as go.mod pins them, so that they do not depend on the build
// machine. It leaves out those that Mozilla trusts only under conditions a PEM file cannot hold.
func caRoots() []byte {
	var file []byte
	for root := range bundle.Roots() {
		if root.Constraint == nil {
			file = append(file, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Certificate})...)
		}
	}
	return file
}

// layer holds one file and its folders, owned by root and with no dates.
func layer(name string, mode int64, content []byte) (v1.Layer, error) {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	folders, file := path.Split(strings.TrimPrefix(name, "/"))
	for i, c := range folders {
		if c != '/' {
			continue
		}
		if err := w.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: folders[:i+1], Mode: 0o755}); err != nil {
			return nil, err
		}
	}
	if err := w.WriteHeader(&tar.Header{Name: folders + file, Mode: mode, Size: int64(len(content))}); err != nil {
		return nil, err
	}
	if _, err := w.Write(content); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(archive.Bytes())), nil }
	return tarball.LayerFromOpener(open, tarball.WithMediaType(types.OCILayer), tarball.WithCompressedCaching)
}
