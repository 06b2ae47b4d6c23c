//go:build cluster

package cluster

import (
	"crypto/tls"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/tests/rig"
)

// The addresses of the world inside the namespaces. Those of the pods are the production example's.
const (
	domain = "vartai.example"

	nodeIP      = "10.128.0.1"
	podRange    = "10.128.0.0/22"
	apiIP       = "10.96.0.1"
	serviceCIDR = "10.96.0.0/16"
	storesIP    = "10.20.0.2"
	brokerIP    = "10.20.0.3"
	registryIP  = "10.20.0.4"
	publicIP    = "192.0.2.1"
	// Browsers and services call from all over this range.
	callerRange = "198.51.100.0/24"
)

var hosts = map[string]string{
	domain: publicIP, "stores.example": storesIP, "broker.example": brokerIP, "registry.example": registryIP, "ingress.example": nodeIP,
}

// network is the addresses, names and one self-signed certificate for them all.
type network struct {
	dir              string
	certificate, key string
	tls              *tls.Config
}

func startNetwork(t *testing.T) *network {
	require.NotEmpty(t, os.Getenv("WORK"), "run this by `make cluster-check`, which gives it namespaces of its own")
	require.Empty(t, rig.Run(t, "ip", "route"), "there must be no route out")
	for _, command := range []string{
		"link add cni0 type bridge", "addr add " + nodeIP + "/22 dev cni0", "link set cni0 address 02:00:00:00:00:01 up", "route add " + serviceCIDR + " dev cni0",
		"addr add " + storesIP + "/24 dev lo", "addr add " + publicIP + " dev lo", "route add local " + callerRange + " dev lo",
	} {
		rig.Run(t, "ip", strings.Fields(command)...)
	}
	n := &network{dir: os.Getenv("WORK")}
	lines := "127.0.0.1 localhost\n" + nodeIP + " node\n"
	for name, ip := range hosts {
		lines += ip + " " + name + "\n"
	}
	for file, content := range map[string]string{"/etc/hosts": lines, "/etc/resolv.conf": "nameserver " + nodeIP + "\n"} {
		require.NoError(t, os.RemoveAll(file)) // from the layer over /etc
		require.NoError(t, os.WriteFile(file, []byte(content), 0o644))
	}
	n.makeCertificate(t)
	t.Setenv("SSL_CERT_FILE", n.certificate)
	t.Setenv("PATH", rig.Cache("bin")+":"+os.Getenv("PATH")+":/usr/sbin")
	return n
}

func (n *network) makeCertificate(t *testing.T) {
	n.certificate, n.key = filepath.Join(n.dir, "tls.crt"), filepath.Join(n.dir, "tls.key")
	names := "IP:" + nodeIP + ",IP:" + apiIP + ",DNS:*.knative-eventing.svc.cluster.local"
	for name := range hosts {
		names += ",DNS:" + name
	}
	rig.Run(t, "openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "90", "-subj", "/CN=cluster",
		"-addext", "subjectAltName="+names, "-keyout", n.key, "-out", n.certificate)
	n.tls = &tls.Config{Certificates: []tls.Certificate{must(tls.LoadX509KeyPair(n.certificate, n.key))}}
}

// write puts a file in the work folder, and returns its path.
func (n *network) write(t *testing.T, name, content string) string {
	path := filepath.Join(n.dir, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// serve answers on ports 80 and 443 of an address, or with no TLS config on the first alone.
func serve(t *testing.T, ip string, secure *tls.Config, handler http.Handler) {
	server := &http.Server{Handler: handler, ErrorLog: slog.NewLogLogger(slog.DiscardHandler, 0)}
	t.Cleanup(func() { _ = server.Close() })
	listen := func(port string) net.Listener { return must(new(net.ListenConfig).Listen(t.Context(), "tcp", ip+port)) }
	go server.Serve(listen(":80")) //nolint:errcheck // it ends with Close
	if secure != nil {
		go server.Serve(tls.NewListener(listen(":443"), secure)) //nolint:errcheck // likewise
	}
}

var callers atomic.Uint32

// newCaller returns a transport whose connections come from the next address of callerRange.
func newCaller() *http.Transport {
	from := &net.TCPAddr{IP: net.IPv4(198, 51, 100, byte(1+callers.Add(1)%250))}
	return &http.Transport{DialContext: (&net.Dialer{LocalAddr: from}).DialContext}
}

// await waits until a condition has no complaint.
func await(t *testing.T, limit time.Duration, condition func() error) {
	t.Helper()
	for deadline := time.Now().Add(limit); ; time.Sleep(500 * time.Millisecond) {
		err := condition()
		if err == nil {
			return
		}
		require.True(t, time.Now().Before(deadline), "after %v: %v", limit, err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
