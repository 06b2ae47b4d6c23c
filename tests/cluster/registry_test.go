//go:build cluster

package cluster

import (
	"encoding/json"
	"io"
	"log"
	"net/http"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-containerregistry/pkg/authn"
	"github.com/google/go-containerregistry/pkg/name"
	"github.com/google/go-containerregistry/pkg/registry"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/remote"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/images"
	"github.com/vartai-gateway/vartai/tests/rig"
)

const registryUser, registryPassword = "puller", "pull-secret"

// startRegistry serves images from memory. Only those under public/ can be had without the password.
func startRegistry(t *testing.T, n *network) {
	store := registry.New(registry.Logger(log.New(io.Discard, "", 0)))
	serve(t, registryIP, n.tls, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		if !strings.HasPrefix(r.URL.Path, "/v2/public/") && (user != registryUser || password != registryPassword) {
			w.Header().Set("WWW-Authenticate", `Basic realm="registry"`)
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		store.ServeHTTP(w, r)
	}))
}

// push returns the image's reference by digest.
func push(t *testing.T, repository string, image v1.Image) string {
	repository = "registry.example/" + repository
	require.NoError(t, remote.Write(must(name.NewTag(repository+":latest")), image, remote.WithAuth(&authn.Basic{Username: registryUser, Password: registryPassword})))
	return repository + "@" + must(image.Digest()).String()
}

// pushBinary makes an image of a static program, and pushes it for all to pull.
func pushBinary(t *testing.T, title, binary string) string {
	return push(t, "public/"+title, must(images.Pack(title, runtime.GOARCH, rig.Read(t, binary), map[string]images.File{})))
}

// pushRelease pushes what `make images` left in a checkout, and returns the digests file for Terraform.
func pushRelease(t *testing.T, checkout, prefix string) string {
	index := must(layout.ImageIndexFromPath(filepath.Join(checkout, "dist", images.LayoutName)))
	references := map[string]string{}
	for _, entry := range must(index.IndexManifest()).Manifests {
		program := entry.Annotations["org.opencontainers.image.ref.name"]
		references[program] = push(t, prefix+"/"+program, must(index.Image(entry.Digest)))
	}
	return rig.Write(t, images.DigestsName, must(json.Marshal(references)))
}
