// Package images makes an OCI image of each function, without Docker. The same source and Go
// version give the same digests; an image with helper programs also needs the same packages of those.
package images

import (
	"archive/tar"
	"bytes"
	"context"
	"encoding/pem"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/types"
	"golang.org/x/crypto/x509roots/fallback/bundle"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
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
	// Helpers are the system's programs that it starts.
	Helpers []string
}

// Programs lists the functions and the migration Job.
func Programs() []Program {
	programs := []Program{{"migrate", module + "/infra/cmd/migrate", nil}}
	for _, f := range topology.Functions {
		programs = append(programs, Program{f.Name, module + "/functions/" + f.Name + "/cmd", f.Programs})
	}
	return programs
}

// Build compiles a program in the checkout at root, and returns its image. Time zones are
// compiled into the binary. Helpers come from the system at sysroot.
func (p Program) Build(ctx context.Context, root, arch, sysroot string) (v1.Image, error) {
	files, err := HelperFiles(p.Helpers, arch, sysroot)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	binary, err := p.compile(ctx, root, arch)
	if err != nil {
		return nil, err
	}
	return Pack("vartai-"+p.Name, arch, binary, files)
}

// Pack returns an image that runs a static binary, with further files and the CA roots.
func Pack(title, arch string, binary []byte, files map[string]File) (v1.Image, error) {
	files["/etc/ssl/certs/ca-certificates.crt"] = File{0o444, caRoots()}
	base, err := layer(files)
	if err != nil {
		return nil, err
	}
	program, err := layer(map[string]File{Entrypoint: {0o555, binary}})
	if err != nil {
		return nil, err
	}
	image, err := mutate.ConfigFile(mutate.ConfigMediaType(mutate.MediaType(empty.Image, types.OCIManifestSchema1),
		types.OCIConfigJSON), &v1.ConfigFile{
		OS: "linux", Architecture: arch, RootFS: v1.RootFS{Type: "layers"},
		Config: v1.Config{
			Entrypoint: []string{Entrypoint},
			User:       fmt.Sprintf("%d:%d", UserID, UserID),
			Labels:     map[string]string{"org.opencontainers.image.title": title, "org.opencontainers.image.source": "https://" + module},
		},
	})
	if err != nil {
		return nil, err
	}
	return mutate.AppendLayers(image, base, program)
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

// File is one in an image.
type File struct {
	Mode    int64
	Content []byte
}

// layer holds files and their folders, in order, owned by root and with no dates.
func layer(files map[string]File) (v1.Layer, error) {
	var archive bytes.Buffer
	w, made := tar.NewWriter(&archive), map[string]bool{}
	for _, absolute := range slices.Sorted(maps.Keys(files)) {
		name, file := strings.TrimPrefix(absolute, "/"), files[absolute]
		for i, c := range name {
			if folder := name[:i+1]; c == '/' && !made[folder] {
				made[folder] = true
				if err := w.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: folder, Mode: 0o755}); err != nil {
					return nil, err
				}
			}
		}
		if err := w.WriteHeader(&tar.Header{Name: name, Mode: file.Mode, Size: int64(len(file.Content))}); err != nil {
			return nil, err
		}
		if _, err := w.Write(file.Content); err != nil {
			return nil, err
		}
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(archive.Bytes())), nil }
	return tarball.LayerFromOpener(open, tarball.WithMediaType(types.OCILayer), tarball.WithCompressedCaching)
}
