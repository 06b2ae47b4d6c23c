package rig

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

// LoopbackTLS is a self-signed certificate for 127.0.0.1.
var LoopbackTLS = sync.OnceValue(func() keys.Pair {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		NotAfter: time.Now().Add(24 * time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	template.Subject.CommonName = "stores"
	return keys.Pair{
		Key:         pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}),
		Certificate: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))}),
	}
})

// StoresWithTLS starts both stores, and returns addresses that work only if LoopbackTLS is trusted.
func StoresWithTLS(t testing.TB) (redisURL, databaseURL string, database *Server) {
	t.Helper()
	dir, owner := PostgresDir(t)
	key, certificate := filepath.Join(dir, "tls.key"), filepath.Join(dir, "tls.crt")
	require.NoError(t, os.WriteFile(key, LoopbackTLS().Key, 0o600))
	require.NoError(t, os.WriteFile(certificate, LoopbackTLS().Certificate, 0o644))
	if owner != nil {
		require.NoError(t, os.Chown(key, int(owner.Uid), int(owner.Gid)))
	}
	address := FreeAddress(t)
	Redis(t, "--tls-port", Port(address), "--tls-key-file", key, "--tls-cert-file", certificate, "--tls-auth-clients", "no")
	database = Postgres(t, "-c", "ssl=on", "-c", "ssl_key_file="+key, "-c", "ssl_cert_file="+certificate)
	return "rediss://" + address, "postgres://vartai@" + database.Address + "/postgres?sslmode=verify-full", database
}
